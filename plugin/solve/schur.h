/* Block elimination of a partition's interior at one point of a sweep. */
#ifndef NGTOPO_SOLVE_SCHUR_H
#define NGTOPO_SOLVE_SCHUR_H

#include "solve/lu.h"
#include "solve/partition.h"

/* Factors and workspace, for one thread. */
struct schur {
    const struct partition *partition;
    int size;
    double complex *values; /* of the full matrix: the caller fills them */
    double complex *interior_values;
    struct lu *interior;
    double complex *columns;
    double complex *kept_x; /* the kept part of the last solution */
};

bool schur_init(struct arena *arena, const struct pattern *pattern,
                const struct partition *partition, const struct lu_order *interior_order,
                struct schur *schur);

/* Factors the interior, and writes the Schur complement over the partition's kept_pattern.
 * With try_last_pivots the result depends, in its rounding, on the call before. */
enum lu_status schur_eliminate(struct schur *schur, bool try_last_pivots,
                               double complex *kept_values);

/* What a right-hand side becomes for the kept unknowns. */
void schur_reduce(struct schur *schur, const double complex *rhs, double complex *kept_rhs);

/* Overwrites a right-hand side of the full system with its solution, given the factors of the
 * Schur complement or of a change of it. */
void schur_solve(struct schur *schur, struct lu *kept, double complex *x);

#endif
