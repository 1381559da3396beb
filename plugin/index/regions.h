/* Splits a network into regions that do not act back on each other, so that its matrix is block
 * triangular. A region of positive R, L and C and independent sources is decided by its graph.
 * Only the others, the active ones, need arithmetic. */
#ifndef NGTOPO_INDEX_REGIONS_H
#define NGTOPO_INDEX_REGIONS_H

#include "index/coupling.h"

struct regions {
    const struct network *network;
    struct couplings couplings;
    int count;
    int *of_unknown; /* ground is alone in a region */
    bool *is_active;
    bool any_active;
    int *owner;    /* for an unknown that is a current, its branch; otherwise -1 */
    bool *is_node; /* some branch or control touches it; false for ground */
};

/* The strong components of the graph whose arcs are the controls. O(size of the network). */
bool regions_find(struct arena *arena, const struct network *network, struct regions *regions);

static inline int region_of_branch(const struct regions *regions, int branch) {
    return regions->of_unknown[branch_anchor(&regions->network->branches.items[branch])];
}

/* What a control senses within its own region if that is active. The rest becomes ground. */
struct edge feedback_of(const struct regions *regions, const struct control *control);

/* A capacitance or inductance whose matrix may be singular. */
bool is_degenerate(const struct regions *regions, int branch);

#endif
