/* Sparse complex LU with partial pivoting, by KLU. Analyse once, factor often, solve. */
#ifndef NGTOPO_SOLVE_LU_H
#define NGTOPO_SOLVE_LU_H

#include <complex.h>

#include "circuit/pattern.h"

/* A fill-reducing order. Threads may share it. */
struct lu_order;

/* Factors and workspace, for one thread. */
struct lu;

enum lu_status { LU_FACTORED, LU_SINGULAR, LU_NO_MEMORY };
enum lu_form { LU_PLAIN, LU_TRANSPOSED };

/* An address in the KLU that is really used. */
const void *lu_library(void);

/* Both give NULL when out of memory. The pattern must outlive the order; its size may be 0. */
struct lu_order *lu_analyse(struct arena *arena, const struct pattern *pattern);
struct lu *lu_new(struct arena *arena, const struct lu_order *order);

/* The multiply-adds that one factorisation and one solve are expected to take. */
double lu_factor_work(const struct lu_order *order);
double lu_solve_work(const struct lu_order *order);

/* The values must stay in place for lu_solve_refined(). */
enum lu_status lu_factor(struct lu *lu, const double complex *values);

/* The same, taking a diagonal pivot if it is `threshold` of its column's largest entry. */
enum lu_status lu_factor_with(struct lu *lu, const double complex *values, double threshold);

/* Like lu_factor(), but faster when the last pivots are still as good. */
enum lu_status lu_refactor(struct lu *lu, const double complex *values);

/* After LU_SINGULAR: an unknown that the equations do not determine. */
int lu_singular_column(const struct lu *lu);

/* After LU_FACTORED: the row and the column of each pivot in turn. */
void lu_pivots(const struct lu *lu, int *rows, int *columns);

/* Overwrites `count` right-hand sides, stored one after the other, with the solutions. */
void lu_solve(struct lu *lu, double complex *x, int count);

/* Solves with iterative refinement in extended precision, so that even the difference of two
 * close unknowns is accurate. */
void lu_solve_refined(struct lu *lu, enum lu_form form, const double complex *rhs,
                      long double complex *x);

#endif
