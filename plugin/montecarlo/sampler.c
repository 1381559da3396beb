#include "montecarlo/sampler.h"

#include <Random123/philox.h>
#include <math.h>

#include "base/mix.h"
#include "montecarlo/normal.h"

/* The largest deviation that 52 random bits can give, in units of three sigma. */
static const double gaussian_reach = 2.75;

static const struct draws trial = {.seed = UINT64_MAX};

const char *const sampling_names[] = {"random", "lhs", "sobol"};

enum { BATCHES_PER_CHECK = 1024 };

/* Philox (Salmon et al., 2011) keyed by the seed; one block serves two neighbouring samples. */
static void draw_random(uint64_t seed, uint64_t stream, long batch, struct lanes *uniform) {
    for (int lane = 0; lane < LANES; lane += 2) {
        const philox2x64_ctr_t counter = {{(uint64_t)(batch * LANES + lane) / 2, stream}};
        const philox2x64_ctr_t bits = philox2x64(counter, (philox2x64_key_t){{seed}});
        uniform->at[lane] = ((double)(int64_t)(bits.v[0] >> 12) + 0.5) * 0x1p-52;
        uniform->at[lane + 1] = ((double)(int64_t)(bits.v[1] >> 12) + 0.5) * 0x1p-52;
    }
}

bool draws_prepare(struct arena *arena, const struct variation *variation, struct draws *draws,
                   struct error *error) {
    const int count = variation->sources.count;
    if (draws->sampling != SOBOL) {
        return true;
    }
    if (count > MOST_SOBOL_DIMENSIONS) {
        return FAIL(error, ERROR_USAGE,
                    "sampling=sobol takes up to %d parts, not %d; use sampling=lhs",
                    MOST_SOBOL_DIMENSIONS, count);
    }
    draws->dimensions = NEW(arena, struct sobol_dimension, count);
    if (draws->dimensions) {
        sobol_init(draws->dimensions, count);
    }
    return draws->dimensions || FAIL_MEMORY(error);
}

/* The even samplings choose a cell, and the random number a place within it. */
static void draw_uniform(const struct variation *variation, const struct draws *draws, int source,
                         long batch, struct lanes *uniform) {
    const uint64_t stream = variation->sources.items[source].stream;
    draw_random(draws->seed, stream, batch, uniform);
    for (int lane = 0; draws->sampling != RANDOM && lane < LANES; lane++) {
        const uint64_t sample = (uint64_t)(batch * LANES + lane);
        const uint64_t key = mix(mix(draws->seed) ^ stream);
        const uint64_t cells =
            draws->sampling == LATIN ? (uint64_t)draws->runs : UINT64_C(1) << SOBOL_BITS;
        const uint64_t cell = draws->sampling == LATIN
                                  ? shuffled(sample % cells, cells, key)
                                  : sobol_point(&draws->dimensions[source], (uint32_t)sample, key);
        uniform->at[lane] =
            fmin(fmax(((double)cell + uniform->at[lane]) / (double)cells, 0x1p-53), 1 - 0x1p-53);
    }
}

void draw_source(const struct variation *variation, const struct draws *draws, int source,
                 long batch, struct lanes *deviations) {
    const bool is_uniform = variation->sources.items[source].distribution == UNIFORM;
    draw_uniform(variation, draws, source, batch, deviations);
    for (int lane = 0; lane < LANES; lane++) {
        deviations->at[lane] =
            is_uniform ? 2 * deviations->at[lane] - 1 : normal_quantile(deviations->at[lane]);
    }
}

/* A Gaussian copula with one common factor. */
static void add_correlated(const struct variation *variation, const struct spread *spread,
                           const struct draws *draws, long batch, struct lanes *values) {
    const struct tolerance *rule = spread->rule;
    /* This gives uniform parts the correlation asked for. */
    const double share = rule->distribution == UNIFORM
                             ? fmin(1, 2 * sin(M_PI / 6 * rule->correlation))
                             : rule->correlation;
    struct lanes own;
    struct lanes common;
    draw_uniform(variation, draws, spread->source, batch, &own);
    draw_uniform(variation, draws, spread->common, batch, &common);
    for (int lane = 0; lane < LANES; lane++) {
        const double z = sqrt(share) * normal_quantile(common.at[lane]) +
                         sqrt(1 - share) * normal_quantile(own.at[lane]);
        values->at[lane] +=
            spread->width * (rule->distribution == UNIFORM ? erf(z / M_SQRT2) : z / 3);
    }
}

