/* A matrix as a sum of rank-one arcs. Its determinant is the sum, over the sets of arcs that are a
 * spanning tree both by their rows and by their columns, of the products of their weights. So no
 * term cancels another (Mayeda's two-graph method). */
#ifndef NGTOPO_SYMBOLIC_MODEL_H
#define NGTOPO_SYMBOLIC_MODEL_H

#include "graph/graph.h"
#include "symbolic/formula.h"

/* Its weight is coefficient * s^power * variable, or that divided by the variable. */
struct arc {
    struct edge rows, columns;
    long double coefficient;
    int power;    /* 0 or 1 */
    int variable; /* or NO_VARIABLE */
    bool is_inverse;
};

/* Rows and columns are 1..size, and 0 is ground. Arc 0 is the port, from the rows of the input to
 * the columns of the output: terms with it are the numerator's, and the others the denominator's.
 */
struct model {
    int size;
    struct LIST_OF(struct arc) arcs;
};

enum { PORT = 0 };

enum arc_fate { STAYS, OPENED, SHORTED }; /* its weight goes to 0, or to infinity */

/* The model with these fates (NULL: all stay), and without the arcs that are plainly in every term
 * or in none. Sets a size of -1 if the determinant vanishes. False when out of memory. */
bool model_settle(struct arena *arena, const struct model *model, const enum arc_fate *fates,
                  struct model *settled);

/* `values` are those of the formula's variables. */
static inline long double complex arc_weight(const struct arc *arc, long double complex s,
                                             const long double complex *values) {
    const long double value = arc->variable == NO_VARIABLE ? 1 : creall(values[arc->variable]);
    return arc->coefficient * (arc->is_inverse ? 1 / value : value) * (arc->power ? s : 1);
}

static inline struct edge arc_side(const struct arc *arc, int side) {
    return side ? arc->columns : arc->rows;
}

#endif
