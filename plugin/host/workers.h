/* Inside host/: has copies of this process work on samples. A copy sees the live circuit, may
 * change it at will, and can hang or die without harm. */
#ifndef NGTOPO_HOST_WORKERS_H
#define NGTOPO_HOST_WORKERS_H

#include "host/shell.h"
#include "montecarlo/study.h"

struct pool {
    struct host *host;
    const struct team *team;
    int grain;      /* so many samples in a row go to one process, whatever the number of jobs */
    double timeout; /* for one sample, in seconds; 0: none */
    atomic_long *progress; /* optional */

    /* Runs in the copy. Anything but SOLVED ends that process, and another takes over. */
    enum fate (*work)(void *context, int index);
    void *context;
};

/* Sets *count fates, which are in shared memory. If it is interrupted it succeeds, and lowers
 * *count to the first samples that are done. */
bool workers_run(const struct pool *pool, unsigned char *fates, int *count, struct error *error);

/* Runs one task in a copy, and passes its error on. `what` completes "ngspice died ...". */
bool run_apart(struct host *host, const struct team *team, double timeout, const char *what,
               bool (*task)(void *context, struct error *error), void *context,
               struct error *error);

#endif
