/* Where a square sparse matrix has entries, by columns, as KLU takes it. Values live apart. */
#ifndef NGTOPO_CIRCUIT_PATTERN_H
#define NGTOPO_CIRCUIT_PATTERN_H

#include "base/arena.h"

struct pattern {
    int size;
    int *start; /* column j holds the entries start[j]..start[j + 1] - 1 */
    int *row;   /* ascending within a column */
};

struct position {
    int row, column;
};

/* Positions may repeat and come in any order. O(size + count). False when out of memory. */
bool pattern_build(struct arena *arena, int size, const struct position *positions, int count,
                   struct pattern *pattern);

/* The index of an entry, or -1. O(log of the column's length). */
int pattern_find(const struct pattern *pattern, int row, int column);

static inline int pattern_entries(const struct pattern *pattern) {
    return pattern->start[pattern->size];
}

#endif
