/* Finds the shell's record of a circuit: one of ngspice's variables points at it, and it points
 * at the circuit. A pointer is followed only into memory that the process has mapped. */
#include <stdlib.h>
#include <string.h>

#include "host/simulator.h"

struct ranges LIST_OF(struct segment);

static struct ranges list_heaps(struct arena *scratch) {
    struct ranges heaps = {0};
    FILE *maps = fopen("/proc/self/maps", "re");
    char *line = NULL;
    size_t room = 0;
    while (maps && getline(&line, &room, maps) > 0) {
        char *rest = NULL;
        const uintptr_t begin = strtoull(line, &rest, 16);
        const uintptr_t end = strtoull(rest + 1, &rest, 16);
        if (strncmp(rest, " rw-p", strlen(" rw-p")) == 0 && !strchr(rest, '/')) {
            APPEND(scratch, heaps, (struct segment){begin, end, false});
        }
    }
    free(line);
    if (maps) {
        (void)fclose(maps);
    }
    return heaps;
}

static bool is_readable(const struct ranges *heaps, const void *address, size_t size) {
    const uintptr_t at = (uintptr_t)address;
    for (int i = 0; at != 0 && at % sizeof(void *) == 0 && i < heaps->count; i++) {
        if (at >= heaps->items[i].begin && at < heaps->items[i].end) {
            const bool goes_on =
                i + 1 < heaps->count && heaps->items[i + 1].begin == heaps->items[i].end;
            return goes_on || size <= heaps->items[i].end - at;
        }
    }
    return false;
}

const struct ng_loaded *loaded_of(struct live *live, struct error *error) {
    const struct image *image = &live->host->image;
    struct arena scratch = {0};
    const struct ranges heaps = live->loaded ? (struct ranges){0} : list_heaps(&scratch);
    for (size_t i = 0; !live->loaded && i < image->variable_count; i++) {
        const struct ng_loaded *loaded = image->variables[i];
        if (is_readable(&heaps, loaded, sizeof *loaded) && loaded->circuit == live->ng &&
            is_readable(&heaps, loaded->deck_task, sizeof *loaded->deck_task) &&
            is_readable(&heaps, loaded->flat_deck, sizeof *loaded->flat_deck) &&
            is_readable(&heaps, loaded->title, 1)) {
            live->loaded = loaded;
        }
    }
    arena_release(&scratch);
    if (!live->loaded) {
        error_record(error, ERROR_HOST, "cannot find the circuit's deck in ngspice's memory");
    }
    return live->loaded;
}
