#include "solve/lu_lanes.h"

#include "solve/vector.h"

/* Every function takes `is_complex` as a constant, and is compiled once for each value. */

/* Residuals this small are underflow, not error. */
static const double negligible = 1e-290;

INLINE void copy(bool is_complex, struct complex_lanes *to, const struct complex_lanes *from) {
    EACH_VECTOR(v) {
        PART(to->re, v) = PART(from->re, v);
        if (is_complex) {
            PART(to->im, v) = PART(from->im, v);
        }
    }
}

INLINE void multiply(bool is_complex, struct complex_lanes *x, const struct complex_lanes *by) {
    EACH_VECTOR(v) {
        const vector re = PART(x->re, v);
        if (is_complex) {
            const vector im = PART(x->im, v);
            PART(x->re, v) = re * PART(by->re, v) - im * PART(by->im, v);
            PART(x->im, v) = re * PART(by->im, v) + im * PART(by->re, v);
        } else {
            PART(x->re, v) = re * PART(by->re, v);
        }
    }
}

INLINE void subtract_product(bool is_complex, struct complex_lanes *from,
                             const struct complex_lanes *a, const struct complex_lanes *b) {
    EACH_VECTOR(v) {
        const vector a_re = PART(a->re, v);
        if (is_complex) {
            const vector a_im = PART(a->im, v);
            PART(from->re, v) = PART(from->re, v) - a_re * PART(b->re, v) + a_im * PART(b->im, v);
            PART(from->im, v) = PART(from->im, v) - a_re * PART(b->im, v) - a_im * PART(b->re, v);
        } else {
            PART(from->re, v) -= a_re * PART(b->re, v);
        }
    }
}

INLINE vector size_of(bool is_complex, const struct complex_lanes *z, int v) {
    vector size = absolute(PART(z->re, v));
    if (is_complex) {
        size += absolute(PART(z->im, v));
    }
    return size;
}

INLINE void invert_pivot(bool is_complex, struct complex_lanes *pivot, double least,
                         vector_bits *passed) {
    EACH_VECTOR(v) {
        const vector re = PART(pivot->re, v);
        if (is_complex) {
            const vector im = PART(pivot->im, v);
            const vector square = re * re + im * im;
            const vector scale = 1.0 / square;
            passed[v] &= square >= least;
            PART(pivot->re, v) = re * scale;
            PART(pivot->im, v) = -im * scale;
        } else {
            passed[v] &= re * re >= least;
            PART(pivot->re, v) = 1.0 / re;
        }
    }
}

/* Left-looking LU in place, with the forward substitution of each step folded in. */
INLINE void factor_column(bool is_complex, const struct pivot_plan *plan, int step, double least,
                          const struct lane_system *system, vector_bits *passed) {
    static const struct complex_lanes zero;
    struct complex_lanes *factors = system->factors;
    int *entry_of_row = system->entry_of_row;
    const int *start = plan->lu.start;
    const int *row = plan->lu.row;
    const int diagonal = plan->diagonal[step];
    const int end = start[step + 1];
    for (int e = start[step]; e < end; e++) {
        entry_of_row[row[e]] = e;
        copy(is_complex, &factors[e],
             plan->source[e] < 0 ? &zero : &system->values[plan->source[e]]);
    }
    struct complex_lanes held;
    for (int u = start[step]; u < diagonal; u++) {
        copy(is_complex, &held, &factors[u]);
        for (int l = plan->diagonal[row[u]] + 1, last = start[row[u] + 1]; l < last; l++) {
            subtract_product(is_complex, &factors[entry_of_row[row[l]]], &factors[l], &held);
        }
    }
    invert_pivot(is_complex, &factors[diagonal], least, passed);
    copy(is_complex, &held, &factors[diagonal]);
    for (int l = diagonal + 1; l < end; l++) {
        multiply(is_complex, &factors[l], &held);
        subtract_product(is_complex, &system->x[row[l]], &factors[l], &system->x[step]);
    }
}

INLINE void substitute_back(bool is_complex, const struct pivot_plan *plan,
                            const struct lane_system *system) {
    for (int step = plan->size - 1; step >= 0; step--) {
        const int diagonal = plan->diagonal[step];
        struct complex_lanes held;
        copy(is_complex, &held, &system->x[step]);
        multiply(is_complex, &held, &system->factors[diagonal]);
        copy(is_complex, &system->x[step], &held);
        EACH_VECTOR(v) {
            PART(system->x_size[step], v) = size_of(is_complex, &held, v);
        }
        for (int u = plan->lu.start[step]; u < diagonal; u++) {
            subtract_product(is_complex, &system->x[plan->lu.row[u]], &system->factors[u], &held);
        }
    }
}

INLINE void check_equation(bool is_complex, const struct pivot_plan *plan, int step, double limit,
                           const struct lane_system *system, vector_bits *passed) {
    struct complex_lanes residual;
    vector terms[VECTORS];
    copy(is_complex, &residual, &system->values[plan->entries + plan->equation[step]]);
    EACH_VECTOR(v) {
        terms[v] = size_of(is_complex, &residual, v);
    }
    for (int e = plan->rows.start[step]; e < plan->rows.start[step + 1]; e++) {
        const struct complex_lanes *value = &system->values[plan->row_source[e]];
        const int column = plan->rows.row[e];
        subtract_product(is_complex, &residual, value, &system->x[column]);
        EACH_VECTOR(v) {
            terms[v] += size_of(is_complex, value, v) * PART(system->x_size[column], v);
        }
    }
    /* As a difference, so that infinities become NaN and fail. */
    EACH_VECTOR(v) {
        passed[v] &= size_of(is_complex, &residual, v) - limit * terms[v] <= negligible;
    }
}

INLINE lane_mask solve(bool is_complex, const struct pivot_plan *shared_plan,
                       struct lane_limits limits, const struct lane_system *shared_system) {
    /* Local copies stay in registers; vector stores could alias the originals. */
    const struct pivot_plan plan = *shared_plan;
    const struct lane_system system = *shared_system;
    vector_bits passed[VECTORS];
    EACH_VECTOR(v) {
        passed[v] = ~(vector_bits){0};
    }
    for (int step = 0; step < plan.size; step++) {
        copy(is_complex, &system.x[step], &system.values[plan.entries + plan.equation[step]]);
    }
    for (int step = 0; step < plan.size; step++) {
        factor_column(is_complex, &plan, step, limits.least_pivot ? limits.least_pivot[step] : 0,
                      &system, passed);
    }
    substitute_back(is_complex, &plan, &system);
    for (int step = 0; step < plan.size; step++) {
        check_equation(is_complex, &plan, step, limits.residual, &system, passed);
    }
    return lanes_failing(passed);
}

lane_mask VARIANT(solve_lanes)(const struct pivot_plan *plan, struct lane_limits limits,
                               const struct lane_system *system) {
    return system->is_complex ? solve(true, plan, limits, system)
                              : solve(false, plan, limits, system);
}
