/* The fewest resistors that give a network an operating point, index 1, or both. */
#ifndef NGTOPO_INDEX_REPAIR_H
#define NGTOPO_INDEX_REPAIR_H

#include "base/parallel.h"
#include "index/addition.h"

struct goal {
    bool wants_operating_point, wants_index_one; /* one at least */
    bool is_strict;
};

struct repair {
    struct additions additions;
    bool is_reached;  /* if not, there are no additions */
    bool is_minimal;  /* proven: no fewer resistors in series or between nodes would do */
    bool is_extended; /* no such resistors would do at all, so nullors were rewired */
};

/* Near linear, and minimal, for a network without feedback. With feedback it is minimal when it
 * meets the bound that conjugate trees give, as it does for one view and values that do not
 * cancel, or when a search of all smaller sets was affordable. */
bool repair_find(struct arena *arena, const struct network *network, struct goal goal,
                 const struct team *team, struct repair *repair, struct error *error);

#endif
