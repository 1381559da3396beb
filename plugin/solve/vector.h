/* The widest vector of the instruction set that a *_lanes.c file is being compiled for. */
#ifndef NGTOPO_SOLVE_VECTOR_H
#define NGTOPO_SOLVE_VECTOR_H

#include "solve/lanes.h"

/* VARIANT(f) is the name of this compilation's copy of the function f. */
#if defined(LANES_AVX512)
#define VARIANT(name) name##_avx512
#define VARIANT_NAME "avx512"
enum { WIDTH = 8 };
#elif defined(LANES_AVX2)
#define VARIANT(name) name##_avx2
#define VARIANT_NAME "avx2"
enum { WIDTH = 4 };
#else
#define VARIANT(name) name##_portable
#define VARIANT_NAME "portable"
enum { WIDTH = 2 };
#endif

enum { VECTORS = LANES / WIDTH };

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double)), may_alias));
typedef int64_t vector_bits __attribute__((vector_size(WIDTH * sizeof(double))));

#define INLINE static inline __attribute__((always_inline))
/* NOLINTNEXTLINE(bugprone-macro-parentheses): v is being declared */
#define EACH_VECTOR(v) _Pragma("GCC unroll 8") for (int v = 0; (v) < VECTORS; (v)++)

/* Vector v of a struct lanes. */
#define PART(lanes, v) (((vector *)(lanes).at)[v])

INLINE vector splat(double x) {
    return x - (vector){0};
}

INLINE vector absolute(vector x) {
    return (vector)((vector_bits)x & INT64_MAX);
}

/* The lanes whose comparison, held in VECTORS results, came out false. */
INLINE lane_mask lanes_failing(const vector_bits *passed) {
    vector_bits all = passed[0];
    EACH_VECTOR(v) {
        all &= passed[v];
    }
    int64_t every = -1;
    for (int k = 0; k < WIDTH; k++) {
        every &= all[k];
    }
    lane_mask failing = 0;
    for (int lane = 0; !every && lane < LANES; lane++) {
        failing |= (lane_mask)!passed[lane / WIDTH][lane % WIDTH] << lane;
    }
    return failing;
}

#endif
