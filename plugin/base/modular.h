/* Exact arithmetic modulo the prime 2^61 - 1. A determinant that is not zero becomes zero here
 * only if the prime happens to divide it. */
#ifndef NGTOPO_BASE_MODULAR_H
#define NGTOPO_BASE_MODULAR_H

#include <stdint.h>

typedef uint64_t residue;

#define MODULUS ((UINT64_C(1) << 61) - 1)

static inline residue residue_add(residue a, residue b) {
    return a + b >= MODULUS ? a + b - MODULUS : a + b;
}

static inline residue residue_negate(residue a) {
    return a ? MODULUS - a : 0;
}

static inline residue residue_multiply(residue a, residue b) {
    const unsigned __int128 product = (unsigned __int128)a * b;
    return residue_add((uint64_t)product & MODULUS, (uint64_t)(product >> 61));
}

residue residue_invert(residue a);

/* The number that a finite double was meant to be: a short decimal or a small fraction if one is
 * within rounding, so that 10 * 0.1 and 3 * (1/3) are 1. Otherwise its first 15 digits. */
residue residue_of(double value);

/* Not zero, and the same for the same key. */
residue residue_arbitrary(uint64_t key);

#endif
