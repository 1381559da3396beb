/* Spanning forests and their fundamental cycles. */
#ifndef NGTOPO_GRAPH_FOREST_H
#define NGTOPO_GRAPH_FOREST_H

#include "graph/graph.h"

struct forest {
    struct graph graph;
    struct adjacency adjacency; /* of the whole graph */
    int *root, *depth;
    int *parent_edge; /* -1 at a root */
    int *place;       /* in preorder: the subtree of v fills places place[v]..+size[v]-1 */
    int *size;
    int *vertex_at; /* the inverse of place */
};

/* A tree edge on a path, with +1 if the path follows its direction and -1 if not. */
struct step {
    int edge;
    int sign;
};

/* A breadth-first forest, hence with short paths, of the edges e with usable[e], or of all if that
 * is NULL. Each root is the lowest vertex of its tree. O(V + E). */
bool forest_grow(struct arena *arena, const struct graph *graph, const bool *usable,
                 struct forest *forest);

/* The tree edges that lead from ends.from to ends.to, in no particular order. Both must be in one
 * tree. Gives their number, and writes them unless steps is NULL. O(length). */
int forest_path(const struct forest *forest, struct edge ends, struct step *steps);

static inline bool forest_connects(const struct forest *forest, struct edge ends) {
    return forest->root[ends.from] == forest->root[ends.to];
}

static inline bool forest_has_edge(const struct forest *forest, int edge) {
    struct edge ends = forest->graph.edges[edge];
    return forest->parent_edge[ends.from] == edge || forest->parent_edge[ends.to] == edge;
}

#endif
