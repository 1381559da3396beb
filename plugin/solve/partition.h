/* Splits the unknowns into those that are kept and an interior that can be eliminated. */
#ifndef NGTOPO_SOLVE_PARTITION_H
#define NGTOPO_SOLVE_PARTITION_H

#include "circuit/system.h"

/* An entry of the full matrix, and its place in one of the four blocks. */
struct block_entry {
    int entry;
    int row, column;
};

struct block {
    int count;
    struct block_entry *entries;
};

/* The interior falls into connected regions. The kept columns that enter a region are numbered
 * as its slots, so that one solve serves one slot of every region at once. */
struct partition {
    const bool *is_kept;
    int *index; /* of each unknown, among the kept or within the interior */
    int kept_count, interior_count;

    struct block interior;      /* in the order of interior_pattern */
    struct block kept;          /* both row and column kept */
    struct block into_interior; /* interior row, kept column */
    struct block into_kept;     /* kept row, interior column */

    int *region;      /* of each interior index */
    int *slot_start;  /* region r has the slots slot_start[r]..slot_start[r + 1] - 1 */
    int *slot_column; /* the kept column in each slot */
    int *slot_of;     /* for each entry of into_interior, its slot counted within the region */
    int most_slots;

    struct pattern interior_pattern;
    struct pattern kept_pattern; /* with the fill from the interior and room for the stamps */
};

/* Keeps the unknowns marked in is_kept, which must cover ground and the stamps, and marks more:
 * those without which the interior is structurally singular, and whole regions whose elimination
 * would leave a matrix denser than they are. False when out of memory. */
bool partition_unknowns(struct arena *arena, const struct pattern *pattern,
                        const struct stamp *stamps, int stamp_count, bool *is_kept,
                        struct partition *partition);

#endif
