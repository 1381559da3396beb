/* A Monte Carlo run: draws, solves and tallies the samples, in memory that does not grow. */
#ifndef NGTOPO_MONTECARLO_RUN_H
#define NGTOPO_MONTECARLO_RUN_H

#include "montecarlo/solver.h"
#include "montecarlo/summary.h"

/* Consecutive samples. Arrays are [row][stride], with sample `first + i` at index i of a row. */
struct sample_block {
    long first;
    int count;
    long stride;
    const double *parts;    /* a row for each part: its value */
    const double *readings; /* a row for each point and, within it, each output */
};

struct run_request {
    const struct solver *solver;
    uint64_t seed;
    long runs;
    atomic_long *progress; /* optional: counts the samples solved so far */
    /* Optional: sees every sample that is tallied, in order, on the calling thread. */
    bool (*sink)(void *context, const struct sample_block *block, struct error *error);
    void *context;
};

struct run_result {
    long runs; /* fewer than asked for only if the team was stopped */
    long fresh_solves;
    struct summary *summaries; /* [point][output] */
};

/* The result is the same, bit for bit, for any job count. A run that is stopped keeps the samples
 * that were finished; it fails, with ERROR_INTERRUPTED, only if there are none. */
bool run_monte_carlo(struct arena *arena, const struct run_request *request,
                     const struct team *team, struct run_result *result, struct error *error);

#endif