static void add_spread(const struct variation *variation, const struct spread *spread,
                       const struct draws *draws, long batch, struct lanes *values) {
    if (spread->width == 0) {
        return;
    }
    if (spread->rule->correlation > 0 && draws != &trial) {
        add_correlated(variation, spread, draws, batch, values);
        return;
    }
    struct lanes uniform;
    draw_uniform(variation, draws, spread->source, batch, &uniform);
    if (spread->rule->distribution == UNIFORM || draws == &trial) {
        for (int lane = 0; lane < LANES; lane++) {
            values->at[lane] += spread->width * (2 * uniform.at[lane] - 1);
        }
    } else {
        const double sigma = spread->width / 3;
        for (int lane = 0; lane < LANES; lane++) {
            values->at[lane] += sigma * normal_quantile(uniform.at[lane]);
        }
    }
}

static void draw_part(const struct variation *variation, const struct part *part,
                      const struct draws *draws, long batch, struct lanes *values) {
    for (int lane = 0; lane < LANES; lane++) {
        values->at[lane] = part->nominal;
    }
    add_spread(variation, &part->own, draws, batch, values);
    add_spread(variation, &part->lot, draws, batch, values);
}

void draw_batch(const struct variation *variation, const struct draws *draws, long batch,
                struct lanes *values) {
    for (int p = 0; p < variation->count; p++) {
        draw_part(variation, &variation->parts[p], draws, batch, &values[p]);
    }
}

void draw_samples(const struct variation *variation, const struct draws *draws, long first,
                  int count, double *values, long stride) {
    for (int p = 0; p < variation->count; p++) {
        struct lanes drawn = {{0}};
        for (long sample = first; sample < first + count; sample++) {
            if (sample == first || sample % LANES == 0) {
                draw_part(variation, &variation->parts[p], draws, sample / LANES, &drawn);
            }
            values[p * stride + sample - first] = drawn.at[sample % LANES];
        }
    }
}

int draw_host_seed(const struct draws *draws, long sample) {
    return 1 + (int)shuffled((uint64_t)sample, INT32_MAX, mix(draws->seed));
}

void draw_trial(const struct variation *variation, struct lanes *values) {
    draw_batch(variation, &trial, 0, values);
}

static double reach_of(const struct spread *spread) {
    const bool is_gaussian = spread->rule && spread->rule->distribution == GAUSSIAN;
    return fabs(spread->width) * (!is_gaussian                    ? 1
                                  : spread->rule->correlation > 0 ? M_SQRT2 * gaussian_reach
                                                                  : gaussian_reach);
}

struct sign_check {
    const struct part *part;
    const struct variation *variation;
    const struct draws *draws;
};

static bool check_signs(void *context, int index, int worker, struct error *error) {
    (void)worker;
    const struct sign_check *check = context;
    const struct part *part = check->part;
    const long first = (long)index * BATCHES_PER_CHECK * LANES;
    const long end = first + (long)BATCHES_PER_CHECK * LANES;
    struct lanes values = {{0}};
    for (long sample = first; sample < end && sample < check->draws->runs; sample++) {
        if (sample % LANES == 0) {
            draw_part(check->variation, part, check->draws, sample / LANES, &values);
        }
        if (values.at[sample % LANES] / part->nominal <= 0) {
            return FAIL(error, ERROR_USAGE,
                        "the tolerance would make %s %s (%g) in run %ld: a Gaussian goes past its "
                        "three sigma. Use :uniform or a smaller tolerance",
                        part->name, part->nominal < 0 ? "positive" : "negative",
                        values.at[sample % LANES], sample + 1);
        }
    }
    return true;
}

bool require_signs_kept(const struct variation *variation, const struct draws *draws,
                        const struct team *team, struct error *error) {
    const int tasks = (int)((batches_for(draws->runs) + BATCHES_PER_CHECK - 1) / BATCHES_PER_CHECK);
    for (int p = 0; p < variation->count; p++) {
        const struct part *part = &variation->parts[p];
        struct sign_check check = {part, variation, draws};
        if (part_keeps_sign(part) &&
            reach_of(&part->own) + reach_of(&part->lot) > fabs(part->nominal) &&
            !parallel_for(team, tasks, check_signs, &check, error)) {
            return false;
        }
    }
    return true;
}
