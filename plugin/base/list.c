#include "base/list.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool list_grow(struct arena *arena, void *items, int count, int *room, size_t size) {
    const int wanted = count < INT_MAX / 2 ? 2 * count + 4 : 0;
    void *larger = wanted > 0 ? arena_allocate(arena, (size_t)wanted, size) : NULL;
    if (!larger) {
        arena->failed = true;
        return false;
    }
    void *smaller = NULL;
    memcpy(&smaller, items, sizeof smaller);
    if (count > 0) {
        memcpy(larger, smaller, (size_t)count * size);
    }
    memcpy(items, &larger, sizeof larger);
    *room = wanted;
    return true;
}

static int ascending(const void *a, const void *b) {
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

void sort_ints(int *items, int count) {
    if (count > 1) {
        qsort(items, (size_t)count, sizeof *items, ascending);
    }
}

const char *join_texts(struct arena *arena, const char *const *items, int count,
                       const char *separator) {
    size_t length = 1;
    for (int i = 0; i < count; i++) {
        length += strlen(items[i]) + strlen(separator);
    }
    char *text = NEW(arena, char, length);
    char *end = text;
    for (int i = 0; text && i < count; i++) {
        end = stpcpy(stpcpy(end, i ? separator : ""), items[i]);
    }
    return text ? text : "";
}
