#include "solve/partition.h"

#include <btf.h>
#include <limits.h>

#include "graph/sets.h"

/* Elimination may fill this many entries for each one that it removes. */
enum { FILL_ALLOWANCE = 4, MATCHING_ROUNDS = 16 };

static struct block *block_of(struct partition *partition, int row, int column) {
    if (partition->is_kept[row]) {
        return partition->is_kept[column] ? &partition->kept : &partition->into_kept;
    }
    return partition->is_kept[column] ? &partition->into_interior : &partition->interior;
}

/* Counts the entries of the blocks, and writes them into those that have storage. */
static void deal_entries(const struct pattern *pattern, struct partition *partition) {
    for (int column = 0; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            struct block *block = block_of(partition, pattern->row[e], column);
            if (block->entries) {
                block->entries[block->count] = (struct block_entry){
                    e, partition->index[pattern->row[e]], partition->index[column]};
            }
            block->count++;
        }
    }
}

static bool split_matrix(struct arena *arena, const struct pattern *pattern, const bool *is_kept,
                         struct partition *partition) {
    *partition = (struct partition){.is_kept = is_kept, .index = NEW(arena, int, pattern->size)};
    if (arena->failed) {
        return false;
    }
    for (int i = 0; i < pattern->size; i++) {
        partition->index[i] = is_kept[i] ? partition->kept_count++ : partition->interior_count++;
    }
    deal_entries(pattern, partition);
    struct pattern *inner = &partition->interior_pattern;
    *inner =
        (struct pattern){partition->interior_count, NEW(arena, int, partition->interior_count + 1),
                         NEW(arena, int, partition->interior.count)};
    struct block *blocks[] = {&partition->interior, &partition->kept, &partition->into_interior,
                              &partition->into_kept};
    for (int b = 0; b < 4; b++) {
        *blocks[b] = (struct block){0, NEW(arena, struct block_entry, blocks[b]->count)};
    }
    if (arena->failed) {
        return false;
    }
    deal_entries(pattern, partition);
    for (int e = 0; e < partition->interior.count; e++) {
        inner->row[e] = partition->interior.entries[e].row;
        inner->start[partition->interior.entries[e].column + 1]++;
    }
    for (int column = 0; column < inner->size; column++) {
        inner->start[column + 1] += inner->start[column];
    }
    return true;
}

static bool find_regions(struct arena *arena, struct partition *partition) {
    const struct block *inflow = &partition->into_interior;
    int *region = partition->region = sets_new(arena, partition->interior_count);
    int *start = partition->slot_start = NEW(arena, int, partition->interior_count + 1);
    int *last_column = NEW(arena, int, partition->interior_count);
    partition->slot_of = NEW(arena, int, inflow->count);
    partition->slot_column = NEW(arena, int, inflow->count);
    if (!region || arena->failed) {
        return false;
    }
    for (int e = 0; e < partition->interior.count; e++) {
        sets_join(region, partition->interior.entries[e].row,
                  partition->interior.entries[e].column);
    }
    for (int i = 0; i < partition->interior_count; i++) {
        region[i] = sets_find(region, i);
    }
    /* The entries come column by column, and column 0, ground's, has none. */
    for (int e = 0; e < inflow->count; e++) {
        int r = region[inflow->entries[e].row];
        start[r + 1] += last_column[r] != inflow->entries[e].column;
        last_column[r] = inflow->entries[e].column;
        partition->slot_of[e] = start[r + 1] - 1;
    }
    for (int r = 0; r < partition->interior_count; r++) {
        partition->most_slots =
            start[r + 1] > partition->most_slots ? start[r + 1] : partition->most_slots;
        start[r + 1] += start[r];
    }
    for (int e = 0; e < inflow->count; e++) {
        int r = region[inflow->entries[e].row];
        partition->slot_column[start[r] + partition->slot_of[e]] = inflow->entries[e].column;
    }
    return true;
}

/* The marking passes set wanted[i] for each interior index that should be kept after all. */
static bool mark_unmatched(struct arena *scratch, const struct partition *partition, bool *wanted) {
    const struct pattern *inner = &partition->interior_pattern;
    int *match = NEW(scratch, int, inner->size);
    int *work = NEW(scratch, int, 5L * inner->size);
    bool *column_matched = NEW(scratch, bool, inner->size);
    if (scratch->failed) {
        return false;
    }
    double effort = 0;
    btf_maxtrans(inner->size, inner->size, inner->start, inner->row, 0, &effort, match, work);
    for (int row = 0; row < inner->size; row++) {
        if (match[row] >= 0) {
            column_matched[match[row]] = true;
        }
    }
    for (int i = 0; i < inner->size; i++) {
        wanted[i] |= match[i] < 0 || !column_matched[i];
    }
    return true;
}

