/* The inner loops of both methods, in one version for each instruction set. */
#ifndef NGTOPO_MONTECARLO_KERNELS_H
#define NGTOPO_MONTECARLO_KERNELS_H

#include "montecarlo/refactor.h"
#include "montecarlo/update.h"
#include "solve/lu_lanes.h"

struct kernels {
    const char *name;
    lane_solver *solve;

    /* Sums the deposits of a batch, which serve every point. */
    void (*sum_deposits)(const struct refactor *refactor, const struct lanes *amounts,
                         struct complex_lanes *sums);
    void (*fill_refactor)(const struct refactor *refactor, int point,
                          const struct complex_lanes *sums, struct complex_lanes *values);

    void (*fill_update)(const struct update *update, int point, const struct lanes *amounts,
                        struct complex_lanes *values);
    /* Gives the lanes in which the response is a small difference of large terms.
     * `row` is workspace for order + 1 numbers. */
    lane_mask (*read_update)(const struct update *update, int point, int output,
                             const struct lanes *amounts, const struct pivot_plan *plan,
                             const struct complex_lanes *z, struct complex_lanes *row,
                             struct complex_lanes *response);

    void (*magnitude)(const struct complex_lanes *response, struct lanes *magnitude);
};

extern const struct kernels kernels_portable, kernels_avx2, kernels_avx512;

/* The version of that name, or for "auto" the widest. NULL if this processor cannot run it. */
const struct kernels *kernels_choose(const char *name);

#endif
