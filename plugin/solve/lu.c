#include "solve/lu.h"

#include <klu.h>
#include <math.h>
#include <string.h>

enum { REFINEMENT_STEPS = 2 };

/* KLU's own 0.001 lets a small inductor's equation be a pivot, at the cost of three digits. */
static const double pivot_threshold = 0.1;

struct lu_order {
    struct pattern pattern;
    klu_symbolic *symbolic; /* NULL for size 0, which KLU rejects */
};

struct lu {
    const struct lu_order *order;
    klu_common common;
    klu_numeric *numeric;
    const double complex *values;
    long double complex *residual;
    double complex *correction;
    struct arena *room; /* for a copy of L */
    int room_entries;
    int *l_start, *l_row;
    double *l_real, *l_imaginary;
};

static void release_order(void *object) {
    struct lu_order *order = object;
    klu_common common;
    klu_defaults(&common);
    klu_free_symbolic(&order->symbolic, &common);
}

static void release_factors(void *object) {
    struct lu *lu = object;
    klu_z_free_numeric(&lu->numeric, &lu->common);
}

const void *lu_library(void) {
    return (const void *)klu_analyze;
}

struct lu_order *lu_analyse(struct arena *arena, const struct pattern *pattern) {
    struct lu_order *order = NEW(arena, struct lu_order, 1);
    if (!order || !arena_defer(arena, release_order, order)) {
        return NULL;
    }
    order->pattern = *pattern;
    if (pattern->size == 0) {
        return order;
    }
    klu_common common;
    klu_defaults(&common);
    order->symbolic = klu_analyze(pattern->size, pattern->start, pattern->row, &common);
    arena->failed |= !order->symbolic;
    return order->symbolic ? order : NULL;
}

struct lu *lu_new(struct arena *arena, const struct lu_order *order) {
    struct lu *lu = NEW(arena, struct lu, 1);
    if (!lu || !order) {
        return NULL;
    }
    lu->order = order;
    lu->residual = NEW(arena, long double complex, order->pattern.size);
    lu->correction = NEW(arena, double complex, order->pattern.size);
    lu->room = arena_nest(arena);
    klu_defaults(&lu->common);
    return arena_defer(arena, release_factors, lu) && !arena->failed ? lu : NULL;
}

double lu_factor_work(const struct lu_order *order) {
    return order->symbolic ? order->symbolic->est_flops / 2 : 0;
}

double lu_solve_work(const struct lu_order *order) {
    const klu_symbolic *symbolic = order->symbolic;
    return symbolic ? symbolic->lnz + symbolic->unz + symbolic->nzoff : 0;
}

enum lu_status lu_factor(struct lu *lu, const double complex *values) {
    return lu_factor_with(lu, values, pivot_threshold);
}

enum lu_status lu_factor_with(struct lu *lu, const double complex *values, double threshold) {
    const struct lu_order *order = lu->order;
    if (!order->symbolic) {
        return LU_FACTORED;
    }
    release_factors(lu);
    lu->common.tol = threshold;
    lu->values = values;
    lu->numeric = klu_z_factor(order->pattern.start, order->pattern.row, (double *)values,
                               order->symbolic, &lu->common);
    if (lu->common.status == KLU_SINGULAR) {
        return LU_SINGULAR;
    }
    if (!lu->numeric) {
        arena_fail(lu->room);
    }
    return lu->numeric ? LU_FACTORED : LU_NO_MEMORY;
}

/* Threshold pivoting is exactly a bound on the entries of L. */
static bool pivots_meet_threshold(struct lu *lu) {
    const int entries = lu->numeric->lnz;
    if (entries > lu->room_entries) {
        arena_release(lu->room);
        lu->l_start = NEW(lu->room, int, lu->order->pattern.size + 1);
        lu->l_row = NEW(lu->room, int, entries);
        lu->l_real = NEW(lu->room, double, entries);
        lu->l_imaginary = NEW(lu->room, double, entries);
        lu->room_entries = lu->room->failed ? 0 : entries;
    }
    bool met = !lu->room->failed &&
               klu_z_extract(lu->numeric, lu->order->symbolic, lu->l_start, lu->l_row, lu->l_real,
                             lu->l_imaginary, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
                             NULL, NULL, NULL, &lu->common);
    for (int e = 0; met && e < entries; e++) {
        met = fabs(lu->l_real[e]) + fabs(lu->l_imaginary[e]) <= M_SQRT2 / pivot_threshold;
    }
    /* KLU does not look at a pivot that is a block of its own. */
    const double complex *pivots = lu->numeric->Udiag;
    for (int k = 0; met && k < lu->order->pattern.size; k++) {
        met = pivots[k] != 0;
    }
    return met;
}

enum lu_status lu_refactor(struct lu *lu, const double complex *values) {
    const struct pattern *pattern = &lu->order->pattern;
    if (lu->numeric &&
        klu_z_refactor(pattern->start, pattern->row, (double *)values, lu->order->symbolic,
                       lu->numeric, &lu->common) &&
        pivots_meet_threshold(lu)) {
        lu->values = values;
        return LU_FACTORED;
    }
    return lu_factor(lu, values);
}

int lu_singular_column(const struct lu *lu) {
    const int column = lu->common.singular_col;
    return column >= 0 && column < lu->order->pattern.size ? column : 0;
}

void lu_pivots(const struct lu *lu, int *rows, int *columns) {
    for (int k = 0; k < lu->order->pattern.size; k++) {
        rows[k] = lu->numeric->Pnum[k];
        columns[k] = lu->order->symbolic->Q[k];
    }
}

void lu_solve(struct lu *lu, double complex *x, int count) {
    const struct lu_order *order = lu->order;
    if (order->symbolic) {
        klu_z_solve(order->symbolic, lu->numeric, order->pattern.size, count, (double *)x,
                    &lu->common);
    }
}

static void solve_correction(struct lu *lu, enum lu_form form) {
    const struct lu_order *order = lu->order;
    if (form == LU_PLAIN) {
        lu_solve(lu, lu->correction, 1);
    } else if (order->symbolic) {
        klu_z_tsolve(order->symbolic, lu->numeric, order->pattern.size, 1, (double *)lu->correction,
                     0, &lu->common);
    }
}

static void find_residual(struct lu *lu, enum lu_form form, const double complex *rhs,
                          const long double complex *x) {
    const struct pattern *pattern = &lu->order->pattern;
    for (int i = 0; i < pattern->size; i++) {
        lu->residual[i] = rhs[i];
    }
    for (int column = 0; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            const int row = pattern->row[e];
            lu->residual[form == LU_PLAIN ? row : column] -=
                lu->values[e] * x[form == LU_PLAIN ? column : row];
        }
    }
    for (int i = 0; i < pattern->size; i++) {
        lu->correction[i] = (double complex)lu->residual[i];
    }
}

void lu_solve_refined(struct lu *lu, enum lu_form form, const double complex *rhs,
                      long double complex *x) {
    const int size = lu->order->pattern.size;
    memcpy(lu->correction, rhs, (size_t)size * sizeof *rhs);
    for (int step = 0; step <= REFINEMENT_STEPS; step++) {
        if (step > 0) {
            find_residual(lu, form, rhs, x);
        }
        solve_correction(lu, form);
        for (int i = 0; i < size; i++) {
            x[i] = (step > 0 ? x[i] : 0) + lu->correction[i];
        }
    }
}
