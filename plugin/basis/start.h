/* Bases that can be written down without a search. Failures only set arena->failed. */
#ifndef NGTOPO_BASIS_START_H
#define NGTOPO_BASIS_START_H

#include "basis/basis.h"

/* Of a breadth-first forest, which takes the edges marked in `preferred` first unless that is NULL.
 * False if the rows would hold more than `most` edges together. */
bool fundamental_rows(struct arena *arena, const struct basis_problem *problem,
                      const bool *preferred, long most, struct rows *rows);

/* The cut around each vertex, in order, but for one of each component: the lowest, or with
 * `drops_busiest` the one with the most neighbours. O(V + E). */
struct rows nodal_rows(struct arena *arena, const struct graph *graph, bool drops_busiest);

/* A shortest cycle for each edge that closes one, as a breadth-first search meets them. */
struct rows short_cycle_rows(struct arena *arena, const struct graph *graph);

/* The paper's non-planar mesh algorithm: the faces of a maximal planar subgraph, and for each other
 * edge the shortest cycle over the least used edges. Linear for a planar graph. Otherwise each
 * rejected edge takes a few tests of planarity, and those not reached within `work` are rejected.
 */
struct rows mesh_rows(struct arena *arena, const struct graph *graph, long work);

#endif
