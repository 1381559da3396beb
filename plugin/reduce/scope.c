#include "reduce/scope.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/number.h"

static const char separators[] = " \t()[],=@{}'\"";

struct finder {
    const struct circuit *circuit;
    struct scope *scope;
    struct names nodes, elements;
};

static bool begins_with_any(const char *line, const char *const *prefixes, int count) {
    bool does = false;
    for (int i = 0; i < count; i++) {
        does |= strncmp(line, prefixes[i], strlen(prefixes[i])) == 0;
    }
    return does;
}

/* A model or a temperature coefficient would be frozen, so only a multiplier may follow. */
static bool is_plain(const char *line) {
    for (int word = 0; word < 3; word++) {
        line += strcspn(line, " \t");
        line += strspn(line, " \t");
    }
    double value = 0;
    line += line[0] && line[1] == '=' ? 2 : 0;
    if (!number_scan(line, &value)) {
        return false;
    }
    do {
        line += strcspn(line, " \t");
        line += strspn(line, " \t");
    } while (strncmp(line, "m=", 2) == 0);
    return *line == '\0';
}

static void hold_element(const struct finder *finder, const char *name, size_t length) {
    static const char suffix[] = "#branch";
    const size_t extra = strlen(suffix);
    const int element = names_find(
        &finder->elements, name,
        length > extra && memcmp(name + length - extra, suffix, extra) == 0 ? length - extra
                                                                            : length);
    if (element >= 0 && finder->scope->is_part[element]) {
        finder->scope->is_part[element] = false;
        finder->scope->held_parts++;
    }
}

/* A number is a node only in brackets or in a list of saves. */
static void read_mentions(const struct finder *finder, const char *line) {
    static const char *const saves[] = {".save", "save"};
    static const char *const silent[] = {".model", ".option", "*", "echo", "set "};
    line += strspn(line, " \t");
    const bool is_save = begins_with_any(line, saves, COUNT_OF(saves));
    int depth = 0;
    for (const char *at =
             begins_with_any(line, silent, COUNT_OF(silent)) && !strchr(line, '$') ? "" : line;
         *at;) {
        const size_t length = strcspn(at, separators);
        const int node = length > 0 ? names_find(&finder->nodes, at, length) : -1;
        if (node >= 0 && (is_save || depth > 0 || !isdigit((unsigned char)*at))) {
            finder->scope->is_terminal[node] = true;
        }
        hold_element(finder, at, length);
        depth += (*at == '(') - (*at == ')');
        at += length ? length : 1;
    }
}

static bool name_nodes(const struct finder *finder, const char *pattern, struct error *error) {
    const struct circuit *circuit = finder->circuit;
    bool matches = strcasecmp(pattern, "gnd") == 0;
    for (int node = 0; node < circuit->unknown_count; node++) {
        if (!circuit->unknowns[node].is_current &&
            name_matches(pattern, circuit->unknowns[node].name)) {
            finder->scope->is_terminal[node] = matches = true;
        }
    }
    return matches ||
           FAIL(error, ERROR_USAGE,
                "the circuit has no node '%s' (node n of subcircuit x1 is x1.n)", pattern);
}

static void choose_parts(const struct finder *finder, const struct scope_request *request) {
    for (int i = 0; i < finder->circuit->element_count; i++) {
        const struct element *element = &finder->circuit->elements[i];
        if (element->kind == RESISTOR ||
            (element->kind == CAPACITOR && request->takes_capacitors) ||
            (element->kind == INDUCTOR && request->takes_inductors)) {
            const int line = netlist_element(request->netlist, element->name);
            finder->scope->is_part[i] = element->origin == AS_WRITTEN && element->value > 0 &&
                                        element->weight > 0 && isfinite(element->value) &&
                                        !element->has_ac_resistance && !element->has_traits &&
                                        line >= 0 && is_plain(request->netlist->lines.items[line]);
            finder->scope->held_parts += !finder->scope->is_part[i];
        }
    }
}

/* An inductor is held if it is coupled, or if its current is sensed. */
static void mark_devices(const struct finder *finder, const struct network *network) {
    bool *is_terminal = finder->scope->is_terminal;
    bool *is_part = finder->scope->is_part;
    const int count = finder->circuit->unknown_count;
    for (int c = 0; c < network->controls.count; c++) {
        const struct edge senses = network->controls.items[c].senses;
        is_terminal[senses.from < count ? senses.from : GROUND] =
            is_terminal[senses.to < count ? senses.to : GROUND] = true;
    }
    for (int m = 0; m < 2 * network->mutuals.count; m++) {
        is_part[network->branches.items[network->mutuals.items[m / 2].branches[m % 2]].element] =
            false;
    }
    for (int i = 0; i < finder->circuit->element_count; i++) {
        const struct element *element = &finder->circuit->elements[i];
        is_part[i] &= !element->branch || !is_terminal[element->branch];
        is_terminal[element->ends.from] |= !is_part[i];
        is_terminal[element->ends.to] |= !is_part[i];
    }
    for (int b = 0; b < network->branches.count; b++) {
        const struct branch *branch = &network->branches.items[b];
        if (branch->element == NO_ELEMENT || !is_part[branch->element]) {
            is_terminal[branch->ends.from] = is_terminal[branch->ends.to] = true;
        }
    }
    for (int node = 0; node < count; node++) {
        is_terminal[node] |= node == GROUND || finder->circuit->unknowns[node].is_current ||
                             !network_node_is_public(network, node);
    }
}

bool scope_find(struct arena *arena, const struct scope_request *request, struct scope *scope,
                struct error *error) {
    const struct circuit *circuit = request->network->circuit;
    struct arena scratch = {0};
    struct finder finder = {.circuit = circuit, .scope = scope};
    *scope = (struct scope){NEW(arena, bool, circuit->element_count),
                            NEW(arena, bool, request->network->unknown_count), 0};
    bool ok = (!arena->failed && names_init(&scratch, circuit->unknown_count, &finder.nodes) &&
               names_init(&scratch, circuit->element_count, &finder.elements)) ||
              FAIL_MEMORY(error);
    for (int node = 0; ok && node < circuit->unknown_count; node++) {
        names_add(&finder.nodes, circuit->unknowns[node].name, strlen(circuit->unknowns[node].name),
                  node);
    }
    for (int i = 0; ok && i < circuit->element_count; i++) {
        names_add(&finder.elements, circuit->elements[i].name, strlen(circuit->elements[i].name),
                  i);
    }
    if (ok) {
        choose_parts(&finder, request);
    }
    for (int i = 0; ok && i < request->netlist->lines.count; i++) {
        if (request->netlist->lines.items[i][0] == '.') {
            read_mentions(&finder, request->netlist->lines.items[i]);
        }
    }
    for (int i = 0; ok && i < request->commands.count; i++) {
        read_mentions(&finder, lower_case(&scratch, request->commands.items[i]));
    }
    for (int i = 0; ok && i < request->nodes.count; i++) {
        ok = name_nodes(&finder, request->nodes.items[i], error);
    }
    if (ok) {
        mark_devices(&finder, request->network);
    }
    ok = ok && (!scratch.failed || FAIL_MEMORY(error));
    arena_release(&scratch);
    return ok;
}
