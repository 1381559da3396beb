/* Simplification before generation. */
#include <math.h>

#include "symbolic/dominant.h"

enum { LARGEST_SIZE = 160 };

/* Below this, a move would make the matrix singular but for rounding. */
static const long double least_pivot = 1e-11L;

typedef long double complex number;

/* Row 0 and column 0 stay zero, for ground. */
struct inverse {
    long side;
    number *entries; /* [column of the model][its row] */
    number s;
};

struct pruning {
    const struct model *model;
    const number *values;
    const struct reference *reference;
    struct inverse *inverses;
    number *line, *other_line;
};

static number across(const struct inverse *inverse, struct edge columns, struct edge rows) {
    const number *from = inverse->entries + columns.from * inverse->side;
    const number *to = inverse->entries + columns.to * inverse->side;
    return from[rows.from] - from[rows.to] - to[rows.from] + to[rows.to];
}

static long double rough(number z) {
    return fabsl(creall(z)) + fabsl(cimagl(z));
}

static void swap_lines(number *a, number *b, long count) {
    for (long j = 0; j < count; j++) {
        const number held = a[j];
        a[j] = b[j];
        b[j] = held;
    }
}

/* Gauss-Jordan with partial pivoting. It uses the matrix up. */
static void invert(number *matrix, long side, number *inverse) {
    for (long k = 1; k < side; k++) {
        inverse[k * side + k] = 1;
    }
    for (long k = 1; k < side; k++) {
        long pivot = k;
        for (long i = k + 1; i < side; i++) {
            pivot = rough(matrix[i * side + k]) > rough(matrix[pivot * side + k]) ? i : pivot;
        }
        swap_lines(matrix + k * side, matrix + pivot * side, side);
        swap_lines(inverse + k * side, inverse + pivot * side, side);
        const number scale = 1 / matrix[k * side + k];
        for (long j = 1; j < side; j++) {
            matrix[k * side + j] *= scale;
            inverse[k * side + j] *= scale;
        }
        for (long i = 1; i < side; i++) {
            const number factor = i == k ? 0 : matrix[i * side + k];
            for (long j = 1; factor != 0 && j < side; j++) {
                matrix[i * side + j] -= factor * matrix[k * side + j];
                inverse[i * side + j] -= factor * inverse[k * side + j];
            }
        }
    }
}

static bool prepare(struct arena *arena, const struct pruning *pruning, int point) {
    const long side = pruning->model->size + 1;
    struct arena scratch = {0};
    struct inverse *inverse = &pruning->inverses[point];
    *inverse = (struct inverse){side, NEW(arena, number, side * side),
                                pruning->reference->items[point].omega * I};
    number *matrix = inverse->entries ? NEW(&scratch, number, side * side) : NULL;
    for (int a = PORT + 1; matrix && a < pruning->model->arcs.count; a++) {
        const struct arc *arc = &pruning->model->arcs.items[a];
        struct stamp_entry entries[4];
        for (int e = stamp_entries(&(struct stamp){arc->rows, arc->columns, STATIC}, entries) - 1;
             e >= 0; e--) {
            matrix[entries[e].position.row * side + entries[e].position.column] +=
                entries[e].sign * arc_weight(arc, inverse->s, pruning->values);
        }
    }
    const bool ok = matrix != NULL;
    if (ok) {
        invert(matrix, side, inverse->entries);
    }
    arena_release(&scratch);
    return ok;
}

/* The factor of Sherman and Morrison's correction; NaN if the move is impossible. */
static number correction(const struct pruning *pruning, const struct inverse *inverse,
                         struct move move) {
    const struct arc *arc = &pruning->model->arcs.items[move.arc];
    const number weight = arc_weight(arc, inverse->s, pruning->values);
    const number pivot = weight * across(inverse, arc->columns, arc->rows) - (move.fate == OPENED);
    return rough(pivot) > least_pivot ? weight / pivot : (long double)NAN;
}

/* It stops early at `enough`. */
static double error_after(const struct pruning *pruning, struct move move, double enough) {
    const struct arc *port = &pruning->model->arcs.items[PORT];
    const struct arc *arc = &pruning->model->arcs.items[move.arc];
    double error = 0;
    for (int p = 0; p < pruning->reference->count && error <= enough; p++) {
        const struct inverse *inverse = &pruning->inverses[p];
        const number value = across(inverse, port->columns, port->rows) -
                             correction(pruning, inverse, move) *
                                 across(inverse, port->columns, arc->rows) *
                                 across(inverse, arc->columns, port->rows);
        error =
            fmax(error, difference_at(&pruning->reference->items[p], port->coefficient * value));
    }
    return error;
}

static void apply(const struct pruning *pruning, const struct inverse *inverse, struct move move) {
    const struct arc *arc = &pruning->model->arcs.items[move.arc];
    const number factor = correction(pruning, inverse, move);
    for (int i = 1; i < inverse->side; i++) {
        pruning->line[i] = factor * across(inverse, (struct edge){i, 0}, arc->rows);
        pruning->other_line[i] = across(inverse, arc->columns, (struct edge){i, 0});
    }
    for (long i = 1; i < inverse->side; i++) {
        for (long j = 1; pruning->line[i] != 0 && j < inverse->side; j++) {
            inverse->entries[i * inverse->side + j] -= pruning->line[i] * pruning->other_line[j];
        }
    }
}

/* With an arc of PORT if there is none. */
static struct move best_move(const struct pruning *pruning, const bool *has_moved,
                             double most_error) {
    struct move best = {PORT, STAYS, most_error};
    for (enum arc_fate fate = OPENED; fate <= SHORTED; fate++) {
        for (int a = PORT + 1; a < pruning->model->arcs.count; a++) {
            struct move move = {a, fate, INFINITY};
            move.error = has_moved[a] ? move.error : error_after(pruning, move, best.error);
            best = move.error < best.error ? move : best;
        }
    }
    return best;
}

bool find_moves(struct arena *arena, const struct model *model, const long double complex *values,
                const struct reference *reference, double most_error, const struct team *team,
                struct moves *moves, struct error *error) {
    *moves = (struct moves){0};
    if (model->size > LARGEST_SIZE) {
        return true;
    }
    struct arena scratch = {0};
    const struct pruning pruning = {model,
                                    values,
                                    reference,
                                    NEW(&scratch, struct inverse, reference->count),
                                    NEW(&scratch, number, model->size + 1),
                                    NEW(&scratch, number, model->size + 1)};
    bool *has_moved = NEW(&scratch, bool, model->arcs.count);
    bool ok = !scratch.failed || FAIL_MEMORY(error);
    for (int p = 0; ok && p < reference->count; p++) {
        ok = (prepare(&scratch, &pruning, p) || FAIL_MEMORY(error)) && team_poll(team, error);
    }
    for (struct move move; ok && (move = best_move(&pruning, has_moved, most_error)).arc != PORT;) {
        for (int p = 0; p < reference->count; p++) {
            apply(&pruning, &pruning.inverses[p], move);
        }
        has_moved[move.arc] = true;
        APPEND(arena, *moves, move);
        ok = (!arena->failed || FAIL_MEMORY(error)) && team_poll(team, error);
    }
    arena_release(&scratch);
    return ok;
}
