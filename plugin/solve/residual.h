/* How well a solution satisfies a system's equations. */
#ifndef NGTOPO_SOLVE_RESIDUAL_H
#define NGTOPO_SOLVE_RESIDUAL_H

#include "circuit/system.h"

/* The system by rows. Threads may share it. */
struct equations {
    const struct linear_system *system;
    struct pattern rows; /* transposed */
    double complex *lumped;
    int *table; /* of each entry, plus 1; NULL if none is tabled */
};

/* For a system without over_s. False when out of memory. */
bool equations_init(struct arena *arena, const struct linear_system *system,
                    struct equations *equations);

/* The componentwise backward error of Oettli and Prager, which no scaling can fool; infinite for
 * NaN. `residual` is NULL, or gets b - A x. */
double backward_error(const struct equations *equations, int point, const double complex *x,
                      double complex *residual);

#endif
