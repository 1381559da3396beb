/* The value of a part in a sample. With RANDOM it is a function of (seed, sample, part name) and
 * nothing else; LATIN also depends on the number of runs, and SOBOL on the other parts. */
#ifndef NGTOPO_MONTECARLO_SAMPLER_H
#define NGTOPO_MONTECARLO_SAMPLER_H

#include "base/parallel.h"
#include "montecarlo/sequences.h"
#include "montecarlo/variation.h"
#include "solve/lanes.h"

enum sampling { RANDOM, LATIN, SOBOL, SAMPLINGS };

extern const char *const sampling_names[SAMPLINGS];

struct draws {
    uint64_t seed;
    enum sampling sampling;
    long runs;
    struct sobol_dimension *dimensions; /* set by draws_prepare() */
};

bool draws_prepare(struct arena *arena, const struct variation *variation, struct draws *draws,
                   struct error *error);

/* Samples count from 0 here, and from 1 for users. Batch b holds samples b * LANES and up. */
static inline long batches_for(long samples) {
    return (samples + LANES - 1) / LANES;
}

/* values[p] gets the values of part p in one batch. */
void draw_batch(const struct variation *variation, const struct draws *draws, long batch,
                struct lanes *values);

/* Consecutive samples, with that of part p in sample first + i at values[p * stride + i]. */
void draw_samples(const struct variation *variation, const struct draws *draws, long first,
                  int count, double *values, long stride);

/* One source's deviations, on any scale. */
void draw_source(const struct variation *variation, const struct draws *draws, int source,
                 long batch, struct lanes *deviations);

/* What ngspice's own generator is seeded with for a sample: positive, and different for each. */
int draw_host_seed(const struct draws *draws, long sample);

/* Trial values that cover each part's whole tolerance and depend on no seed. */
void draw_trial(const struct variation *variation, struct lanes *values);

/* A Gaussian has no limit. Fails if one of the samples would take a part through zero. */
bool require_signs_kept(const struct variation *variation, const struct draws *draws,
                        const struct team *team, struct error *error);

#endif
