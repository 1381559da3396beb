#include "index/kernel.h"

#include <klu.h>

#include "base/list.h"

/* Columns are numbered by their place in KLU's order. Other states are steps. */
enum { FREE = -1, KNOWN_ZERO = -2, ROWS_BETWEEN_POLLS = 1024 };

struct item {
    int column;
    residue value;
};

/* x[column] is the sum of value * x over its items. */
struct pivot {
    int column, begin, end;
};

struct elimination {
    struct arena arena;
    struct pattern rows; /* each of its columns is one of our rows */
    residue *values;
    klu_symbolic *order;
    int *place, *state;

    int step_count;
    struct pivot *pivots;
    struct LIST_OF(struct item) items;

    residue *x; /* the row in hand */
    bool *is_touched;
    int touched_count, heap_count;
    int *touched, *heap; /* its columns, and the steps that it still needs, earliest first */
};

static void release_order(void *order) {
    klu_common common;
    klu_defaults(&common);
    klu_free_symbolic((klu_symbolic **)&order, &common);
}

static bool prepare(struct elimination *work, const struct exact_matrix *matrix, bool of_rows) {
    struct arena *arena = &work->arena;
    const int size = matrix->size;
    struct position *positions = NEW(arena, struct position, matrix->count);
    for (int e = 0; positions && e < matrix->count; e++) {
        const struct position at = matrix->positions[e];
        positions[e] = of_rows ? at : (struct position){at.column, at.row};
    }
    work->values = NEW(arena, residue, matrix->count);
    work->place = NEW(arena, int, size);
    work->state = NEW(arena, int, size);
    work->pivots = NEW(arena, struct pivot, size);
    work->x = NEW(arena, residue, size);
    work->is_touched = NEW(arena, bool, size);
    work->touched = NEW(arena, int, size);
    work->heap = NEW(arena, int, size + 1);
    if (!positions || !pattern_build(arena, size, positions, matrix->count, &work->rows)) {
        return false;
    }
    for (int e = 0; e < matrix->count; e++) {
        residue *sum =
            &work->values[pattern_find(&work->rows, positions[e].row, positions[e].column)];
        *sum = residue_add(*sum, matrix->values[e]);
    }
    klu_common common;
    klu_defaults(&common);
    work->order = klu_analyze(size, work->rows.start, work->rows.row, &common);
    if (!work->order || !arena_defer(arena, release_order, work->order)) {
        return false;
    }
    for (int k = 0; k < size; k++) {
        work->place[work->order->P[k]] = k;
        work->state[k] = FREE;
    }
    return true;
}

static void heap_push(struct elimination *work, int step) {
    int at = ++work->heap_count;
    for (; at > 1 && work->heap[at / 2] > step; at /= 2) {
        work->heap[at] = work->heap[at / 2];
    }
    work->heap[at] = step;
}

