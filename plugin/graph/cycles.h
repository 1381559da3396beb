/* Short independent cycles: one for each edge that closes one. */
#ifndef NGTOPO_GRAPH_CYCLES_H
#define NGTOPO_GRAPH_CYCLES_H

#include "base/list.h"
#include "graph/graph.h"

/* The closing edge comes first. */
struct cycles LIST_OF(struct int_list);

/* Takes the edges in order. Each one from `first` on that closes a cycle with earlier edges gives
 * the shortest such cycle if a bounded search finds it, and otherwise that of a breadth-first
 * forest. `use` is NULL, or counts the cycles through each edge: of the shortest, the least used is
 * then taken, and counted. O(V + E), plus the cycles' lengths. */
bool cycles_find(struct arena *arena, const struct graph *graph, int first, int *use,
                 struct cycles *cycles);

#endif
