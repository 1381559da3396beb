/* The network function that ngspice's own matrix gives, to hold a formula against. */
#ifndef NGTOPO_SYMBOLIC_REFERENCE_H
#define NGTOPO_SYMBOLIC_REFERENCE_H

#include "base/parallel.h"
#include "circuit/system.h"
#include "symbolic/model.h"

struct reading_point {
    double omega;
    long double complex value;
    double doubt; /* what the rounding of the matrix may have done to it */
};

struct reference LIST_OF(struct reading_point);

/* At each point of the system's sweep at which it is regular; fails if there is none. Costs a
 * factorisation a point. */
bool reference_take(struct arena *arena, const struct linear_system *system, const struct arc *port,
                    const struct team *team, struct reference *reference, struct error *error);

/* Adds points wherever the function bends between them, and so walks into each resonance. It does
 * nothing for a system with tabled entries. */
bool reference_refine(struct arena *arena, const struct linear_system *system,
                      const struct arc *port, const struct team *team, struct reference *reference,
                      struct error *error);

/* Relative to the reference, and beyond its doubt. Infinite for NaN. */
double difference_at(const struct reading_point *point, long double complex value);

/* The largest difference of N / D, the formula's last two steps. False when out of memory. */
bool reference_compare(const struct reference *reference, const struct formula *formula,
                       double *difference, double *hertz);

/* The points between which the function moves little. */
struct reference reference_thinned(struct arena *arena, const struct reference *reference,
                                   int most);

#endif
