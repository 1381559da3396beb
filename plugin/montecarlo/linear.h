/* Solves a study's samples on one set of linear equations, by threads. */
#ifndef NGTOPO_MONTECARLO_LINEAR_H
#define NGTOPO_MONTECARLO_LINEAR_H

#include "montecarlo/solver.h"
#include "montecarlo/study.h"

/* The solver's outputs are the study's signals. It sets study->nominal. `progress` is NULL, or
 * counts the samples solved. False when out of memory. */
bool linear_evaluator(struct arena *arena, const struct solver *solver, struct study *study,
                      const struct team *team, atomic_long *progress, struct evaluator *evaluator);

#endif
