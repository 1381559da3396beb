/* A network is solvable at DC, at other frequencies, and has index 1 at most, if the resistive
 * network that it becomes in the matching view has one solution. */
#ifndef NGTOPO_INDEX_VIEW_H
#define NGTOPO_INDEX_VIEW_H

#include "index/regions.h"

enum view_kind {
    AT_ANY_FREQUENCY, /* capacitors and inductors conduct */
    AT_DC,            /* capacitors are open, and inductors short */
    AT_AN_INSTANT,    /* capacitors keep their voltage, and inductors their current */
};

enum role {
    ABSENT,
    OPEN,
    CONDUCTS,
    HOLDS, /* its voltage, so it must not close a loop of such branches */
    TIES,  /* the same, but a loop of these alone is harmless: a capacitor in nodal equations */
    NULLS, /* a norator */
};

struct view {
    const struct regions *regions;
    enum view_kind kind;
    bool is_strict; /* branch equations instead of nodal ones */
    bool ignores_leaks;

    /* Faults that are known already are mended, so that they hide no others. */
    bool *is_grounded; /* of each node: it has a resistor to ground */
    bool *is_loosened; /* of each branch: it has a resistor in series */
};

/* With the mends of `earlier`, or with none if that is NULL. False when out of memory. */
bool view_init(struct arena *arena, const struct regions *regions, enum view_kind kind,
               bool is_strict, const struct view *earlier, struct view *view);

enum role role_of(const struct view *view, int index);

/* Whether this unknown is one in the view. At an instant an inductor's current is given. */
bool view_has(const struct view *view, int unknown);

#endif
