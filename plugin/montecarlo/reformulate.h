/* Rewrites the fixed part of the circuit over loops or cuts, before it is eliminated. */
#ifndef NGTOPO_MONTECARLO_REFORMULATE_H
#define NGTOPO_MONTECARLO_REFORMULATE_H

#include "montecarlo/solver.h"

/* The circuit holds names of unknowns only. */
struct reformulation {
    enum form_kind kind;
    struct circuit circuit;
    struct linear_system system;
    const int *index; /* where each pinned unknown is now; NULL if nothing has moved */
};

/* Every unknown in `is_pinned` keeps a place; nodes that a short joins may share one. A form that
 * loses digits is passed over, even if it was asked for. */
bool reformulate(struct arena *arena, const struct solver_request *request, const bool *is_pinned,
                 struct reformulation *result, struct error *error);

#endif
