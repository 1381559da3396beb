#include "host/matrix.h"

enum { FIRST_WRAPPING_RELEASE = 42 };

static const struct ng_klu_matrix *klu_of(const struct ng_circuit *ng) {
    const struct ng_wrapped_matrix *wrapped = NG(ng, matrix);
    return ng_offsets.build.has_klu && wrapped->uses_klu ? wrapped->klu : NULL;
}

static const struct ng_matrix *sparse_of(const struct ng_circuit *ng) {
    const struct ng_wrapped_matrix *wrapped = NG(ng, matrix);
    return ng_offsets.build.release >= FIRST_WRAPPING_RELEASE ? wrapped->sparse : NG(ng, matrix);
}

bool has_matrix(const struct ng_circuit *ng) {
    return NG(ng, matrix) &&
           (klu_of(ng) || (sparse_of(ng) && sparse_of(ng)->signature == NG_MATRIX_SIGNATURE));
}

int highest_unknown(const struct ng_circuit *ng) {
    return klu_of(ng) ? (int)klu_of(ng)->size : sparse_of(ng)->highest_unknown;
}

static void list_klu_cells(struct arena *arena, const struct ng_klu_matrix *matrix,
                           struct cells *cells) {
    for (int column = 0; column < (int)matrix->size; column++) {
        for (long k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
            double *real =
                matrix->is_complex ? &matrix->complex_values[2 * k] : &matrix->real_values[k];
            APPEND(arena, *cells,
                   (struct cell){{matrix->row[k] + 1, column + 1},
                                 real,
                                 matrix->is_complex ? real + 1 : NULL});
        }
    }
}

static void list_sparse_cells(struct arena *arena, const struct ng_matrix *matrix,
                              struct cells *cells) {
    for (int column = 1; column <= matrix->size; column++) {
        for (struct ng_cell *cell = matrix->first_in_column[column]; cell;
             cell = cell->next_in_column) {
            const struct position position = {matrix->unknown_of_row[cell->row],
                                              matrix->unknown_of_column[column]};
            APPEND(arena, *cells, (struct cell){position, &cell->real, &cell->imaginary});
        }
    }
}

bool list_cells(struct arena *arena, const struct ng_circuit *ng, struct cells *cells) {
    *cells = (struct cells){0};
    if (klu_of(ng)) {
        list_klu_cells(arena, klu_of(ng), cells);
    } else {
        list_sparse_cells(arena, sparse_of(ng), cells);
    }
    return !arena->failed;
}

void load_shunts(const struct ng_circuit *ng) {
    const struct ng_extras *extras = NG(ng, extras);
    for (int i = 0; extras->has_shunts && i < extras->shunt_count; i++) {
        *extras->shunt_cells[i] += extras->shunt_conductance;
    }
}

bool exchange_klu_option(struct ng_task *task, bool uses_klu) {
    if (!ng_offsets.build.has_klu) {
        return false;
    }
    /* A bit field has no offset of its own. */
    struct {
        unsigned uses_klu : 1;
    } *option = (void *)(&NG(task, epsmin) + 1);
    const bool before = option->uses_klu;
    option->uses_klu = uses_klu;
    return before;
}
