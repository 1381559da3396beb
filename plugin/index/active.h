/* Inside index/: repairs of networks with feedback. */
#ifndef NGTOPO_INDEX_ACTIVE_H
#define NGTOPO_INDEX_ACTIVE_H

#include "index/trial.h"

struct attempt {
    struct additions additions; /* what to start from, and the result */
    bool is_whole;              /* work on the whole network, not only on faulty regions */
    int first_view;
    bool is_reached;
    bool is_extended; /* resistors in series and between nodes were not enough */
};

/* Completes each view in turn by conjugate trees. Where those do not exist, the nullors get wires
 * in series that may be opened, as in the paper's section 4. Where they exist and values still
 * cancel, resistors at the defect are tried one by one. */
bool repair_active(struct task *task, struct attempt *attempt);

/* Tries to do with fewer than `best`, by moving a nullor's pin and one other pin to a new node. */
bool try_splits(struct task *task, struct attempt *best);

#endif
