/* The null space of a sparse square matrix, in exact arithmetic. */
#ifndef NGTOPO_INDEX_KERNEL_H
#define NGTOPO_INDEX_KERNEL_H

#include "base/modular.h"
#include "base/parallel.h"
#include "circuit/pattern.h"

struct exact_matrix {
    int size, count;
    struct position *positions; /* they may repeat */
    residue *values;
};

struct kernel {
    int dimension;
    bool *support; /* where some null vector is not zero */
};

/* Gaussian elimination, row by row, in KLU's block triangular and fill-reducing order. It costs
 * about one sparse LU. With `of_rows` the vectors are the combinations of rows that vanish. */
bool kernel_find(struct arena *arena, const struct exact_matrix *matrix, bool of_rows,
                 const struct team *team, struct kernel *kernel, struct error *error);

#endif
