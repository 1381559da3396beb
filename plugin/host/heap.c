#include "host/heap.h"

#include <string.h>

static void note_range(void *context, struct segment range, const char *details) {
    struct heap *heap = context;
    if (strncmp(details, "rw-p", strlen("rw-p")) != 0 || strchr(details, '/')) {
        return;
    }
    if (heap->ranges.count > 0 && heap->ranges.items[heap->ranges.count - 1].end == range.begin) {
        heap->ranges.items[heap->ranges.count - 1].end = range.end;
    } else {
        APPEND(heap->arena, heap->ranges, range);
    }
}

struct heap heap_map(struct arena *arena) {
    struct heap heap = {.arena = arena};
    visit_mappings(note_range, &heap);
    return heap;
}

bool heap_holds(const struct heap *heap, const void *address, size_t size) {
    const uintptr_t at = (uintptr_t)address;
    for (int i = 0; at % sizeof(void *) == 0 && i < heap->ranges.count; i++) {
        if (at >= heap->ranges.items[i].begin && at < heap->ranges.items[i].end) {
            return size <= heap->ranges.items[i].end - at;
        }
    }
    return false;
}
