/* The normal pair of conjugate trees of K. Roebenack and G. Reissig, "Index one regularization of
 * networks using a minimum number of additional elements": the fewest resistors, in series or
 * between nodes, with which one view is regular for almost all values.
 *
 * The trees are those of the matrix's rows and of its columns, so that controlled sources take
 * part as nullors do. Each stamp is an edge of both, and costs nothing; a possible resistor costs
 * 1. The paper's complete graph is not built: by its Lemma 4 a new branch can complete any tree
 * in the one graph and any in the other, so a hub with an edge to each node stands for them all. */
#ifndef NGTOPO_INDEX_CONJUGATE_H
#define NGTOPO_INDEX_CONJUGATE_H

#include "base/parallel.h"
#include "index/addition.h"

struct completion {
    bool exists;
    int cost;
    bool
        is_lower_bound; /* not so with loops of capacitors in nodal equations, or a coupling of 1 */
};

/* Works on the regions in `scope`, or on the whole network if that is NULL. The view's network is
 * `base` with the additions, to which it appends; a wire that is chosen becomes a resistor.
 * Takes one weighted augmentation, O(V E) at worst, for each rank that the view lacks. */
bool complete_view(struct arena *arena, const struct network *base, const struct view *view,
                   const bool *scope, const struct team *team, struct additions *additions,
                   struct completion *completion, struct error *error);

#endif
