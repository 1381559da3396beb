/* Networks of resistors and capacitors, as numbers. */
#ifndef NGTOPO_REDUCE_WIRES_H
#define NGTOPO_REDUCE_WIRES_H

#include "base/list.h"
#include "graph/graph.h"

struct wire {
    struct edge ends;
    double conductance, capacitance; /* neither is negative */
    int element;                     /* -1 for one that the reduction has made */
};

struct wires LIST_OF(struct wire);

/* Where a new wire lies beside others, makes one of them all. */
void wires_merge(struct wires *wires);

/* False when out of memory. */
bool wires_adjacency(struct arena *arena, int node_count, const struct wires *wires,
                     struct adjacency *adjacency);

#endif
