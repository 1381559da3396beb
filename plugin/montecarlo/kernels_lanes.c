#include "montecarlo/kernels.h"

#include "solve/vector.h"

/* A response this far below the terms that make it up has lost too many digits. */
static const double worst_cancellation = 1e-4;

INLINE void clear(struct complex_lanes *z, int count) {
    for (int i = 0; i < count; i++) {
        EACH_VECTOR(v) {
            PART(z[i].re, v) = PART(z[i].im, v) = splat(0);
        }
    }
}

INLINE void add_scaled(struct complex_lanes *sum, const struct lanes *amount,
                       double complex weight) {
    EACH_VECTOR(v) {
        PART(sum->re, v) += creal(weight) * PART(*amount, v);
        PART(sum->im, v) += cimag(weight) * PART(*amount, v);
    }
}

INLINE struct lanes product(const struct lanes *a, const struct lanes *b) {
    struct lanes result;
    EACH_VECTOR(v) {
        PART(result, v) = PART(*a, v) * PART(*b, v);
    }
    return result;
}

INLINE struct lanes constant(double x) {
    struct lanes result;
    EACH_VECTOR(v) {
        PART(result, v) = splat(x);
    }
    return result;
}

static void sum_deposits(const struct refactor *refactor, const struct lanes *amounts,
                         struct complex_lanes *sums) {
    const struct deposit *deposits = refactor->deposits;
    const int count = refactor->deposit_count;
    /* Sums that no deposit reaches stay zero from the start. */
    for (int d = 0; d < count; d++) {
        clear(&sums[deposits[d].value], 1);
    }
    for (int d = 0; d < count; d++) {
        add_scaled(&sums[deposits[d].value], &amounts[deposits[d].term], deposits[d].weight);
    }
}

static void fill_refactor(const struct refactor *refactor, int point,
                          const struct complex_lanes *sums, struct complex_lanes *values) {
    const struct condensed *condensed = refactor->condensed;
    const double complex *nominal = condensed_at(condensed, point);
    const double omega = sweep_omega(&condensed->sweep, point);
    const int rhs = pattern_entries(&condensed->pattern);
    const int length = condensed_length(condensed);
    const bool is_complex = condensed->sweep.is_ac;
    for (int i = 0; i < length; i++) {
        const double complex base = nominal[i];
        EACH_VECTOR(v) {
            PART(values[i].re, v) = creal(base) + PART(sums[i].re, v);
            if (is_complex) {
                PART(values[i].im, v) = cimag(base) + (i < rhs ? omega : 1) * PART(sums[i].im, v);
            }
        }
    }
}

/* Adds scale times a sensor's row (see update.h) to row[0], row[stride], ... row[order * stride].
 */
INLINE void add_sensor(const struct update *update, const double complex *transfers,
                       const struct lanes *amounts, struct lanes scale, struct complex_lanes *row,
                       long stride) {
    const struct reduction *reduction = &update->reduction;
    for (int k = 0, currents = reduction->current_count; k < currents; k++) {
        add_scaled(&row[k * stride], &scale, *transfers++);
    }
    for (int i = update_horizontal_count(update); i < update->change.stamp_count; i++) {
        const int s = update->stamp_order[i];
        const struct lanes amount = product(&scale, &amounts[s]);
        const double complex transfer = *transfers++;
        for (int k = reduction->path_start[s]; k < reduction->path_start[s + 1]; k++) {
            const struct step step = reduction->steps[k];
            add_scaled(&row[step.edge * stride], &amount, (double)step.sign * transfer);
        }
    }
    struct complex_lanes *last = &row[reduction->order * stride];
    for (int t = update->change.stamp_count; t < change_term_count(&update->change); t++) {
        const struct lanes amount = product(&scale, &amounts[t]);
        add_scaled(last, &amount, *transfers++);
    }
    add_scaled(last, &scale, *transfers);
}

static void fill_update(const struct update *update, int point, const struct lanes *amounts,
                        struct complex_lanes *values) {
    const struct reduction *reduction = &update->reduction;
    const int order = reduction->order;
    clear(values, order * (order + 1));
    for (int k = 0; k < order; k++) {
        values[k * order + k].re = constant(1);
    }
    int sensor = 0;
    for (; sensor < update_horizontal_count(update); sensor++) {
        const int s = update->stamp_order[sensor];
        for (int k = reduction->path_start[s]; k < reduction->path_start[s + 1]; k++) {
            const struct lanes sign = constant(reduction->steps[k].sign);
            add_sensor(update, update_row(update, point, sensor), amounts,
                       product(&sign, &amounts[s]), &values[reduction->steps[k].edge], order);
        }
    }
    for (int k = reduction->current_count; k < order; k++) {
        add_sensor(update, update_row(update, point, sensor++), amounts, constant(1), &values[k],
                   order);
    }
}

static lane_mask read_update(const struct update *update, int point, int output,
                             const struct lanes *amounts, const struct pivot_plan *plan,
                             const struct complex_lanes *z, struct complex_lanes *row,
                             struct complex_lanes *response) {
    const int order = update->reduction.order;
    const int sensor = update_sensor_count(update) - update->output_count + output;
    clear(row, order + 1);
    add_sensor(update, update_row(update, point, sensor), amounts, constant(1), row, 1);
    vector_bits passed[VECTORS];
    EACH_VECTOR(v) {
        vector re = PART(row[order].re, v);
        vector im = PART(row[order].im, v);
        vector terms = absolute(re) + absolute(im);
        for (int k = 0; k < order; k++) {
            const struct complex_lanes *x = &z[plan->step_of[k]];
            const vector term_re =
                PART(row[k].re, v) * PART(x->re, v) - PART(row[k].im, v) * PART(x->im, v);
            const vector term_im =
                PART(row[k].re, v) * PART(x->im, v) + PART(row[k].im, v) * PART(x->re, v);
            re -= term_re;
            im -= term_im;
            terms += absolute(term_re) + absolute(term_im);
        }
        PART(response->re, v) = re;
        PART(response->im, v) = im;
        passed[v] = absolute(re) + absolute(im) >= worst_cancellation * terms;
    }
    return lanes_failing(passed);
}

static void magnitude(const struct complex_lanes *response, struct lanes *result) {
    struct lanes square;
    vector_bits in_range[VECTORS];
    EACH_VECTOR(v) {
        const vector re = PART(response->re, v);
        const vector im = PART(response->im, v);
        PART(square, v) = re * re + im * im;
        in_range[v] = (PART(square, v) > 1e-290) & (PART(square, v) < 1e290);
    }
    for (int lane = 0; lane < LANES; lane++) {
        result->at[lane] = sqrt(square.at[lane]);
    }
    /* Deep in the stop band of a long ladder the square underflows. */
    if (lanes_failing(in_range)) {
        for (int lane = 0; lane < LANES; lane++) {
            result->at[lane] = hypot(response->re.at[lane], response->im.at[lane]);
        }
    }
}

const struct kernels VARIANT(kernels) = {
    VARIANT_NAME, VARIANT(solve_lanes), sum_deposits, fill_refactor,
    fill_update,  read_update,          magnitude,
};
