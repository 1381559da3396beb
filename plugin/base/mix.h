/* Scrambles 64 bits, for hashing and for choices that must look random but repeat. */
#ifndef NGTOPO_BASE_MIX_H
#define NGTOPO_BASE_MIX_H

#include <stdint.h>

/* One step of SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t mix(uint64_t z) {
    z += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

#endif
