/* Samples side by side: one number for each of LANES samples, worked on by vector instructions.
 * Files named *_lanes.c are compiled once for each instruction set. */
#ifndef NGTOPO_SOLVE_LANES_H
#define NGTOPO_SOLVE_LANES_H

#include <complex.h>
#include <stdalign.h>
#include <stdint.h>

enum { LANES = 16 };

struct lanes {
    alignas(64) double at[LANES];
};

struct complex_lanes {
    struct lanes re, im;
};

/* Bit k stands for lane k. */
typedef uint32_t lane_mask;
#define ALL_LANES (UINT32_MAX >> (32 - LANES))

static inline double complex lane_get(const struct complex_lanes *z, int lane) {
    return z->re.at[lane] + z->im.at[lane] * I;
}

static inline void lane_set(struct complex_lanes *z, int lane, double complex value) {
    z->re.at[lane] = creal(value);
    z->im.at[lane] = cimag(value);
}

#endif
