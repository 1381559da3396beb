/* Exact elimination of the inner nodes of a resistor network. */
#ifndef NGTOPO_REDUCE_ELIMINATION_H
#define NGTOPO_REDUCE_ELIMINATION_H

#include "base/parallel.h"
#include "reduce/wires.h"

/* Replaces the wires by an equivalent network. On entry `stays` marks the terminals, which include
 * every node with a capacitance; on return, every node that is left. Unless `is_complete`, a part
 * is eliminated only if that gives neither more resistors nor a costlier factorisation.
 * It costs one sparse Cholesky factorisation, in which nothing is subtracted, so that every
 * conductance keeps its full relative accuracy. */
bool eliminate_nodes(struct arena *arena, int node_count, bool is_complete, const struct team *team,
                     bool *stays, struct wires *wires, struct error *error);

#endif
