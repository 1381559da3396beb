/* Searches that move from a basis to its neighbours. None leaves sigma higher than it found it,
 * and each stops when the basis has no work left. */
#ifndef NGTOPO_BASIS_DESCENT_H
#define NGTOPO_BASIS_DESCENT_H

#include "basis/basis.h"

/* The paper's row-length minimisation, in passes from the longest row to the shortest. `trace` is
 * NULL, or gets sigma after each move. */
void shorten_rows(struct basis *basis, struct int_list *trace);

/* The paper's nearest neighbour algorithm. It searches a plateau over all rows of a small basis,
 * and around one row at a time in a large one. */
void descend_to_nearest(struct basis *basis);

/* Simulated annealing over the same moves, with a fixed seed. It leaves local optima. */
void anneal(struct basis *basis);

enum { MOST_ROWS_EXHAUSTED = 6 };

/* The true optimum, by branch and bound over all bases. */
void exhaust(struct basis *basis);

#endif
