/* Chooses the pivot order for each point, by solving a batch of trial samples with it. */
#ifndef NGTOPO_MONTECARLO_STRATEGY_H
#define NGTOPO_MONTECARLO_STRATEGY_H

#include "montecarlo/solver.h"

/* A point keeps its neighbour's pivots while they serve. Where the method disagrees with
 * fresh solves of the trial samples, it is not used at all. */
bool strategy_plan(struct arena *arena, const struct solver *solver, enum method method,
                   const struct lanes *trial, const struct team *team, struct strategy *strategy,
                   struct error *error);

#endif
