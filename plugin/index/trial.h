/* Inside index/: a goal, and how far a set of additions is from it. */
#ifndef NGTOPO_INDEX_TRIAL_H
#define NGTOPO_INDEX_TRIAL_H

#include "index/addition.h"
#include "index/defects.h"

struct task {
    struct arena *arena;
    const struct network *base;
    const struct team *team;
    struct error *error;
    bool is_strict;
    int view_count;
    enum view_kind views[2];
    long work_left; /* for searches that may be given up, in branches looked at */
};

/* A network with additions, examined. It must stay where it is; release its arena. */
struct trial {
    struct arena arena;
    struct network network;
    struct regions regions;
    struct view views[2]; /* without mends */
    struct defects defects[2];
    int defect_count;
};

bool trial_run(struct task *task, const struct additions *additions, struct trial *trial);

/* Only the count. */
bool count_defects(struct task *task, const struct additions *additions, int *count);

/* A copy in the task's arena, which is empty if that has failed. */
struct additions additions_copy(const struct task *task, const struct additions *additions);

/* Takes out each addition that the goal can do without, while work is left. */
bool prune(struct task *task, struct additions *additions);

/* Tries every set of `least` or more resistors, in series or between nodes, that is smaller than
 * `best`, and keeps the first that reaches the goal. `is_complete` is false if work ran out. */
bool search_smaller(struct task *task, int least, struct additions *best, bool *is_complete);

#endif
