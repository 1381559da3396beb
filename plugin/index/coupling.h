/* Which sets of coupled inductors cannot exist. */
#ifndef NGTOPO_INDEX_COUPLING_H
#define NGTOPO_INDEX_COUPLING_H

#include "circuit/network.h"

/* Inductors whose matrix is indefinite, though it is not without any one of them. */
struct bad_coupling {
    struct int_list branches, mutuals;
    int uncoupled[2]; /* two of the branches that no K joins, or -1 */
    double suggested; /* the coupling for those two that keeps the matrix most definite */
};

struct couplings {
    bool *is_degenerate; /* of each branch: in a set that is not known to be positive definite */
    struct LIST_OF(struct bad_coupling) bad;
    struct int_list unchecked; /* a mutual of each set that is too large to factor */
};

/* Diagonal dominance decides most sets; the rest take a dense Cholesky factorisation. */
bool couplings_check(struct arena *arena, const struct network *network,
                     struct couplings *couplings);

#endif
