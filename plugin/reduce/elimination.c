#include "reduce/elimination.h"

#include <stdlib.h>
#include <string.h>

#include "reduce/tree.h"

/* The multifrontal method of Duff and Reid. A front is a complete graph on a few nodes. It holds no
 * diagonal: a pivot is the sum of its row, as in the algorithm of Grassmann, Taksar and Heyman. */
enum { PANEL = 32 };

/* Less would overflow as a resistance, and carries nothing. */
static const double least_conductance = 1e-200;

struct front {
    int size;
    int pivots;     /* its first nodes, which are eliminated */
    int parent;     /* the place that takes up what is left */
    int *places;    /* ascending */
    double *values; /* [size][size], above the diagonal */
};

struct eliminator {
    struct arena *arena;
    struct arena scratch;
    const struct wires *wires;
    struct adjacency adjacency;
    struct elimination_tree tree;
    struct LIST_OF(struct front) waiting;
    int *local; /* of a place in the front in hand, plus 1 */
    int *gathered;
    struct wires result;
};

static void front_free(struct front *front) {
    free(front->places);
    free(front->values);
}

static void gather(const struct eliminator *eliminator, int place, int *count) {
    if (!eliminator->local[place]) {
        eliminator->local[place] = 1;
        eliminator->gathered[(*count)++] = place;
    }
}

/* Without values it gathers the front's nodes; with them it adds the pivots' own wires. */
static void visit_wires(const struct eliminator *eliminator, int first, struct front *front) {
    for (int place = first; place < first + front->pivots; place++) {
        const int node = eliminator->tree.node_at[place];
        for (int e = eliminator->adjacency.start[node]; e < eliminator->adjacency.start[node + 1];
             e++) {
            const struct wire *wire = &eliminator->wires->items[eliminator->adjacency.edge[e]];
            const int other = eliminator->tree.place[other_end(wire->ends, node)];
            if (other > place && front->values) {
                front->values[(long)(place - first) * front->size + eliminator->local[other] - 1] +=
                    wire->conductance;
            } else if (other > place) {
                gather(eliminator, other, &front->size);
            }
        }
    }
}

static void absorb(const struct eliminator *eliminator, struct front *front, struct front *child) {
    for (long i = child->pivots; i < child->size; i++) {
        child->places[i] = eliminator->local[child->places[i]] - 1;
    }
    for (long i = child->pivots; i < child->size; i++) {
        double *row = front->values + (long)child->places[i] * front->size;
        for (long j = i + 1; j < child->size; j++) {
            row[child->places[j]] += child->values[i * child->size + j];
        }
    }
    front_free(child);
}

static bool assemble(struct eliminator *eliminator, int first, struct front *front) {
    int children = eliminator->waiting.count;
    for (int place = first; place < first + front->pivots; place++) {
        gather(eliminator, place, &front->size);
    }
    for (; children > 0 && eliminator->waiting.items[children - 1].parent < first + front->pivots;
         children--) {
        const struct front *child = &eliminator->waiting.items[children - 1];
        for (int i = child->pivots; i < child->size; i++) {
            gather(eliminator, child->places[i], &front->size);
        }
    }
    visit_wires(eliminator, first, front);
    sort_ints(eliminator->gathered, front->size);
    front->places = calloc((size_t)front->size + 1, sizeof(int));
    front->values = calloc((size_t)front->size * (size_t)front->size + 1, sizeof(double));
    if (!front->places || !front->values) {
        return false;
    }
    for (int i = 0; i < front->size; i++) {
        front->places[i] = eliminator->gathered[i];
        eliminator->local[front->places[i]] = i + 1;
    }
    visit_wires(eliminator, first, front);
    while (eliminator->waiting.count > children) {
        absorb(eliminator, front, &eliminator->waiting.items[--eliminator->waiting.count]);
    }
    for (int i = 0; i < front->size; i++) {
        eliminator->local[front->places[i]] = 0;
    }
    return true;
}

/* The star-mesh step of `count` pivots, for one row. Four at a time spare the row's loads. */
static void update_row(const struct front *front, long row, long first, long count,
                       const double *inverses) {
    const long size = front->size;
    double *restrict to = front->values + row * size;
    long p = 0;
    for (; p + 4 <= count; p += 4) {
        const double *restrict from = front->values + (first + p) * size;
        const double shares[] = {from[row] * inverses[p], from[size + row] * inverses[p + 1],
                                 from[2 * size + row] * inverses[p + 2],
                                 from[3 * size + row] * inverses[p + 3]};
        for (long j = row + 1; j < size; j++) {
            to[j] += (shares[0] * from[j] + shares[1] * from[size + j]) +
                     (shares[2] * from[2 * size + j] + shares[3] * from[3 * size + j]);
        }
    }
    for (; p < count; p++) {
        const double *restrict from = front->values + (first + p) * size;
        const double share = from[row] * inverses[p];
        for (long j = row + 1; j < size; j++) {
            to[j] += share * from[j];
        }
    }
}

