/* Finds the shell's record of a circuit: one of ngspice's variables points at it, and it points
 * at the circuit. */
#include "host/heap.h"
#include "host/simulator.h"

static struct ng_loaded *find_loaded(const struct live *live) {
    const struct image *image = &live->host->image;
    struct arena scratch = {0};
    const struct heap heap = heap_map(&scratch);
    struct ng_loaded *found = NULL;
    for (size_t i = 0; !found && i < image->variable_count; i++) {
        struct ng_loaded *loaded = image->variables[i];
        if (heap_holds(&heap, loaded, sizeof *loaded) && loaded->circuit == live->ng &&
            heap_holds(&heap, loaded->deck_task, sizeof *loaded->deck_task) &&
            heap_holds(&heap, loaded->flat_deck, sizeof *loaded->flat_deck) &&
            heap_holds(&heap, loaded->title, 1)) {
            found = loaded;
        }
    }
    arena_release(&scratch);
    return found;
}

struct ng_loaded *loaded_of(struct live *live, struct error *error) {
    live->loaded = live->loaded ? live->loaded : find_loaded(live);
    if (!live->loaded) {
        error_record(error, ERROR_HOST, "cannot find the circuit's deck in ngspice's memory");
    }
    return live->loaded;
}

int last_line_number(const struct ng_card *card) {
    int last = 0;
    for (; card; card = card->next) {
        last = card->numbers[0] > last ? card->numbers[0] : last;
    }
    return last;
}
