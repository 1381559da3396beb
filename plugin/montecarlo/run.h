/* A Monte Carlo run: solves the samples block by block, and enters them in the ledger. */
#ifndef NGTOPO_MONTECARLO_RUN_H
#define NGTOPO_MONTECARLO_RUN_H

#include "montecarlo/ledger.h"

struct sample_range {
    long first, end;
};

/* The samples of shard `number` of `count`, from 1. It may be empty. */
struct sample_range shard_range(long runs, int grain, long number, long count);

struct run_request {
    const struct study *study;
    const struct evaluator *evaluator;
    struct sample_range range;

    /* With stops_early, the yield is looked at after 128, 256, ... runs. It stops once that is
     * known to lie above or below the required one, or to within `margin` if that is not 0. */
    bool stops_early;
    double margin;

    /* Optional: sees every sample that is entered, in order, on the calling thread. */
    bool (*sink)(void *context, const struct sample_block *block, struct error *error);
    void *context;
};

enum ending { FINISHED, SETTLED_EARLY, INTERRUPTED };

/* The result is the same, bit for bit, for any job count. A run that is interrupted keeps the
 * samples that were finished, and fails only if there are none. */
bool run_monte_carlo(struct arena *arena, const struct run_request *request, struct ledger *ledger,
                     enum ending *ending, struct error *error);

#endif
