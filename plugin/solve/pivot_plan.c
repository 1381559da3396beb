#include "solve/pivot_plan.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/list.h"

struct growing_list {
    int *items;
    int count, capacity;
};

static bool make_room(struct growing_list *list, int extra) {
    if (list->items && list->capacity - list->count >= extra) {
        return true;
    }
    const long wanted = 2 * ((long)list->count + extra) + 1;
    int *items = wanted <= INT_MAX ? realloc(list->items, (size_t)wanted * sizeof *items) : NULL;
    if (items) {
        memset(items + list->count, 0, (size_t)(wanted - list->count) * sizeof *items);
        list->items = items;
        list->capacity = (int)wanted;
    }
    return items != NULL;
}

static void add_row(struct growing_list *rows, int *seen_in, int row, int step) {
    if (seen_in[row] != step + 1) {
        seen_in[row] = step + 1;
        rows->items[rows->count++] = row;
    }
}

/* Column `step` of the factors: the matrix's own rows, and what the columns of L reach from them.
 */
static void fill_column(struct pivot_plan *plan, const struct pattern *permuted, int step,
                        struct growing_list *rows, int *seen_in) {
    const int first = rows->count;
    add_row(rows, seen_in, step, step);
    for (int e = permuted->start[step]; e < permuted->start[step + 1]; e++) {
        add_row(rows, seen_in, permuted->row[e], step);
    }
    for (int i = first; i < rows->count; i++) {
        const int k = rows->items[i];
        for (int e = k < step ? plan->diagonal[k] + 1 : INT_MAX; e < plan->lu.start[k + 1]; e++) {
            add_row(rows, seen_in, rows->items[e], step);
        }
    }
    sort_ints(rows->items + first, rows->count - first);
    plan->lu.start[step + 1] = rows->count;
    plan->diagonal[step] = first;
    while (rows->items[plan->diagonal[step]] != step) {
        plan->diagonal[step]++;
    }
}

static bool find_fill(struct arena *arena, struct arena *scratch, const struct pattern *permuted,
                      struct pivot_plan *plan) {
    int *seen_in = NEW(scratch, int, plan->size);
    struct growing_list rows = {0};
    bool ok = seen_in && make_room(&rows, plan->size);
    for (int step = 0; ok && step < plan->size; step++) {
        fill_column(plan, permuted, step, &rows, seen_in);
        ok = make_room(&rows, plan->size);
    }
    plan->lu.row = rows.items;
    plan->source = NEW(arena, int, rows.count);
    return arena_defer(arena, free, rows.items) && ok && !arena->failed;
}

static bool build(struct arena *arena, struct arena *scratch, const struct pattern *pattern,
                  const struct lu *factored, struct pivot_plan *plan) {
    const int size = plan->size;
    int *unknown = NEW(scratch, int, size);
    int *step_of_row = NEW(scratch, int, size);
    struct position *at = NEW(scratch, struct position, plan->entries);
    struct position *mirrored = NEW(scratch, struct position, plan->entries);
    if (scratch->failed) {
        return false;
    }
    lu_pivots(factored, plan->equation, unknown);
    for (int step = 0; step < size; step++) {
        step_of_row[plan->equation[step]] = step;
        plan->step_of[unknown[step]] = step;
    }
    for (int column = 0; column < size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            at[e] = (struct position){step_of_row[pattern->row[e]], plan->step_of[column]};
            mirrored[e] = (struct position){at[e].column, at[e].row};
        }
    }
    struct pattern permuted;
    if (!pattern_build(scratch, size, at, plan->entries, &permuted) ||
        !pattern_build(arena, size, mirrored, plan->entries, &plan->rows) ||
        !find_fill(arena, scratch, &permuted, plan)) {
        return false;
    }
    memset(plan->source, -1, (size_t)pattern_entries(&plan->lu) * sizeof *plan->source);
    for (int e = 0; e < plan->entries; e++) {
        plan->source[pattern_find(&plan->lu, at[e].row, at[e].column)] = e;
        plan->row_source[pattern_find(&plan->rows, mirrored[e].row, mirrored[e].column)] = e;
    }
    return true;
}

bool pivot_plan_build(struct arena *arena, const struct pattern *pattern, const struct lu *factored,
                      struct pivot_plan *plan) {
    const int size = pattern->size;
    *plan = (struct pivot_plan){
        .size = size,
        .entries = pattern_entries(pattern),
        .equation = NEW(arena, int, size),
        .step_of = NEW(arena, int, size),
        .lu = {.size = size, .start = NEW(arena, int, size + 1)},
        .diagonal = NEW(arena, int, size),
        .row_source = NEW(arena, int, pattern_entries(pattern)),
    };
    struct arena scratch = {0};
    const bool ok = !arena->failed && build(arena, &scratch, pattern, factored, plan);
    arena_release(&scratch);
    return ok;
}
