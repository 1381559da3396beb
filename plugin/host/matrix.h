/* Inside host/: a circuit's matrix, whether Sparse or KLU holds it. */
#ifndef NGTOPO_HOST_MATRIX_H
#define NGTOPO_HOST_MATRIX_H

#include "base/list.h"
#include "circuit/system.h"
#include "host/offsets.h"

struct cell {
    struct position position;
    double *real, *imaginary; /* the latter is NULL while KLU's matrix is real */
};

struct cells LIST_OF(struct cell);

static inline double complex cell_read(const struct cell *cell) {
    return CMPLX(*cell->real, cell->imaginary ? *cell->imaginary : 0);
}

static inline void cell_clear(const struct cell *cell) {
    *cell->real = 0;
    if (cell->imaginary) {
        *cell->imaginary = 0;
    }
}

/* Whether there is a matrix, of the kind that layout.h describes. */
bool has_matrix(const struct ng_circuit *ng);

/* The last unknown that the matrix has. ngspice's vectors go at least that far. */
int highest_unknown(const struct ng_circuit *ng);

/* Column by column. False when out of memory. */
bool list_cells(struct arena *arena, const struct ng_circuit *ng, struct cells *cells);

/* Adds the resistors of option rshunt. */
void load_shunts(const struct ng_circuit *ng);

/* Says whether the task has `option klu`, and sets that. */
bool exchange_klu_option(struct ng_task *task, bool uses_klu);

#endif
