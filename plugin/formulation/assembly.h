/* Sums contributions into a linear system. Failures only set scratch.failed. */
#ifndef NGTOPO_FORMULATION_ASSEMBLY_H
#define NGTOPO_FORMULATION_ASSEMBLY_H

#include "base/list.h"
#include "circuit/system.h"
#include "graph/forest.h"

/* constant + times_s * s + over_s / s, or else a tabled entry of the source system. */
struct amount {
    double constant, times_s, over_s;
    int table; /* its number there, plus 1; the constant is then its factor */
};

static inline double complex amount_at(const struct amount *amount, double omega, double period) {
    return CMPLX(amount->constant, amount->times_s * omega - amount->over_s * period);
}

/* A signed sum of unknowns: each step's `edge` plus `offset`. */
struct combination {
    const struct step *steps;
    int count, offset;
};

/* Start from zeros and a source. */
struct assembly {
    const struct linear_system *source;
    struct arena scratch;
    struct LIST_OF(struct position) positions;
    struct LIST_OF(struct amount) amounts;
    struct sum *sums; /* of the source's entries, after assembly_take_source() */
    int tabled_count;
};

void assembly_add_source(struct assembly *assembly);

/* The same, as the first step. All that is added must then fall on the source's entries, which
 * takes no list and no sorting. */
void assembly_take_source(struct assembly *assembly);

/* One unknown, or none if that is not above ground. */
struct combination only(int unknown);

/* Adds sign * amount * rows * columns^T. */
void assembly_add(struct assembly *assembly, struct combination rows, struct combination columns,
                  struct amount amount, int sign);

/* The amount of each entry of a system. NULL when out of memory. */
struct amount *amounts_of(struct arena *arena, const struct linear_system *system);

/* Frees the scratch. Sums that cancel to within rounding are dropped. The right-hand side is
 * zero. False when out of memory. */
bool assembly_finish(struct arena *arena, struct assembly *assembly, int size,
                     struct linear_system *system);

#endif
