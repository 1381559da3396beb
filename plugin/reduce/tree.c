#include "reduce/tree.h"

#include <camd.h>
#include <math.h>

/* What ngspice spends on loading a resistor, in multiplications of a factorisation. */
static const double resistor_work = 20;

struct planner {
    struct arena scratch;
    int node_count;
    const struct wires *wires;
    const struct adjacency *adjacency;
    struct elimination_tree *tree;
};

static int neighbour(const struct planner *planner, int node, int e) {
    return other_end(planner->wires->items[planner->adjacency->edge[e]].ends, node);
}

static bool order_nodes(struct planner *planner, const bool *stays) {
    const int count = planner->node_count;
    const int *start = planner->adjacency->start;
    struct elimination_tree *tree = planner->tree;
    int *others = NEW(&planner->scratch, int, start[count]);
    int *stage = NEW(&planner->scratch, int, count);
    for (int node = 0; others && stage && node < count; node++) {
        stage[node] = stays[node];
        tree->inner_count += !stays[node];
        for (int e = start[node]; e < start[node + 1]; e++) {
            others[e] = neighbour(planner, node, e);
        }
    }
    if (!others || !stage ||
        camd_order(count, start, others, tree->node_at, NULL, NULL, stage) < CAMD_OK) {
        return false;
    }
    /* CAMD puts a node with very many neighbours last, whatever its stage. */
    for (int i = 0, inner = 0, outer = tree->inner_count; i < count; i++) {
        tree->place[tree->node_at[i]] = stays[tree->node_at[i]] ? outer++ : inner++;
    }
    for (int node = 0; node < count; node++) {
        tree->node_at[tree->place[node]] = node;
    }
    return true;
}

/* Liu's algorithm. */
static void find_parents(const struct planner *planner, int *ancestor) {
    const struct elimination_tree *tree = planner->tree;
    for (int k = 0; k < tree->inner_count; k++) {
        const int node = tree->node_at[k];
        tree->parent[k] = ancestor[k] = -1;
        for (int e = planner->adjacency->start[node]; e < planner->adjacency->start[node + 1];
             e++) {
            for (int i = tree->place[neighbour(planner, node, e)], next = 0; i >= 0 && i < k;
                 i = next) {
                next = ancestor[i];
                ancestor[i] = k;
                tree->parent[i] = next < 0 ? k : tree->parent[i];
            }
        }
    }
}

/* Parents come after their children, so each subtree's range is handed down from the top. */
static void renumber_in_postorder(const struct planner *planner, int *size, int *end) {
    const struct elimination_tree *tree = planner->tree;
    for (int k = 0; k < tree->inner_count; k++) {
        size[k]++;
        if (tree->parent[k] >= 0) {
            size[tree->parent[k]] += size[k];
        }
    }
    for (int k = tree->inner_count - 1, top = tree->inner_count; k >= 0; k--) {
        int *room = tree->parent[k] >= 0 ? &end[tree->parent[k]] : &top;
        tree->place[tree->node_at[k]] = end[k] = *room - 1;
        *room -= size[k];
    }
    for (int node = 0; node < planner->node_count; node++) {
        tree->node_at[tree->place[node]] = node;
    }
}

/* Walks the subtree of each row. Above a node that sees `hopeless` terminals, degrees are left too
 * low, but no less than that. */
static void count_degrees(const struct planner *planner, int *seen, int *terminals, int hopeless) {
    const struct elimination_tree *tree = planner->tree;
    for (int row = 0; row < planner->node_count; row++) {
        const int node = tree->node_at[row];
        const int limit = row < tree->inner_count ? row : tree->inner_count;
        for (int e = planner->adjacency->start[node]; e < planner->adjacency->start[node + 1];
             e++) {
            for (int k = tree->place[neighbour(planner, node, e)];
                 k >= 0 && k < limit && seen[k] != row + 1 && terminals[k] < hopeless;
                 k = tree->parent[k]) {
                seen[k] = row + 1;
                tree->degree[k]++;
                terminals[k] += row >= tree->inner_count;
            }
        }
    }
}

struct costs {
    double resistors, work; /* of a subtree, at best */
};

/* Eliminating a subtree leaves a resistor between each two neighbours of its top. */
static void choose(const struct planner *planner, struct costs *costs, bool is_complete) {
    const struct elimination_tree *tree = planner->tree;
    for (int k = 0; k < tree->inner_count; k++) {
        const int node = tree->node_at[k];
        const double degree = tree->degree[k];
        for (int e = planner->adjacency->start[node]; e < planner->adjacency->start[node + 1];
             e++) {
            const bool is_own = tree->place[neighbour(planner, node, e)] > k;
            costs[k].resistors += is_own;
            costs[k].work += is_own * resistor_work;
        }
        costs[k].work += degree * degree / 2;
        const double pairs = degree * (degree - 1) / 2;
        const struct costs gone = {pairs, pairs * (resistor_work + degree / 3)};
        tree->goes[k] =
            is_complete || (gone.resistors <= costs[k].resistors && gone.work <= costs[k].work);
        costs[k].resistors = tree->goes[k] ? pairs : costs[k].resistors;
        if (tree->parent[k] >= 0) {
            costs[tree->parent[k]].resistors += costs[k].resistors;
            costs[tree->parent[k]].work += costs[k].work;
        }
    }
    for (int k = tree->inner_count - 1; k >= 0; k--) {
        tree->goes[k] |= tree->parent[k] >= 0 && tree->goes[tree->parent[k]];
    }
}

bool plan_elimination(struct arena *arena, int node_count, const struct wires *wires,
                      const struct adjacency *adjacency, const bool *stays, bool is_complete,
                      struct elimination_tree *tree) {
    struct planner planner = {{0}, node_count, wires, adjacency, tree};
    *tree = (struct elimination_tree){0,
                                      NEW(arena, int, node_count),
                                      NEW(arena, int, node_count),
                                      NEW(arena, int, node_count),
                                      NEW(arena, int, node_count),
                                      NEW(arena, bool, node_count)};
    int *room = NEW(&planner.scratch, int, 4L * node_count);
    struct costs *costs = NEW(&planner.scratch, struct costs, node_count);
    const bool ok = room && costs && !arena->failed && order_nodes(&planner, stays);
    if (ok) {
        find_parents(&planner, room);
        renumber_in_postorder(&planner, room + node_count, room);
        find_parents(&planner, room);
        count_degrees(&planner, room + 2L * node_count, room + 3L * node_count,
                      is_complete ? node_count : 3 + (int)sqrt(2.0 * wires->count));
        choose(&planner, costs, is_complete);
    }
    arena_release(&planner.scratch);
    return ok;
}