static int heap_pop(struct elimination *work) {
    int *heap = work->heap;
    const int first = heap[1];
    const int last = heap[work->heap_count--];
    int at = 1;
    for (int child = 2; child <= work->heap_count; at = child, child *= 2) {
        child += child < work->heap_count && heap[child + 1] < heap[child];
        if (heap[child] >= last) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static inline void accumulate(struct elimination *work, int column, residue value) {
    if (!work->is_touched[column]) {
        work->is_touched[column] = true;
        work->touched[work->touched_count++] = column;
        if (work->state[column] >= 0) {
            heap_push(work, work->state[column]);
        }
    }
    work->x[column] = residue_add(work->x[column], value);
}

static void substitute(struct elimination *work, int row) {
    for (int e = work->rows.start[row]; e < work->rows.start[row + 1]; e++) {
        accumulate(work, work->place[work->rows.row[e]], work->values[e]);
    }
    while (work->heap_count > 0) {
        const struct pivot pivot = work->pivots[heap_pop(work)];
        const residue factor = work->x[pivot.column];
        const struct item *items = work->items.items;
        for (int i = pivot.begin; factor != 0 && i < pivot.end; i++) {
            accumulate(work, items[i].column, residue_multiply(factor, items[i].value));
        }
    }
}

/* The diagonal if possible, then the earliest column of this block, then one left over. */
static int choose_column(const struct elimination *work, int diagonal, int block_begin,
                         int *count) {
    int best = -1;
    long best_rank = 0;
    for (int i = 0; i < work->touched_count; i++) {
        const int column = work->touched[i];
        const long rank = column == diagonal      ? -1
                          : column >= block_begin ? column
                                                  : 2L * work->rows.size - column;
        if (work->state[column] == FREE && work->x[column] != 0) {
            ++*count;
            if (best < 0 || rank < best_rank) {
                best = column;
                best_rank = rank;
            }
        }
    }
    return best;
}

static void eliminate_row(struct elimination *work, int k, int block_begin) {
    substitute(work, work->order->Q[k]);
    int count = 0;
    const int column = choose_column(work, k, block_begin, &count);
    const residue factor = count > 1 ? residue_negate(residue_invert(work->x[column])) : 0;
    const int begin = work->items.count;
    for (int i = 0; i < work->touched_count; i++) {
        const int other = work->touched[i];
        if (other != column && work->state[other] == FREE && work->x[other] != 0) {
            APPEND(&work->arena, work->items,
                   (struct item){other, residue_multiply(factor, work->x[other])});
        }
        work->x[other] = 0;
        work->is_touched[other] = false;
    }
    work->touched_count = 0;
    if (column >= 0) {
        work->state[column] = work->step_count;
        work->pivots[work->step_count++] = (struct pivot){column, begin, work->items.count};
    }
}

/* What a finished block forces to zero need not be substituted again. */
static void forget_zeros(struct elimination *work, int first_step) {
    for (int step = work->step_count - 1; step >= first_step; step--) {
        struct pivot *pivot = &work->pivots[step];
        int end = pivot->begin;
        for (int i = pivot->begin; i < pivot->end; i++) {
            if (work->state[work->items.items[i].column] != KNOWN_ZERO) {
                work->items.items[end++] = work->items.items[i];
            }
        }
        if (pivot->end == work->items.count) {
            work->items.count = end;
        }
        pivot->end = end;
        if (end == pivot->begin) {
            work->state[pivot->column] = KNOWN_ZERO;
        }
    }
}

static bool eliminate(struct elimination *work, const struct team *team, struct error *error) {
    for (int block = 0; block < work->order->nblocks; block++) {
        const int first_step = work->step_count;
        for (int k = work->order->R[block]; k < work->order->R[block + 1]; k++) {
            if (k % ROWS_BETWEEN_POLLS == 0 && !team_poll(team, error)) {
                return false;
            }
            eliminate_row(work, k, work->order->R[block]);
            if (work->arena.failed) {
                return FAIL_MEMORY(error);
            }
        }
        forget_zeros(work, first_step);
    }
    return true;
}

/* One arbitrary null vector has the support of them all. */
static void find_support(struct elimination *work, bool *support) {
    for (int k = 0; k < work->rows.size; k++) {
        work->x[k] = work->state[k] == FREE ? residue_arbitrary(~(uint64_t)k) : 0;
    }
    for (int step = work->step_count - 1; step >= 0; step--) {
        const struct pivot pivot = work->pivots[step];
        for (int i = pivot.begin; i < pivot.end; i++) {
            const struct item item = work->items.items[i];
            work->x[pivot.column] = residue_add(work->x[pivot.column],
                                                residue_multiply(item.value, work->x[item.column]));
        }
    }
    for (int i = 0; i < work->rows.size; i++) {
        support[i] = work->x[work->place[i]] != 0;
    }
}

bool kernel_find(struct arena *arena, const struct exact_matrix *matrix, bool of_rows,
                 const struct team *team, struct kernel *kernel, struct error *error) {
    *kernel = (struct kernel){0, NEW(arena, bool, matrix->size)};
    if (!kernel->support || matrix->size == 0) {
        return kernel->support || FAIL_MEMORY(error);
    }
    struct elimination work = {0};
    const bool ok =
        (prepare(&work, matrix, of_rows) || FAIL_MEMORY(error)) && eliminate(&work, team, error);
    if (ok) {
        kernel->dimension = matrix->size - work.step_count;
        find_support(&work, kernel->support);
    }
    arena_release(&work.arena);
    return ok;
}
