/* Finds the shell's record of a circuit: one of ngspice's variables points at it, and it points
 * at the circuit. */
#include "host/heap.h"
#include "host/simulator.h"

static struct ng_shell_circuit *find_record(const struct live *live) {
    const struct image *image = &live->host->image;
    struct arena scratch = {0};
    const struct heap heap = heap_map(&scratch);
    struct ng_shell_circuit *found = NULL;
    for (size_t i = 0; !found && i < image->variable_count; i++) {
        struct ng_shell_circuit *record = image->variables[i];
        if (heap_holds(&heap, record, (size_t)ng_offsets.deck_task + sizeof(void *)) &&
            record->circuit == live->ng &&
            heap_holds(&heap, NG(record, deck_task), sizeof(struct ng_task)) &&
            heap_holds(&heap, NG(record, loaded).flat_deck, sizeof(void *)) &&
            heap_holds(&heap, record->title, 1)) {
            found = record;
        }
    }
    arena_release(&scratch);
    return found;
}

struct ng_loaded *loaded_of(struct live *live, struct error *error) {
    const struct ng_shell_circuit *record = live->loaded ? NULL : find_record(live);
    if (record) {
        live->loaded = &NG(record, loaded);
        live->deck_task = NG(record, deck_task);
    }
    if (!live->loaded) {
        error_record(error, ERROR_HOST, "cannot find the circuit's deck in ngspice's memory");
    }
    return live->loaded;
}

int last_line_number(const struct ng_card *card) {
    int last = 0;
    for (; card; card = text_of(card)->next) {
        last = card->numbers[0] > last ? card->numbers[0] : last;
    }
    return last;
}
