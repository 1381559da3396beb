/* Orders in which few vertices are half done at any time. */
#ifndef NGTOPO_GRAPH_NARROW_H
#define NGTOPO_GRAPH_NARROW_H

#include <stdint.h>

#include "base/list.h"

/* An item joins up to four vertices. Vertex 0 is ground, and is never counted. */
struct item {
    int vertices[4];
};

/* Orders the items so that few vertices have some items before a place and some after it. Greedy,
 * from seeded starts; the best of `tries` is kept. Sets the largest such number in *width.
 * O(tries * vertices * width * degree). NULL when out of memory. */
int *narrow_order(struct arena *arena, const struct item *items, int count, int vertex_count,
                  uint64_t seed, int tries, int *width);

#endif
