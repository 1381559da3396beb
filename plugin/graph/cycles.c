#include "graph/cycles.h"

#include "graph/forest.h"
#include "graph/sets.h"

enum { SEARCH_BUDGET = 400 };

struct search {
    struct forest forest;
    int *seen_for; /* the closing edge, plus 1, whose search last reached a vertex */
    int *entry;
    struct step *steps;
};

static int degree(const struct adjacency *adjacency, int vertex) {
    return adjacency->start[vertex + 1] - adjacency->start[vertex];
}

/* Adjacency lists are ascending, so the earlier edges come first. */
static bool reach(struct search *search, int closing, int start, int goal) {
    const struct adjacency *adjacency = &search->forest.adjacency;
    int queue[SEARCH_BUDGET + 1] = {start};
    int budget = SEARCH_BUDGET;
    search->seen_for[start] = closing + 1;
    for (int head = 0, tail = 1; head < tail && search->seen_for[goal] != closing + 1; head++) {
        const int vertex = queue[head];
        for (int k = adjacency->start[vertex];
             k < adjacency->start[vertex + 1] && adjacency->edge[k] < closing && budget > 0;
             k++, budget--) {
            const int next = other_end(search->forest.graph.edges[adjacency->edge[k]], vertex);
            if (search->seen_for[next] != closing + 1) {
                search->seen_for[next] = closing + 1;
                search->entry[next] = adjacency->edge[k];
                queue[tail++] = next;
            }
        }
    }
    return search->seen_for[goal] == closing + 1;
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
             at = other_end(forest->graph.edges[search->entry[at]], at)) {
            APPEND(arena, cycle, search->entry[at]);
        }
        return cycle;
    }
    for (int k = forest_path(forest, ends, search->steps) - 1; k >= 0; k--) {
        APPEND(arena, cycle, search->steps[k].edge);
    }
    return cycle;
}

bool cycles_find(struct arena *arena, const struct graph *graph, int first, struct cycles *cycles) {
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
        struct search search = {.seen_for = NEW(&scratch, int, graph->vertex_count),
                                .entry = NEW(&scratch, int, graph->vertex_count),
                                .steps = NEW(&scratch, struct step, graph->vertex_count)};
        ok = forest_grow(&scratch, graph, usable, &search.forest);
        for (int e = first; ok && e < graph->edge_count; e++) {
            if (!usable[e]) {
                APPEND(arena, *cycles, cycle_of(arena, &search, e));
            }
        }
    }
    arena_release(&scratch);
    return ok && !arena->failed;
}
