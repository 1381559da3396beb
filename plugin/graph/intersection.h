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

/* Which edges the greedy start tries first. Those that both graphs share are best when few differ,
 * and the others when a tree must hold them, as it must the terms of a voltage source. */
enum greedy_start { SHARED_FIRST, DIFFERING_FIRST, IN_ORDER };

/* Edge e of one graph is the same element as edge e of the other. Edmonds' matroid intersection,
 * by shortest augmenting paths from a greedy start. Each search is O(V E) at worst. */
bool intersect_forests(struct arena *arena, const struct graph *first, const struct graph *second,
                       enum greedy_start start, struct intersection *result);

/* Given a common forest that is the cheapest of its size, makes it the cheapest one with one more
 * edge, if there is any: a step of weighted matroid intersection. The path is the cheapest, and of
 * those the shortest, by Bellman and Ford's method. */
bool extend_cheapest(const struct graph *first, const struct graph *second, const int *cost,
                     struct intersection *result);

#endif
