/* The minimum-order form of a change (Bandler and Zhang, 1985, carried over to any active mix).
 *
 * The change is a sum of amounts times u v^T, where u is an edge of the current graph and v one of
 * the voltage graph. For independent amounts its rank is the size of the largest set of stamps
 * that is a forest in both graphs (Lovasz). The proof of that maximum splits the stamps in two.
 * One side is written over a spanning forest of its current edges, as in the paper's horizontal
 * formula; the other over a spanning forest of its voltage edges, as in the vertical formula.
 * The two forests together have exactly `order` edges.
 *
 * For R, L and C alone the two graphs are one and every stamp is horizontal. A path in the forest
 * never leaves its block, so the result is the paper's block-diagonal D. */
#ifndef NGTOPO_MONTECARLO_REDUCTION_H
#define NGTOPO_MONTECARLO_REDUCTION_H

#include "circuit/system.h"
#include "graph/forest.h"

struct reduction {
    int order;
    bool *is_vertical; /* for each stamp */
    int vertical_count;

    /* The rest is set by reduction_express(). */
    int current_count; /* the first edges of the basis are currents, the others voltages */
    struct edge *basis;
    int *path_start;    /* stamp s is the sum of steps[path_start[s]..path_start[s + 1] - 1] */
    struct step *steps; /* their `edge` is an index into the basis */
};

/* Finds the order and the split. False when out of memory. */
bool reduction_find(struct arena *arena, int unknown_count, const struct stamp *stamps, int count,
                    struct reduction *reduction);

/* Finds the basis and the paths, which take up to count * order steps. */
bool reduction_express(struct arena *arena, int unknown_count, const struct stamp *stamps,
                       int count, struct reduction *reduction);

#endif
