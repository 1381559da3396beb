/* Two ways to drop what matters least at the circuit's values, while the quotient stays within a
 * relative error of the reference. */
#ifndef NGTOPO_SYMBOLIC_DOMINANT_H
#define NGTOPO_SYMBOLIC_DOMINANT_H

#include "symbolic/polynomial.h"
#include "symbolic/reference.h"

struct move {
    int arc;
    enum arc_fate fate;
    double error; /* after it, and all before it */
};

struct moves LIST_OF(struct move);

/* Before expanding: opens or shorts arcs of a settled model, the most harmless first. Works on the
 * dense inverse at each point, and finds no move in a model that is too large for that. */
bool find_moves(struct arena *arena, const struct model *model, const long double complex *values,
                const struct reference *reference, double most_error, const struct team *team,
                struct moves *moves, struct error *error);

/* After expanding: takes terms out, the smallest first. False when out of memory. */
bool drop_terms(const struct alphabet *alphabet, const long double complex *values,
                const struct reference *reference, double most_error,
                struct polynomial *polynomial);

#endif
