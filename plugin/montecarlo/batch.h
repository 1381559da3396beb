/* Solves LANES samples at a time. One batch belongs to one thread. */
#ifndef NGTOPO_MONTECARLO_BATCH_H
#define NGTOPO_MONTECARLO_BATCH_H

#include "montecarlo/solver.h"

struct batch {
    const struct solver *solver;
    const struct strategy *strategy;
    const struct lanes *parts; /* their values */
    struct lanes *amounts;
    struct complex_lanes *sums; /* workspace of the method */
    struct lane_system system;
    struct fresh_solver fresh;
    struct complex_lanes *responses; /* for each output, at the point last solved */
    long fresh_solves;
};

/* False when out of memory. */
bool batch_init(struct arena *arena, const struct solver *solver, const struct strategy *strategy,
                struct batch *batch);

/* Roughly what batch_init() takes. */
double batch_bytes(const struct solver *solver);

/* Takes the values of the parts, which must stay in place while points are solved. */
void batch_load(struct batch *batch, const struct lanes *parts);

/* Sets the responses of the first `count` lanes. A suspect lane is solved again with fresh
 * pivots. Fails if that finds it singular; `first_run` is lane 0's number for the message. */
bool batch_solve(struct batch *batch, int point, int count, long first_run, struct error *error);

/* The steps of batch_solve(), for planning. The last two give the suspect lanes. */
const struct pattern *batch_pattern(const struct batch *batch);
void batch_fill(struct batch *batch, int point);
lane_mask batch_factor(struct batch *batch, const struct pivot_plan *pivots,
                       struct lane_limits limits);
lane_mask batch_attempt(struct batch *batch, int point);

#endif
