/* The index and the dynamic complexity of a network that is not singular at every frequency. */
#ifndef NGTOPO_INDEX_ORDER_H
#define NGTOPO_INDEX_ORDER_H

#include "index/defects.h"

struct order {
    int index;        /* the size of the largest Jordan block at infinity */
    int complexity;   /* the degree of the determinant: the number of independent states */
    bool *is_deepest; /* above index 2: the unknowns at both ends of the longest chains */
};

/* `instant` is the view at an instant without mends, and `defects` are its defects. Passive
 * regions are counted by their graph. Active ones, and those that pass one defect's derivative on
 * to another, take one exact elimination for each step of the index. */
bool order_find(struct arena *arena, const struct view *instant, const struct defects *defects,
                const struct team *team, struct order *order, struct error *error);

#endif
