/* Signs that make each row a real circulation, or a real cut. Rows that are independent modulo 2
 * stay independent, as an odd determinant is not zero. */
#ifndef NGTOPO_BASIS_ORIENT_H
#define NGTOPO_BASIS_ORIENT_H

#include "basis/basis.h"
#include "graph/forest.h"

/* Sparse columns of signs. Column j is steps[start[j]..start[j + 1] - 1], by ascending row, and a
 * step's `edge` is its row. */
struct signs {
    int *start;
    struct step *steps;
};

/* A column for each edge. A cut's sign is the potential of an edge's `from` less that of its `to`,
 * with 1 on the side away from the root of `forest`, which spans the graph. O(n log n) in the
 * rows' length. False when out of memory. */
bool basis_orient(struct arena *arena, const struct basis *basis, const struct forest *forest,
                  struct signs *signs);

#endif
