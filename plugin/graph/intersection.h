/* The largest set of edges that is a forest in two graphs at once. */
#ifndef NGTOPO_GRAPH_INTERSECTION_H
#define NGTOPO_GRAPH_INTERSECTION_H

#include "graph/graph.h"

struct intersection {
    int size;
    bool *chosen;
    /* The proof that no set is larger: size is the rank of the edges with in_second in the second
     * graph, plus the rank of all other edges in the first. */
    bool *in_second;
};

/* Edge e of one graph is the same element as edge e of the other. Edmonds' matroid intersection,
 * by shortest augmenting paths from a greedy start. That start is at most as many edges short as
 * the graphs have edges that differ, and each search is O(V E) at worst. */
bool intersect_forests(struct arena *arena, const struct graph *first, const struct graph *second,
                       struct intersection *result);

#endif
