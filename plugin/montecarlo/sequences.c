#include "montecarlo/sequences.h"

#include <stdbool.h>

#include "base/mix.h"

enum { FEISTEL_ROUNDS = 6 };

uint64_t shuffled(uint64_t index, uint64_t count, uint64_t key) {
    int half = 1;
    while (count > UINT64_C(1) << 2 * half) {
        half++;
    }
    const uint64_t mask = (UINT64_C(1) << half) - 1;
    do {
        for (uint64_t round = 0; round < FEISTEL_ROUNDS; round++) {
            const uint64_t low = index & mask;
            index = low << half | ((index >> half ^ mix(key + (round << 32) + low)) & mask);
        }
    } while (index >= count);
    return index;
}

/* Whether x has the longest possible period modulo the polynomial. */
static bool is_primitive(uint32_t polynomial, int degree) {
    uint32_t power = 1;
    uint32_t period = 0;
    do {
        power <<= 1;
        power ^= power >> degree ? polynomial : 0;
        period++;
    } while (power != 1);
    return period == (UINT32_C(1) << degree) - 1;
}

static void fill_directions(uint32_t *directions, uint32_t polynomial, int degree) {
    for (int bit = 0; bit < SOBOL_BITS; bit++) {
        if (bit < degree) {
            directions[bit] = ((uint32_t)mix((uint64_t)polynomial << 8 | (uint64_t)bit) | 1)
                              << (SOBOL_BITS - 1 - bit);
            continue;
        }
        directions[bit] = directions[bit - degree] >> degree;
        for (int k = 1; k <= degree; k++) {
            directions[bit] ^= polynomial >> (degree - k) & 1 ? directions[bit - k] : 0;
        }
    }
}

void sobol_init(struct sobol_dimension *dimensions, int count) {
    for (int bit = 0; count > 0 && bit < SOBOL_BITS; bit++) {
        dimensions[0].directions[bit] = UINT32_C(1) << (SOBOL_BITS - 1 - bit);
    }
    int found = 1;
    for (uint32_t polynomial = 3; found < count; polynomial += 2) {
        const int degree = SOBOL_BITS - 1 - __builtin_clz(polynomial);
        if (is_primitive(polynomial, degree)) {
            fill_directions(dimensions[found++].directions, polynomial, degree);
        }
    }
}

uint32_t sobol_point(const struct sobol_dimension *dimension, uint32_t index, uint64_t key) {
    uint32_t point = 0;
    for (; index; index &= index - 1) {
        point ^= dimension->directions[__builtin_ctz(index)];
    }
    /* Each bit is flipped by a hash of those above it. One hash decides a subtree of four. */
    uint32_t flips = 0;
    for (int done = 0; done < SOBOL_BITS; done += 4) {
        const uint64_t marked = UINT64_C(1) << SOBOL_BITS | point;
        const uint64_t coins = mix(key ^ marked >> (SOBOL_BITS - done));
        const uint32_t path = 16 | (point >> (SOBOL_BITS - 4 - done) & 15);
        for (int level = 4; level > 0; level--) {
            flips = flips << 1 | (uint32_t)(coins >> (path >> level) & 1);
        }
    }
    return point ^ flips;
}
