#include "graph/graph.h"

bool adjacency_build(struct arena *arena, const struct graph *graph, struct adjacency *adjacency) {
    int *start = NEW(arena, int, graph->vertex_count + 1);
    int *edge = NEW(arena, int, 2L * graph->edge_count);
    if (arena->failed) {
        return false;
    }
    for (int e = 0; e < graph->edge_count; e++) {
        start[graph->edges[e].from]++;
        start[graph->edges[e].to]++;
    }
    for (int v = 0; v < graph->vertex_count; v++) {
        start[v + 1] += start[v];
    }
    for (int e = graph->edge_count - 1; e >= 0; e--) {
        edge[--start[graph->edges[e].from]] = e;
        edge[--start[graph->edges[e].to]] = e;
    }
    *adjacency = (struct adjacency){start, edge};
    return true;
}
