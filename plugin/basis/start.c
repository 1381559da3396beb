#include "basis/start.h"

#include "graph/forest.h"
#include "graph/sets.h"

static bool grow_preferring(struct arena *scratch, const struct graph *graph, const bool *preferred,
                            struct forest *forest) {
    int *sets = sets_new(scratch, graph->vertex_count);
    bool *usable = NEW(scratch, bool, graph->edge_count);
    for (int i = 0; preferred && sets && usable && i < 2 * graph->edge_count; i++) {
        const int e = i % graph->edge_count;
        if (preferred[e] == (i == e)) {
            usable[e] = sets_join(sets, graph->edges[e].from, graph->edges[e].to);
        }
    }
    return forest_grow(scratch, graph, preferred ? usable : NULL, forest);
}

bool fundamental_rows(struct arena *arena, const struct basis_problem *problem,
                      const bool *preferred, long most, struct rows *rows) {
    const struct graph *graph = &problem->graph;
    const bool wants_cuts = problem->kind == CUTS;
    struct arena scratch = {0};
    struct forest forest;
    struct step *steps = NEW(&scratch, struct step, graph->vertex_count);
    struct int_list *of_edge = NEW(&scratch, struct int_list, graph->edge_count);
    const bool ok = grow_preferring(&scratch, graph, preferred, &forest) && steps && of_edge;
    for (int e = 0; ok && e < graph->edge_count && most >= 0; e++) {
        most -= forest_path(&forest, graph->edges[e], NULL);
    }
    *rows = (struct rows){0};
    for (int e = 0; ok && e < graph->edge_count && most >= 0; e++) {
        const int length =
            forest_has_edge(&forest, e) ? 0 : forest_path(&forest, graph->edges[e], steps);
        for (int k = 0; k < length; k++) {
            APPEND(arena, of_edge[wants_cuts ? steps[k].edge : e], wants_cuts ? e : steps[k].edge);
        }
    }
    for (int e = 0; ok && e < graph->edge_count && most >= 0; e++) {
        if (forest_has_edge(&forest, e) == wants_cuts) {
            APPEND(arena, of_edge[e], e);
            APPEND(arena, *rows, of_edge[e]);
        }
    }
    arena->failed |= !ok;
    arena_release(&scratch);
    return most >= 0 && !arena->failed;
}

/* `seen` holds no vertex + 1 yet. */
static struct int_list cut_around(struct arena *arena, const struct forest *forest, int vertex,
                                  int *seen, int *neighbours) {
    struct int_list cut = {0};
    for (int k = forest->adjacency.start[vertex]; k < forest->adjacency.start[vertex + 1]; k++) {
        const int edge = forest->adjacency.edge[k];
        const int other = other_end(forest->graph.edges[edge], vertex);
        if (other != vertex) {
            APPEND(arena, cut, edge);
            *neighbours += seen[other] != vertex + 1;
            seen[other] = vertex + 1;
        }
    }
    return cut;
}

struct rows nodal_rows(struct arena *arena, const struct graph *graph, bool drops_busiest) {
    const int count = graph->vertex_count;
    struct arena scratch = {0};
    struct forest forest;
    int *seen = NEW(&scratch, int, count);
    int *neighbours = NEW(&scratch, int, count);
    int *dropped = sets_new(&scratch, count); /* at each root */
    struct rows rows = {NEW(arena, struct int_list, count), 0, count};
    const bool ok = forest_grow(&scratch, graph, NULL, &forest) && dropped && rows.items;
    for (int v = 0; ok && v < count; v++) {
        rows.items[v] = cut_around(arena, &forest, v, seen, &neighbours[v]);
        if (drops_busiest && neighbours[v] > neighbours[dropped[forest.root[v]]]) {
            dropped[forest.root[v]] = v;
        }
    }
    for (int v = 0; ok && v < count; v++) {
        if (dropped[forest.root[v]] != v) {
            rows.items[rows.count++] = rows.items[v];
        }
    }
    arena->failed |= !ok;
    arena_release(&scratch);
    return rows;
}
