#include "solve/schur.h"

#include <string.h>

/* KLU solves for four right-hand sides in one pass over its factors. */
enum { SLOTS_AT_ONCE = 4 };

bool schur_init(struct arena *arena, const struct pattern *pattern,
                const struct partition *partition, const struct lu_order *interior_order,
                struct schur *schur) {
    *schur = (struct schur){
        .partition = partition,
        .size = pattern->size,
        .values = NEW(arena, double complex, pattern_entries(pattern)),
        .interior_values = NEW(arena, double complex, partition->interior.count),
        .interior = lu_new(arena, interior_order),
        .columns = NEW(arena, double complex, (long)SLOTS_AT_ONCE * partition->interior_count),
        .kept_x = NEW(arena, double complex, partition->kept_count),
    };
    return !arena->failed;
}

static void subtract_slots(struct schur *schur, int first, int count, double complex *kept_values) {
    const struct partition *partition = schur->partition;
    const long height = partition->interior_count;
    memset(schur->columns, 0, (size_t)(count * height) * sizeof *schur->columns);
    for (int e = 0; e < partition->into_interior.count; e++) {
        const struct block_entry *entry = &partition->into_interior.entries[e];
        const int k = partition->slot_of[e] - first;
        if (k >= 0 && k < count) {
            schur->columns[k * height + entry->row] = schur->values[entry->entry];
        }
    }
    lu_solve(schur->interior, schur->columns, count);
    for (int e = 0; e < partition->into_kept.count; e++) {
        const struct block_entry *entry = &partition->into_kept.entries[e];
        const int *slots = &partition->slot_start[partition->region[entry->column]];
        for (int k = 0; k < count && slots[0] + first + k < slots[1]; k++) {
            const int column = partition->slot_column[slots[0] + first + k];
            kept_values[pattern_find(&partition->kept_pattern, entry->row, column)] -=
                schur->values[entry->entry] * schur->columns[k * height + entry->column];
        }
    }
}

enum lu_status schur_eliminate(struct schur *schur, bool try_last_pivots,
                               double complex *kept_values) {
    const struct partition *partition = schur->partition;
    for (int e = 0; e < partition->interior.count; e++) {
        schur->interior_values[e] = schur->values[partition->interior.entries[e].entry];
    }
    const enum lu_status status =
        (try_last_pivots ? lu_refactor : lu_factor)(schur->interior, schur->interior_values);
    if (status != LU_FACTORED) {
        return status;
    }
    memset(kept_values, 0, (size_t)pattern_entries(&partition->kept_pattern) * sizeof *kept_values);
    for (int e = 0; e < partition->kept.count; e++) {
        const struct block_entry *entry = &partition->kept.entries[e];
        kept_values[pattern_find(&partition->kept_pattern, entry->row, entry->column)] =
            schur->values[entry->entry];
    }
    for (int first = 0; first < partition->most_slots; first += SLOTS_AT_ONCE) {
        const int left = partition->most_slots - first;
        subtract_slots(schur, first, left < SLOTS_AT_ONCE ? left : SLOTS_AT_ONCE, kept_values);
    }
    return LU_FACTORED;
}

/* Deals a full vector to the kept unknowns (unless NULL) and to the workspace's first column. */
static void split_vector(struct schur *schur, const double complex *full, double complex *kept) {
    const struct partition *partition = schur->partition;
    for (int i = 0; i < schur->size; i++) {
        if (!partition->is_kept[i]) {
            schur->columns[partition->index[i]] = full[i];
        } else if (kept) {
            kept[partition->index[i]] = full[i];
        }
    }
}

static void subtract_block(const struct schur *schur, const struct block *block,
                           const double complex *x, double complex *y) {
    for (int e = 0; e < block->count; e++) {
        const struct block_entry *entry = &block->entries[e];
        y[entry->row] -= schur->values[entry->entry] * x[entry->column];
    }
}

void schur_reduce(struct schur *schur, const double complex *rhs, double complex *kept_rhs) {
    split_vector(schur, rhs, kept_rhs);
    lu_solve(schur->interior, schur->columns, 1);
    subtract_block(schur, &schur->partition->into_kept, schur->columns, kept_rhs);
}

void schur_solve(struct schur *schur, struct lu *kept, double complex *x) {
    const struct partition *partition = schur->partition;
    schur_reduce(schur, x, schur->kept_x);
    lu_solve(kept, schur->kept_x, 1);
    split_vector(schur, x, NULL);
    subtract_block(schur, &partition->into_interior, schur->kept_x, schur->columns);
    lu_solve(schur->interior, schur->columns, 1);
    for (int i = 0; i < schur->size; i++) {
        x[i] = (partition->is_kept[i] ? schur->kept_x : schur->columns)[partition->index[i]];
    }
}