static void factor(const struct front *front) {
    for (long first = 0; first < front->pivots; first += PANEL) {
        const long count = front->pivots - first < PANEL ? front->pivots - first : PANEL;
        double inverses[PANEL] = {0};
        for (long row = first; row < front->size; row++) {
            const bool is_pivot = row < first + count;
            update_row(front, row, first, is_pivot ? row - first : count, inverses);
            double sum = 0;
            for (long j = row + 1; is_pivot && j < front->size; j++) {
                sum += front->values[row * front->size + j];
            }
            if (sum > least_conductance) {
                inverses[row - first] = 1 / sum;
            }
        }
    }
}

static void hand_over(struct eliminator *eliminator, const struct front *front) {
    const int *node_at = eliminator->tree.node_at;
    for (long i = front->pivots; i < front->size; i++) {
        for (long j = i + 1; j < front->size; j++) {
            const double conductance = front->values[i * front->size + j];
            if (conductance > least_conductance) {
                APPEND(eliminator->arena, eliminator->result,
                       (struct wire){{node_at[front->places[i]], node_at[front->places[j]]},
                                     conductance,
                                     0,
                                     -1});
            }
        }
    }
}

/* The list takes over the front's memory, unless it cannot grow. */
static bool put_waiting(struct eliminator *eliminator, struct front front) {
    APPEND(&eliminator->scratch, eliminator->waiting, (struct front){0});
    if (eliminator->scratch.failed) {
        return false;
    }
    eliminator->waiting.items[eliminator->waiting.count - 1] = front;
    return true;
}

/* A chain of nodes with the same neighbours shares one front. Gives its length, or 0. */
static int eliminate_from(struct eliminator *eliminator, int first) {
    const struct elimination_tree *tree = &eliminator->tree;
    int last = first;
    while (tree->parent[last] == last + 1 && tree->goes[last + 1] &&
           tree->degree[last] == tree->degree[last + 1] + 1) {
        last++;
    }
    struct front front = {.pivots = last - first + 1, .parent = tree->parent[last]};
    if (!assemble(eliminator, first, &front)) {
        front_free(&front);
        return 0;
    }
    factor(&front);
    if (front.parent < 0 || !tree->goes[front.parent]) {
        hand_over(eliminator, &front);
        front_free(&front);
    } else if (!put_waiting(eliminator, front)) {
        front_free(&front);
    }
    return eliminator->scratch.failed ? 0 : front.pivots;
}

static bool eliminate_all(struct eliminator *eliminator, const struct team *team,
                          struct error *error) {
    enum { POLLED_DEGREE = 100 };
    for (int place = 0; place < eliminator->tree.inner_count;) {
        const int done = eliminator->tree.goes[place] ? eliminate_from(eliminator, place) : 1;
        if (done == 0) {
            return FAIL_MEMORY(error);
        }
        if (eliminator->tree.degree[place] > POLLED_DEGREE && !team_poll(team, error)) {
            return false;
        }
        place += done;
    }
    return true;
}

bool eliminate_nodes(struct arena *arena, int node_count, bool is_complete, const struct team *team,
                     bool *stays, struct wires *wires, struct error *error) {
    if (!memchr(stays, false, (size_t)node_count)) {
        return true;
    }
    struct eliminator eliminator = {.arena = arena, .wires = wires};
    struct arena *scratch = &eliminator.scratch;
    eliminator.local = NEW(scratch, int, node_count);
    eliminator.gathered = NEW(scratch, int, node_count);
    const bool ok =
        ((!scratch->failed && wires_adjacency(scratch, node_count, wires, &eliminator.adjacency) &&
          plan_elimination(scratch, node_count, wires, &eliminator.adjacency, stays, is_complete,
                           &eliminator.tree)) ||
         FAIL_MEMORY(error)) &&
        eliminate_all(&eliminator, team, error);
    for (int node = 0; ok && node < node_count; node++) {
        stays[node] = !eliminator.tree.goes[eliminator.tree.place[node]];
    }
    for (int w = 0; ok && w < wires->count; w++) {
        if (stays[wires->items[w].ends.from] && stays[wires->items[w].ends.to]) {
            APPEND(arena, eliminator.result, wires->items[w]);
        }
    }
    for (int i = 0; i < eliminator.waiting.count; i++) {
        front_free(&eliminator.waiting.items[i]);
    }
    arena_release(scratch);
    *wires = eliminator.result;
    wires_merge(wires);
    return ok && (!arena->failed || FAIL_MEMORY(error));
}
