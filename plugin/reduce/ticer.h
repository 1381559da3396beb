/* Sheehan's TICER (1999): elimination of the quick nodes of an RC network. */
#ifndef NGTOPO_REDUCE_TICER_H
#define NGTOPO_REDUCE_TICER_H

#include "base/error.h"
#include "reduce/wires.h"

/* Eliminates, quickest first, the nodes whose capacitance over conductance is below `longest_time`,
 * if that adds no elements. The result is exact at DC, and no value is negative. `stays` is as for
 * eliminate_nodes(). False when out of memory. */
bool eliminate_quick_nodes(struct arena *arena, int node_count, double longest_time, bool *stays,
                           struct wires *wires);

/* The largest relative differences between two networks. */
struct deviation {
    double voltage; /* at a terminal */
    double load;    /* the current that a driver delivers */
};

/* At one frequency, with one terminal of each net driven and the others open. A net is what
 * resistors join without passing through ground. */
bool measure_deviation(int node_count, const bool *is_terminal, const struct wires *before,
                       const struct wires *after, double omega, struct deviation *deviation,
                       struct error *error);

#endif
