/* Multigraphs as edge lists. Parallel edges and self-loops are allowed everywhere. */
#ifndef NGTOPO_GRAPH_GRAPH_H
#define NGTOPO_GRAPH_GRAPH_H

#include "base/arena.h"

struct edge {
    int from, to;
};

struct graph {
    int vertex_count;
    int edge_count;
    const struct edge *edges;
};

/* The edges at vertex v are edge[start[v]] up to edge[start[v + 1] - 1]. */
struct adjacency {
    int *start;
    int *edge;
};

/* O(V + E). False when out of memory, here and in the rest of this folder. */
bool adjacency_build(struct arena *arena, const struct graph *graph, struct adjacency *adjacency);

static inline int other_end(struct edge edge, int vertex) {
    return edge.from == vertex ? edge.to : edge.from;
}

static inline bool same_ends(struct edge a, struct edge b) {
    return (a.from == b.from && a.to == b.to) || (a.from == b.to && a.to == b.from);
}

#endif
