/* The statistics of a study's samples, in memory that does not grow. They are the same, bit for
 * bit, however the samples are cut into blocks at multiples of TALLY_CHUNK. */
#ifndef NGTOPO_MONTECARLO_LEDGER_H
#define NGTOPO_MONTECARLO_LEDGER_H

#include "montecarlo/ranking.h"
#include "montecarlo/summary.h"

enum { MOST_FAILURES_LISTED = 1000 };

struct failure {
    long sample;
    enum fate fate;
};

struct spec_result {
    long below, above, missing; /* missing: solved, but without this feature */
    double cpk;                 /* NaN without a limit */
    struct share *shares;
};

struct interval {
    double low, high;
};

struct ledger {
    const struct study *study;
    long runs, passed, failed, fresh_solves;
    struct LIST_OF(struct failure) failures; /* the first of them */
    struct tally *tallies;                   /* of each row */
    struct spec_result *specs;
    struct ranking ranking;
    struct summary *summaries; /* of each row, after ledger_close() */
};

/* Both give false when out of memory. */
bool ledger_open(struct arena *arena, const struct study *study, struct ledger *ledger);
bool ledger_close(struct arena *arena, struct ledger *ledger);

void ledger_add(struct ledger *ledger, const struct sample_block *block, int jobs);

/* Of all runs: one that failed has not passed. */
static inline double ledger_yield(const struct ledger *ledger) {
    return (double)ledger->passed / (double)ledger->runs;
}

/* Wilson's score interval for the yield. */
struct interval yield_interval(const struct ledger *ledger, double confidence);

/* Whether any output or spec differs between samples. */
bool ledger_varies(const struct ledger *ledger);

#endif
