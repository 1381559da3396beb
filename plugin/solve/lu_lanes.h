/* Factors and solves LANES systems at once, all on one pivot plan. */
#ifndef NGTOPO_SOLVE_LU_LANES_H
#define NGTOPO_SOLVE_LU_LANES_H

#include <stdbool.h>

#include "solve/lanes.h"
#include "solve/pivot_plan.h"

struct lane_system {
    bool is_complex;               /* if not, imaginary parts are neither read nor written */
    struct complex_lanes *values;  /* the matrix's entries, then the right-hand side */
    struct complex_lanes *factors; /* one for each entry of plan->lu; pivots are inverted */
    struct complex_lanes *x;       /* the solution, by pivot step */
    struct lanes *x_size;
    int *entry_of_row;
};

/* What makes a lane suspect. */
struct lane_limits {
    const double *least_pivot; /* for each step, the least |pivot|^2; NULL for no limit */
    double residual;           /* of each equation, relative to the sum of its terms' sizes */
};

/* Gives the suspect lanes, whose solutions may be anything. The residual test is the
 * componentwise backward error of Oettli and Prager, which no scaling can fool. */
typedef lane_mask lane_solver(const struct pivot_plan *plan, struct lane_limits limits,
                              const struct lane_system *system);

lane_solver solve_lanes_portable, solve_lanes_avx2, solve_lanes_avx512;

#endif
