#include "graph/cycles.h"

#include "graph/forest.h"
#include "graph/sets.h"

enum { SEARCH_BUDGET = 400 };

struct visit {
    int closing; /* plus 1: the edge whose search last reached the vertex */
    int entry, depth;
    long use;
};

struct search {
    struct forest forest;
    const int *use;
    struct visit *visits;
    struct step *steps;
};

static int degree(const struct adjacency *adjacency, int vertex) {
    return adjacency->start[vertex + 1] - adjacency->start[vertex];
}

/* Adjacency lists are ascending, so the earlier edges come first. */
static bool reach(struct search *search, int closing, int start, int goal) {
    const struct adjacency *adjacency = &search->forest.adjacency;
    struct visit *visits = search->visits;
    int queue[SEARCH_BUDGET + 1] = {start};
    int budget = SEARCH_BUDGET;
    visits[start] = (struct visit){.closing = closing + 1};
    for (int head = 0, tail = 1; head < tail; head++) {
        const int vertex = queue[head];
        if (visits[goal].closing == closing + 1 && visits[goal].depth <= visits[vertex].depth) {
            break;
        }
        for (int k = adjacency->start[vertex];
             k < adjacency->start[vertex + 1] && adjacency->edge[k] < closing && budget > 0;
             k++, budget--) {
            const int edge = adjacency->edge[k];
            const int next = other_end(search->forest.graph.edges[edge], vertex);
            const struct visit visit = {closing + 1, edge, visits[vertex].depth + 1,
                                        visits[vertex].use + (search->use ? search->use[edge] : 0)};
            if (visits[next].closing != visit.closing) {
                visits[next] = visit;
                queue[tail++] = next;
            } else if (visits[next].depth == visit.depth && visit.use < visits[next].use) {
                visits[next] = visit;
            }
        }
    }
    return visits[goal].closing == closing + 1;
}

static struct int_list cycle_of(struct arena *arena, struct search *search, int closing) {
    const struct forest *forest = &search->forest;
    const struct edge ends = forest->graph.edges[closing];
    const int start = degree(&forest->adjacency, ends.from) <= degree(&forest->adjacency, ends.to)
                          ? ends.from
                          : ends.to;
    struct int_list cycle = {0};
    APPEND(arena, cycle, closing);
    if (reach(search, closing, start, other_end(ends, start))) {
        for (int at = other_end(ends, start); at != start;
             at = other_end(forest->graph.edges[search->visits[at].entry], at)) {
            APPEND(arena, cycle, search->visits[at].entry);
        }
        return cycle;
    }
    for (int k = forest_path(forest, ends, search->steps) - 1; k >= 0; k--) {
        APPEND(arena, cycle, search->steps[k].edge);
    }
    return cycle;
}

static struct int_list counted(struct int_list cycle, int *use) {
    for (int k = 0; use && k < cycle.count; k++) {
        use[cycle.items[k]]++;
    }
    return cycle;
}

bool cycles_find(struct arena *arena, const struct graph *graph, int first, int *use,
                 struct cycles *cycles) {
    *cycles = (struct cycles){0};
    struct arena scratch = {0};
    int *sets = sets_new(&scratch, graph->vertex_count);
    bool *usable = NEW(&scratch, bool, graph->edge_count);
    bool ok = sets && usable;
    bool any_closes = false;
    for (int e = 0; ok && e < graph->edge_count; e++) {
        usable[e] = sets_join(sets, graph->edges[e].from, graph->edges[e].to) || e < first;
        any_closes |= !usable[e];
    }
    if (any_closes) {
        struct search search = {.use = use,
                                .visits = NEW(&scratch, struct visit, graph->vertex_count),
                                .steps = NEW(&scratch, struct step, graph->vertex_count)};
        ok = forest_grow(&scratch, graph, usable, &search.forest);
        for (int e = first; ok && e < graph->edge_count; e++) {
            if (!usable[e]) {
                APPEND(arena, *cycles, counted(cycle_of(arena, &search, e), use));
            }
        }
    }
    arena_release(&scratch);
    return ok && !arena->failed;
}
