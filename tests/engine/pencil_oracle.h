/* The index of a network's equations by dense elimination modulo a prime of its own. It shares no
 * code and no reasoning with the engine. */
#ifndef NGTOPO_TESTS_PENCIL_ORACLE_H
#define NGTOPO_TESTS_PENCIL_ORACLE_H

#include "circuit/network.h"

struct verdict {
    int index, complexity; /* -1 if singular at every frequency */
    bool has_operating_point;
};

/* Values must be ANY_VALUE or multiples of 1/16, or the reciprocals of such for a resistance.
 * Coupled inductances must be squares. Strict equations
 * give each capacitor's voltage an unknown of its own. */
struct verdict judge_pencil(const struct network *network, bool is_strict);

#endif
