/* Planarity and faces, by libplanarity (the algorithm of Boyer and Myrvold). O(V + E). */
#ifndef NGTOPO_GRAPH_FACES_H
#define NGTOPO_GRAPH_FACES_H

#include "graph/cycles.h"

/* Whether the graph is planar; false, too, when arena->failed is set. Unless `faces` is NULL it
 * gets a basis of the cycles: each self-loop, and all faces but the longest of each component. */
bool faces_find(struct arena *arena, const struct graph *graph, struct cycles *faces);

#endif
