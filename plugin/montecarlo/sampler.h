/* The value of a part in a sample: a function of (seed, sample, part name) and nothing else. */
#ifndef NGTOPO_MONTECARLO_SAMPLER_H
#define NGTOPO_MONTECARLO_SAMPLER_H

#include "base/parallel.h"
#include "montecarlo/tolerance.h"
#include "solve/lanes.h"

/* Samples count from 0 here, and from 1 for users. Batch b holds samples b * LANES and up. */
static inline long batches_for(long samples) {
    return (samples + LANES - 1) / LANES;
}

/* values[p] gets the values of part p in one batch. */
void draw_batch(const struct variation *variation, uint64_t seed, long batch, struct lanes *values);

/* Trial values that cover each part's whole tolerance and depend on no seed. */
void draw_trial(const struct variation *variation, struct lanes *values);

/* A Gaussian has no limit. Fails if one of the samples would take a part through zero. */
bool require_signs_kept(const struct variation *variation, uint64_t seed, long samples,
                        const struct team *team, struct error *error);

#endif
