/* Loads an edited netlist beside the live circuit. `source` would change the deck's folder. */
#include <string.h>

#include "host/alterations.h"

enum { CAREFUL_ROUNDS = 5, MOST_ROUNDS = 8 };

static const char *send_lines(struct host *host, struct arena *arena, const struct netlist *netlist,
                              int least_lines) {
    static const char *const end = ".end";
    capture_begin(host);
    shell_call(host, "circbyline", &netlist->title, 1);
    for (int i = 0; i < netlist->lines.count || i < least_lines; i++) {
        const char *line =
            i < netlist->lines.count && netlist->lines.items[i] ? netlist->lines.items[i] : "*";
        shell_call(host, "circbyline", &line, 1);
    }
    shell_call(host, "circbyline", &end, 1);
    return capture_end(host, arena);
}

/* Each circuit that is loaded pushes the others down the list. */
void return_to(const struct live *live, bool removes_current) {
    struct arena scratch = {0};
    struct live probe = {.host = live->host};
    struct error ignored;
    for (int number = live->number; probe.ng != live->ng; number++) {
        capture_begin(live->host);
        if (removes_current && number == live->number) {
            shell_run(live->host, "remcirc");
        }
        shell_run(live->host, "setcirc %d", number);
        if (strstr(capture_end(live->host, &scratch), "no such circuit")) {
            break;
        }
        simulator_select(&probe, NULL, &ignored);
    }
    arena_release(&scratch);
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

static struct live *load(struct live *live, const struct netlist *netlist, struct error *error) {
    struct arena *arena = arena_nest(live->arena);
    if (!arena) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const char *said =
        send_lines(live->host, live->arena, netlist, last_line_number(live->loaded->spare_deck));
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
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct live *fresh = load(live, netlist, error);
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
