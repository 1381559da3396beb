#include "circuit/pattern.h"

/* A stable counting sort, by row or by column. */
static bool sort_positions(struct arena *scratch, int size, const struct position *from, int count,
                           bool by_row, struct position *to) {
    int *next = NEW(scratch, int, size + 1);
    if (scratch->failed) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        next[(by_row ? from[i].row : from[i].column) + 1]++;
    }
    for (int key = 0; key < size; key++) {
        next[key + 1] += next[key];
    }
    for (int i = 0; i < count; i++) {
        to[next[by_row ? from[i].row : from[i].column]++] = from[i];
    }
    return true;
}

bool pattern_build(struct arena *arena, int size, const struct position *positions, int count,
                   struct pattern *pattern) {
    *pattern = (struct pattern){size, NEW(arena, int, size + 1), NEW(arena, int, count)};
    struct arena scratch = {0};
    struct position *by_row = NEW(&scratch, struct position, count);
    struct position *sorted = NEW(&scratch, struct position, count);
    bool ok = !arena->failed && sort_positions(&scratch, size, positions, count, true, by_row) &&
              sort_positions(&scratch, size, by_row, count, false, sorted);
    for (int column = 0, i = 0, entries = 0; ok && column < size; column++) {
        for (; i < count && sorted[i].column == column; i++) {
            if (entries == pattern->start[column] || pattern->row[entries - 1] != sorted[i].row) {
                pattern->row[entries++] = sorted[i].row;
            }
        }
        pattern->start[column + 1] = entries;
    }
    arena_release(&scratch);
    return ok;
}

int pattern_find(const struct pattern *pattern, int row, int column) {
    int low = pattern->start[column];
    int high = pattern->start[column + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (pattern->row[middle] == row) {
            return middle;
        }
        if (pattern->row[middle] < row) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return -1;
}
