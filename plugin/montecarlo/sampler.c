#include "montecarlo/sampler.h"

#include <Random123/philox.h>
#include <math.h>

#include "montecarlo/normal.h"

/* The largest deviation that 52 random bits can give, in units of three sigma. */
static const double gaussian_reach = 2.75;

static const uint64_t trial_seed = UINT64_MAX;

enum { BATCHES_PER_CHECK = 1024 };

/* Philox (Salmon et al., 2011) keyed by the seed; one block serves two neighbouring samples. */
static void draw_uniform(uint64_t seed, uint64_t stream, long batch, struct lanes *uniform) {
    for (int lane = 0; lane < LANES; lane += 2) {
        const philox2x64_ctr_t counter = {{(uint64_t)(batch * LANES + lane) / 2, stream}};
        const philox2x64_ctr_t bits = philox2x64(counter, (philox2x64_key_t){{seed}});
        uniform->at[lane] = ((double)(int64_t)(bits.v[0] >> 12) + 0.5) * 0x1p-52;
        uniform->at[lane + 1] = ((double)(int64_t)(bits.v[1] >> 12) + 0.5) * 0x1p-52;
    }
}

static void add_spread(const struct spread *spread, uint64_t seed, long batch,
                       struct lanes *values) {
    if (spread->width == 0) {
        return;
    }
    struct lanes uniform;
    draw_uniform(seed, spread->stream, batch, &uniform);
    if (spread->rule->distribution == UNIFORM || seed == trial_seed) {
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

static void draw_part(const struct part *part, uint64_t seed, long batch, struct lanes *values) {
    for (int lane = 0; lane < LANES; lane++) {
        values->at[lane] = part->nominal;
    }
    add_spread(&part->own, seed, batch, values);
    add_spread(&part->lot, seed, batch, values);
}

void draw_batch(const struct variation *variation, uint64_t seed, long batch,
                struct lanes *values) {
    for (int p = 0; p < variation->count; p++) {
        draw_part(&variation->parts[p], seed, batch, &values[p]);
    }
}

void draw_trial(const struct variation *variation, struct lanes *values) {
    draw_batch(variation, trial_seed, 0, values);
}

static double reach_of(const struct spread *spread) {
    const bool is_gaussian = spread->rule && spread->rule->distribution == GAUSSIAN;
    return fabs(spread->width) * (is_gaussian ? gaussian_reach : 1);
}

struct sign_check {
    const struct part *part;
    uint64_t seed;
    long samples;
};

static bool check_signs(void *context, int index, int worker, struct error *error) {
    (void)worker;
    const struct sign_check *check = context;
    const struct part *part = check->part;
    const long first = (long)index * BATCHES_PER_CHECK * LANES;
    const long end = first + (long)BATCHES_PER_CHECK * LANES;
    struct lanes values = {{0}};
    for (long sample = first; sample < end && sample < check->samples; sample++) {
        if (sample % LANES == 0) {
            draw_part(part, check->seed, sample / LANES, &values);
        }
        if (values.at[sample % LANES] / part->nominal <= 0) {
            return FAIL(error, ERROR_USAGE,
                        "the tolerance would make %s %s (%g) in run %ld: a Gaussian goes past its "
                        "three sigma. Use :uniform or a smaller tolerance",
                        part->element->name, part->nominal < 0 ? "positive" : "negative",
                        values.at[sample % LANES], sample + 1);
        }
    }
    return true;
}

bool require_signs_kept(const struct variation *variation, uint64_t seed, long samples,
                        const struct team *team, struct error *error) {
    const int tasks = (int)((batches_for(samples) + BATCHES_PER_CHECK - 1) / BATCHES_PER_CHECK);
    for (int p = 0; p < variation->count; p++) {
        const struct part *part = &variation->parts[p];
        struct sign_check check = {part, seed, samples};
        if (part_keeps_sign(part) &&
            reach_of(&part->own) + reach_of(&part->lot) > fabs(part->nominal) &&
            !parallel_for(team, tasks, check_signs, &check, error)) {
            return false;
        }
    }
    return true;
}
