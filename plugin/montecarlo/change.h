/* How the values of the parts change the equations: each term adds an amount of its stamp to the
 * matrix, and each drive adds to the right-hand side. All amounts are 0 at the nominal values. */
#ifndef NGTOPO_MONTECARLO_CHANGE_H
#define NGTOPO_MONTECARLO_CHANGE_H

#include "circuit/system.h"
#include "montecarlo/variation.h"
#include "solve/lanes.h"

enum law {
    PROPORTIONAL, /* x */
    RECIPROCAL,   /* 1 / x */
    MUTUAL,       /* x * sqrt(|y * z|) */
};

/* The amount is weight * (law(values) - law(nominal values)). */
struct term {
    enum law law;
    double weight;
    int part[3]; /* -1 where the value is fixed */
    double nominal[3];
};

struct drive {
    struct edge rows;
    double complex phasor;
};

struct change {
    int stamp_count, drive_count;
    struct term *terms; /* one for each stamp, then one for each drive */
    struct stamp *stamps;
    struct drive *drives;
};

static inline int change_term_count(const struct change *change) {
    return change->stamp_count + change->drive_count;
}

/* Leaves out what cannot act in this analysis, such as a capacitor in `op`. Stamps are those of
 * modified nodal analysis. False when out of memory. */
bool change_build(struct arena *arena, const struct circuit *circuit,
                  const struct variation *variation, struct change *change);

/* A copy with stamps and drives of its own. If index is not NULL, unknown i becomes index[i]. */
bool change_copy(struct arena *arena, const struct change *change, const int *index,
                 struct change *copy);

/* amounts[t] gets the amount of term t, from the values of the parts. */
void change_amounts(const struct change *change, const struct lanes *values, struct lanes *amounts);

/* The same for one term in one lane. */
double term_amount(const struct term *term, const struct lanes *values, int lane);

#endif
