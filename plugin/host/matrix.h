/* Inside host/: a circuit's matrix, whether Sparse or KLU holds it. */
#ifndef NGTOPO_HOST_MATRIX_H
#define NGTOPO_HOST_MATRIX_H

#include "base/list.h"
#include "circuit/pattern.h"
#include "host/offsets.h"

struct cell {
    struct position position;
    double *real, *imaginary; /* the latter is NULL while KLU's matrix is real */
};

struct cells LIST_OF(struct cell);

/* Whether there is a matrix, of the kind that layout.h describes. */
bool has_matrix(const struct ng_circuit *ng);

/* The last unknown that the matrix has. ngspice's vectors go at least that far. */
int highest_unknown(const struct ng_circuit *ng);

/* Column by column. False when out of memory. */
bool list_cells(struct arena *arena, const struct ng_circuit *ng, struct cells *cells);

/* Says whether the task has `option klu`, and sets that. */
bool exchange_klu_option(struct ng_task *task, bool uses_klu);

#endif
