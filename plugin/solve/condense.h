/* Eliminates what is fixed, once for each point of a sweep. */
#ifndef NGTOPO_SOLVE_CONDENSE_H
#define NGTOPO_SOLVE_CONDENSE_H

#include "base/parallel.h"
#include "circuit/output.h"
#include "circuit/system.h"
#include "solve/lu.h"

struct condense_request {
    const struct circuit *circuit; /* for the names in messages */
    const struct linear_system *system;
    const bool *must_keep; /* every unknown that a stamp, a varied source or an output touches */
    const struct output *outputs;
    int output_count;

    /* What will change, with the amounts and the right-hand side of one typical sample. */
    const struct stamp *stamps;
    const double *typical_amounts;
    int stamp_count;
    const double complex *typical_rhs;
};

/* The equations of the kept unknowns alone. Ground is still unknown 0. */
struct condensed {
    struct sweep sweep;
    const int *index; /* where each kept unknown of the full system is now */
    struct pattern pattern;
    const struct lu_order *order;
    double complex *values; /* for each point: the matrix's entries, then the right-hand side */
};

/* The typical sample is put back into the full equations at every point. Where elimination lost
 * accuracy, as when it turns a tiny inductor into a huge admittance, more unknowns are kept.
 * Fails with ERROR_CIRCUIT if the nominal circuit is singular, or so nearly that rounding decides
 * an output. Costs a factorisation per point, and a solve per kept neighbour of the interior. */
bool condense(struct arena *arena, const struct condense_request *request, const struct team *team,
              struct condensed *condensed, struct error *error);

/* The length of one point's values. */
static inline int condensed_length(const struct condensed *condensed) {
    return pattern_entries(&condensed->pattern) + condensed->pattern.size;
}

static inline double complex *condensed_at(const struct condensed *condensed, int point) {
    return condensed->values + (long)point * condensed_length(condensed);
}

static inline struct edge condensed_edge(const struct condensed *condensed, struct edge edge) {
    return (struct edge){condensed->index[edge.from], condensed->index[edge.to]};
}

#endif
