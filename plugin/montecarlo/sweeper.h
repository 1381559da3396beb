/* Sweeps one sample's own equations, LANES frequencies at a time. It serves samples whose
 * operating points differ, and keeps its pivots from one to the next while they do. */
#ifndef NGTOPO_MONTECARLO_SWEEPER_H
#define NGTOPO_MONTECARLO_SWEEPER_H

#include "circuit/output.h"
#include "montecarlo/kernels.h"

/* Start from zeros and the first four fields. Release the arena. */
struct sweeper {
    const struct kernels *kernels;
    const struct sweep *sweep;
    const struct output *outputs;
    int output_count;

    struct arena arena;
    struct pattern pattern;
    struct lu *lu;
    double complex *values;
    long double complex *x;
    struct pivot_plan *plans; /* for each batch of frequencies; of size 0 until it is needed */
    struct lane_system lanes;
    int factor_room;
};

/* For a system that is G + sC throughout. responses[point * output_count + k] gets output k.
 * False if it is singular, or memory is short. */
bool sweeper_solve(struct sweeper *sweeper, const struct linear_system *system,
                   double complex *responses);

#endif
