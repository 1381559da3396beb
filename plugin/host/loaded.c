/* Finds the shell's record of a circuit: one of ngspice's variables points at it, and it points
 * at the circuit. A pointer is followed only into memory that the process has mapped. */
#include <string.h>

#include "host/simulator.h"

struct ranges {
    struct arena arena;
    struct LIST_OF(struct segment) list;
};

static void note_heap(void *context, struct segment range, const char *details) {
    struct ranges *heaps = context;
    if (strncmp(details, "rw-p", strlen("rw-p")) == 0 && !strchr(details, '/')) {
        APPEND(&heaps->arena, heaps->list, range);
    }
}

static bool is_readable(const struct ranges *heaps, const void *address, size_t size) {
    const uintptr_t at = (uintptr_t)address;
    for (int i = 0; at != 0 && at % sizeof(void *) == 0 && i < heaps->list.count; i++) {
        if (at >= heaps->list.items[i].begin && at < heaps->list.items[i].end) {
            const bool goes_on = i + 1 < heaps->list.count &&
                                 heaps->list.items[i + 1].begin == heaps->list.items[i].end;
            return goes_on || size <= heaps->list.items[i].end - at;
        }
    }
    return false;
}

struct ng_loaded *loaded_of(struct live *live, struct error *error) {
    const struct image *image = &live->host->image;
    struct ranges heaps = {0};
    if (!live->loaded) {
        visit_mappings(note_heap, &heaps);
    }
    for (size_t i = 0; !live->loaded && i < image->variable_count; i++) {
        struct ng_loaded *loaded = image->variables[i];
        if (is_readable(&heaps, loaded, sizeof *loaded) && loaded->circuit == live->ng &&
            is_readable(&heaps, loaded->deck_task, sizeof *loaded->deck_task) &&
            is_readable(&heaps, loaded->flat_deck, sizeof *loaded->flat_deck) &&
            is_readable(&heaps, loaded->title, 1)) {
            live->loaded = loaded;
        }
    }
    arena_release(&heaps.arena);
    if (!live->loaded) {
        error_record(error, ERROR_HOST, "cannot find the circuit's deck in ngspice's memory");
    }
    return live->loaded;
}
