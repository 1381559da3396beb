/* method=refactor: where the amounts land in the condensed equations. The same list lets any
 * one sample be solved afresh, with pivots of its own. */
#ifndef NGTOPO_MONTECARLO_REFACTOR_H
#define NGTOPO_MONTECARLO_REFACTOR_H

#include "montecarlo/change.h"
#include "solve/condense.h"

/* Adds the amount of `term`, times weight, to one of a point's values. In the matrix the weight
 * is G + jC, as in struct linear_system. */
struct deposit {
    int value;
    int term;
    double complex weight;
};

struct refactor {
    const struct condensed *condensed;
    struct change change; /* over the condensed unknowns; no stamp is OVER_S */
    int deposit_count;
    struct deposit *deposits;
};

/* For one thread. */
struct fresh_solver {
    const struct refactor *refactor;
    struct lu *lu;
    double complex *values;
    long double complex *x;
};

/* `change` is over the full unknowns. Both give false when out of memory. */
bool refactor_build(struct arena *arena, const struct condensed *condensed,
                    const struct change *change, struct refactor *refactor);
bool fresh_solver_init(struct arena *arena, const struct refactor *refactor,
                       struct fresh_solver *fresh);

/* Solves one lane of the parts' values, or the nominal circuit if they are NULL. */
enum lu_status fresh_solve(const struct fresh_solver *fresh, int point, const struct lanes *parts,
                           int lane);

static inline double complex fresh_response(const struct fresh_solver *fresh, struct edge output) {
    return (double complex)(fresh->x[output.from] - fresh->x[output.to]);
}

#endif
