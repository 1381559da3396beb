/* Splits ngspice's matrix into links, which have an impedance or an admittance, and the rest. */
#ifndef NGTOPO_FORMULATION_LINKS_H
#define NGTOPO_FORMULATION_LINKS_H

#include "formulation/assembly.h"

/* R and C have no `current`, and their own amount is an admittance. L, V, E and H have one, and
 * their amount is an impedance; their controls and couplings belong to the rest. */
struct link {
    int element;
    struct edge nodes;
    int current;
    struct amount own;
};

struct links LIST_OF(struct link);

struct survey {
    const struct circuit *circuit;
    const struct linear_system *system;
    struct links links;
    struct linear_system rest;
    bool *is_entangled; /* of each unknown: the rest has an entry in its row or its column */
};

/* With every element that can be a link. O(size of the matrix). Both give false when out of memory.
 */
bool survey_take(struct arena *arena, const struct circuit *circuit,
                 const struct linear_system *system, struct survey *survey);

/* What is left without some of the survey's links. */
bool rest_without(struct arena *arena, const struct survey *survey, const struct links *links,
                  struct linear_system *rest);

/* False if the reciprocal is no amount, or is infinite at some point of the sweep. */
bool invert_amount(const struct sweep *sweep, struct amount *amount);

static inline bool is_short(const struct link *link) {
    return link->own.constant == 0 && link->own.times_s == 0 && link->own.over_s == 0;
}

#endif
