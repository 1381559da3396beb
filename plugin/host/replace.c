/* Loads an edited netlist beside the live circuit. `source` would change the deck's folder. */
#include <string.h>

#include "host/alterations.h"

enum { CAREFUL_ROUNDS = 5, MOST_ROUNDS = 8 };

static void send_line(const struct live *live, const char *line) {
    shell_call(live->host, "circbyline", &line, 1);
}

/* Two of ngspice's variables may point at the spare deck. One moves on to each deck that is read,
 * and is inherited by `mc_source`: return_to() puts it back. The other is set by `reset`, and
 * would have the deck freed when any other circuit is removed: it is cleared. */
const char *load_beside(struct live *live, const struct netlist *netlist, struct text_list commands,
                        int least_lines) {
    const struct image *image = &live->host->image;
    const void *deck = live->loaded->spare_deck;
    struct LIST_OF(void **) holders = {0};
    for (size_t i = 0; deck && i < image->variable_count; i++) {
        if (image->variables[i] == deck) {
            APPEND(live->arena, holders, &image->variables[i]);
        }
    }
    capture_begin(live->host);
    send_line(live, netlist->title);
    for (int i = 0; i < commands.count; i++) {
        send_line(live, arena_format(live->arena, SKIPPED_COMMAND "%s", commands.items[i]));
    }
    for (int i = 0; i < netlist->lines.count || i < least_lines; i++) {
        const bool has_text = i < netlist->lines.count && netlist->lines.items[i];
        send_line(live, has_text ? netlist->lines.items[i] : "*");
    }
    send_line(live, ".end");
    for (int i = 0; i < holders.count; i++) {
        if (*holders.items[i] == deck) {
            *holders.items[i] = NULL;
        } else {
            live->newest_deck = holders.items[i];
        }
    }
    return capture_end(live->host, live->arena);
}

/* Each circuit that is loaded pushes the others down the list. */
bool return_to(const struct live *live, bool removes_current) {
    struct arena scratch = {0};
    struct live probe = {.host = live->host};
    struct error ignored;
    for (int number = live->number; probe.ng != live->ng; number++) {
        capture_begin(live->host);
        if (removes_current && number == live->number) {
            shell_run(live->host, "remcirc");
        }
        shell_run(live->host, "setcirc %d", number);
        const char *said = capture_end(live->host, &scratch);
        if (strstr(said, "no such circuit") || strstr(said, "aren't any circuits")) {
            break;
        }
        simulator_select(&probe, NULL, &ignored);
    }
    if (live->newest_deck) {
        *live->newest_deck = live->loaded->spare_deck;
    }
    arena_release(&scratch);
    return probe.ng == live->ng;
}

/* ngspice crashes on removing a circuit with coupled lines, so such a one stays in its list. */
static bool can_be_removed(const struct live *live) {
    for (int i = 0; i < live->circuit.element_count; i++) {
        if (live->circuit.elements[i].name[0] == 'p') {
            return false;
        }
    }
    return true;
}

void live_revert(struct live *live, struct live *replacement) {
    arena_release(replacement->arena);
    return_to(live, can_be_removed(live));
}

bool is_newly_loaded(const struct live *live, const char *what, const char *said,
                     struct error *error) {
    struct live probe = {.host = live->host};
    if (simulator_select(&probe, NULL, error) && probe.ng != live->ng) {
        return true;
    }
    const char *reason = strcasestr(said, "error");
    return_to(live, false);
    return FAIL(error, ERROR_HOST, "ngspice cannot read %s: %.400s", what, reason ? reason : said);
}

static struct live *load(struct live *live, const struct netlist *netlist,
                         struct text_list commands, struct error *error) {
    struct arena *arena = arena_nest(live->arena);
    if (!arena) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const char *said =
        load_beside(live, netlist, commands, last_line_number(live->loaded->spare_deck));
    if (!is_newly_loaded(live, "its own flat deck back", said, error)) {
        return NULL;
    }
    struct live *fresh = live_open_quietly(arena, live->host, error);
    if (!fresh) {
        arena_release(arena);
        return_to(live, can_be_removed(live));
    }
    return fresh;
}

struct live *live_replace(struct live *live, struct netlist *netlist, struct error *error) {
    struct comparison comparison = {.altered = live, .netlist = netlist};
    struct text_list commands;
    if (!live_commands(live, &commands, error)) {
        return NULL;
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct live *fresh = load(live, netlist, commands, error);
        if (!fresh) {
            return NULL;
        }
        comparison.fresh = fresh;
        comparison.writes_all = round >= CAREFUL_ROUNDS;
        const bool ok = carry_alterations(&comparison);
        if (ok && !comparison.difference) {
            fresh->alterations = comparison.commands;
            return fresh;
        }
        live_revert(live, fresh);
        if (!ok) {
            (void)FAIL_MEMORY(error);
            return NULL;
        }
    }
    error_record(error, ERROR_UNSUPPORTED,
                 "%s cannot be carried into a new deck, so the circuit is left as it is. If it was "
                 "altered, make that change afterwards",
                 comparison.difference);
    return NULL;
}
