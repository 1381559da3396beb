/* A loop shared among threads, which can be interrupted. */
#ifndef NGTOPO_BASE_PARALLEL_H
#define NGTOPO_BASE_PARALLEL_H

#include <stdatomic.h>

#include "base/error.h"

enum { MAX_JOBS = 256 };

struct team {
    int jobs;                    /* 1..MAX_JOBS, the calling thread included */
    atomic_bool *stop;           /* optional; set by a signal handler or by poll */
    void (*poll)(void *context); /* optional; called between tasks, on the calling thread only */
    void *context;
};

/* `worker` is below team->jobs, and no two tasks with the same worker overlap. */
typedef bool parallel_task(void *context, int index, int worker, struct error *error);

/* Starts tasks 0..count-1 in order, until one fails or the team is stopped. Reports the failure
 * with the lowest index, so that the message does not depend on timing. */
bool parallel_for(const struct team *team, int count, parallel_task *task, void *context,
                  struct error *error);

/* False, with ERROR_INTERRUPTED, once the team is stopped. For use inside long tasks. */
static inline bool team_continues(const struct team *team, struct error *error) {
    if (team->stop && atomic_load_explicit(team->stop, memory_order_relaxed)) {
        return FAIL(error, ERROR_INTERRUPTED, "interrupted");
    }
    return true;
}

/* The same for a long task on the calling thread, which must also poll. */
static inline bool team_poll(const struct team *team, struct error *error) {
    if (team->poll) {
        team->poll(team->context);
    }
    return team_continues(team, error);
}

/* Of a steady clock. */
double seconds_now(void);

/* The cores that this process may use, at most MAX_JOBS. */
int available_cores(void);

#endif
