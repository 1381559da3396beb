/* Blocks: the maximal sets of edges in which any two lie on a common cycle. */
#ifndef NGTOPO_GRAPH_BLOCKS_H
#define NGTOPO_GRAPH_BLOCKS_H

#include "graph/graph.h"

struct blocks {
    int count;
    int *of_edge; /* a bridge or a self-loop is a block of its own */
    int *size;    /* edges in each block */
};

/* Hopcroft and Tarjan's depth-first search, without recursion. O(V + E). */
bool blocks_find(struct arena *arena, const struct graph *graph, struct blocks *blocks);

#endif