static bool mark_dense_regions(struct arena *scratch, const struct partition *partition,
                               bool *wanted) {
    const int *region = partition->region;
    double *removed = NEW(scratch, double, partition->interior_count);
    double *outflows = NEW(scratch, double, partition->interior_count);
    if (scratch->failed) {
        return false;
    }
    for (int e = 0; e < partition->interior.count; e++) {
        removed[region[partition->interior.entries[e].row]]++;
    }
    for (int e = 0; e < partition->into_kept.count; e++) {
        outflows[region[partition->into_kept.entries[e].column]]++;
    }
    for (int i = 0; i < partition->interior_count; i++) {
        const int r = region[i];
        const double slots = partition->slot_start[r + 1] - partition->slot_start[r];
        /* A kept row may meet a region several times, and rows are about as many as slots. */
        const double fill = slots * fmin(outflows[r], 2 * slots);
        wanted[i] |= fill > FILL_ALLOWANCE * (removed[r] + slots + outflows[r]);
    }
    return true;
}

/* One round of marking. Sets *grown if it kept more. */
static bool keep_more(struct arena *scratch, const struct pattern *pattern, bool give_up,
                      bool *is_kept, bool *grown) {
    struct partition partition;
    if (!split_matrix(scratch, pattern, is_kept, &partition) ||
        !find_regions(scratch, &partition)) {
        return false;
    }
    bool *wanted = NEW(scratch, bool, partition.interior_count);
    if (!mark_unmatched(scratch, &partition, wanted) ||
        !mark_dense_regions(scratch, &partition, wanted)) {
        return false;
    }
    *grown = false;
    for (int i = 0; i < pattern->size; i++) {
        if (!is_kept[i] && (give_up || wanted[partition.index[i]])) {
            is_kept[i] = *grown = true;
        }
    }
    return true;
}

/* Counts the positions of the kept matrix, repeats included, and writes them unless NULL. */
static long list_kept_positions(const struct partition *partition, const struct stamp *stamps,
                                int stamp_count, struct position *positions) {
    struct position ignored;
    long count = 0;
    for (int e = 0; e < partition->kept.count; e++, count++) {
        const struct block_entry *entry = &partition->kept.entries[e];
        *(positions ? &positions[count] : &ignored) = (struct position){entry->row, entry->column};
    }
    for (int e = 0; e < partition->into_kept.count; e++) {
        const struct block_entry *entry = &partition->into_kept.entries[e];
        const int *slots = &partition->slot_start[partition->region[entry->column]];
        for (int slot = slots[0]; slot < slots[1]; slot++, count++) {
            *(positions ? &positions[count] : &ignored) =
                (struct position){entry->row, partition->slot_column[slot]};
        }
    }
    for (int s = 0; s < stamp_count; s++) {
        struct stamp_entry entries[4];
        for (int k = stamp_entries(&stamps[s], entries) - 1; k >= 0; k--, count++) {
            *(positions ? &positions[count] : &ignored) =
                (struct position){partition->index[entries[k].position.row],
                                  partition->index[entries[k].position.column]};
        }
    }
    return count;
}

bool partition_unknowns(struct arena *arena, const struct pattern *pattern,
                        const struct stamp *stamps, int stamp_count, bool *is_kept,
                        struct partition *partition) {
    struct arena scratch = {0};
    bool ok = true;
    bool grown = true;
    for (int round = 0; ok && grown; round++) {
        ok = keep_more(&scratch, pattern, round == MATCHING_ROUNDS, is_kept, &grown);
        arena_release(&scratch);
    }
    if (!ok || !split_matrix(arena, pattern, is_kept, partition) ||
        !find_regions(arena, partition)) {
        return false;
    }
    const long count = list_kept_positions(partition, stamps, stamp_count, NULL);
    struct position *positions = count <= INT_MAX ? NEW(&scratch, struct position, count) : NULL;
    if (positions) {
        list_kept_positions(partition, stamps, stamp_count, positions);
    }
    ok = positions && pattern_build(arena, partition->kept_count, positions, (int)count,
                                    &partition->kept_pattern);
    arena_release(&scratch);
    return ok;
}
