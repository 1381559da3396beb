/* One pivot order with its fill worked out, so that factoring takes no decisions. */
#ifndef NGTOPO_SOLVE_PIVOT_PLAN_H
#define NGTOPO_SOLVE_PIVOT_PLAN_H

#include "solve/lu.h"

/* Rows and columns are numbered by pivot step, unless said otherwise. */
struct pivot_plan {
    int size;
    int entries;         /* of the matrix */
    int *equation;       /* the original row of each step */
    int *step_of;        /* the step that solves for each original column */
    struct pattern lu;   /* U above the diagonal and L below it */
    int *diagonal;       /* its entry in each column of lu */
    int *source;         /* for each entry of lu: the matrix's entry, or -1 for fill */
    struct pattern rows; /* the matrix transposed, for residuals */
    int *row_source;     /* for each entry of rows: the matrix's entry */
};

/* Takes the pivots that `factored` chose for a matrix with this pattern. The cost is that of one
 * factorisation (Gilbert and Peierls' symbolic step). False when out of memory. */
bool pivot_plan_build(struct arena *arena, const struct pattern *pattern, const struct lu *factored,
                      struct pivot_plan *plan);

#endif
