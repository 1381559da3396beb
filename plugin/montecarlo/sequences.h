/* Even ways to spread samples over (0, 1). */
#ifndef NGTOPO_MONTECARLO_SEQUENCES_H
#define NGTOPO_MONTECARLO_SEQUENCES_H

#include <stdint.h>

enum { SOBOL_BITS = 32, MOST_SOBOL_DIMENSIONS = 1111 };

/* Where a shuffle of 0..count-1, chosen by the key, puts an index. It needs no memory: a Feistel
 * network is applied until the result is in range. */
uint64_t shuffled(uint64_t index, uint64_t count, uint64_t key);

struct sobol_dimension {
    uint32_t directions[SOBOL_BITS];
};

/* Sobol's direction numbers, from the primitive polynomials in order and fixed pseudo-random odd
 * starting values. */
void sobol_init(struct sobol_dimension *dimensions, int count);

/* A point's coordinate times 2^32, under a nested scramble that the key chooses (Owen's). */
uint32_t sobol_point(const struct sobol_dimension *dimension, uint32_t index, uint64_t key);

#endif
