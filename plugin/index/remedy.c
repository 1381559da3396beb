#include "index/remedy.h"

#include <stdlib.h>
#include <string.h>

static const double strengthening = 10, decisive_share = 0.01, unnoticed_share = 1e-9;
/* ngspice's default vntol and abstol. */
static const double negligible[2] = {1e-6, 1e-12};

static void withhold(struct arena *arena, const struct diagnosis *diagnosis,
                     struct remedy *remedy) {
    for (int f = 0; f < diagnosis->findings.count; f++) {
        const struct finding *finding = &diagnosis->findings.items[f];
        if ((finding->fault == FAULT_CHARGING || finding->fault == FAULT_CURRENT_CUT) &&
            finding->net_current != 0 && finding->nodes.count > 0) {
            APPEND(arena, remedy->withheld, f);
            network_add(arena, &remedy->network,
                        (struct branch){RESISTANCE,
                                        finding->fault == FAULT_CHARGING ? AT_DC_ONLY : ALWAYS,
                                        {finding->nodes.items[0], GROUND},
                                        .element = NO_ELEMENT,
                                        .value = ANY_VALUE,
                                        .is_internal = true});
        }
    }
}

static long later_number(long number, const char *name, const char *prefix) {
    const long own = strncmp(name, prefix, strlen(prefix)) == 0
                         ? strtol(name + strlen(prefix), NULL, 10) % 1000000000
                         : 0;
    return own > number ? own : number;
}

static const char *node_name(struct arena *arena, const struct network *network, int node,
                             long first) {
    return node < network->circuit->unknown_count
               ? network->circuit->unknowns[node].name
               : arena_format(arena, "topo%ld", first + (node - network->unknown_count) / 2);
}

static void name_resistors(struct arena *arena, struct remedy *remedy) {
    const struct circuit *circuit = remedy->network.circuit;
    long last = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        last = later_number(last, circuit->elements[i].name, "rtopo");
    }
    for (int i = 0; i < circuit->unknown_count; i++) {
        last = later_number(last, circuit->unknowns[i].name, "topo");
    }
    for (int j = 0; j < remedy->repair.additions.count; j++) {
        struct added_resistor *resistor = &remedy->resistors[j];
        resistor->name = arena_format(arena, "rtopo%ld", last + 1 + j);
        resistor->from =
            node_name(arena, &remedy->network, resistor->addition->ends.from, last + 1);
        resistor->to = node_name(arena, &remedy->network, resistor->addition->ends.to, last + 1);
    }
}

/* The worst finding at the element that a resistor is in series with, or at one of its nodes. */
static void find_reasons(struct arena *arena, const struct diagnosis *diagnosis,
                         struct remedy *remedy) {
    const struct network *network = &remedy->network;
    const int nodes = addition_node(network, remedy->repair.additions.count);
    const struct finding **at = NEW(arena, const struct finding *, nodes);
    const struct finding **of = NEW(arena, const struct finding *, network->circuit->element_count);
    for (int f = diagnosis->findings.count - 1; at && of && f >= 0; f--) {
        const struct finding *finding = &diagnosis->findings.items[f];
        const bool is_cured =
            finding->fault != FAULT_COUPLING && finding->fault != FAULT_LEAKAGE_ONLY;
        for (int i = 0; is_cured && i < finding->nodes.count; i++) {
            at[finding->nodes.items[i]] = finding;
        }
        for (int i = 0; is_cured && i < finding->elements.count; i++) {
            of[finding->elements.items[i]] =
                finding->nodes.count == 0 || !of[finding->elements.items[i]]
                    ? finding
                    : of[finding->elements.items[i]];
        }
    }
    for (int j = 0; at && of && j < remedy->repair.additions.count; j++) {
        const struct addition *addition = remedy->resistors[j].addition;
        remedy->resistors[j].reason =
            addition->moved_count > 0
                ? of[network->branches.items[addition->moved[0].branch].element]
            : at[addition->ends.from] ? at[addition->ends.from]
                                      : at[addition->ends.to];
    }
}

bool remedy_find(struct arena *arena, const struct diagnosis *diagnosis, const struct plan *plan,
                 struct goal goal, bool forces, const struct team *team, struct remedy *remedy,
                 struct error *error) {
    *remedy = (struct remedy){.network = *diagnosis->network};
    remedy->network.branches.room = 0;
    if (!forces) {
        withhold(arena, diagnosis, remedy);
    }
    if (!repair_find(arena, &remedy->network, goal, team, &remedy->repair, error)) {
        return false;
    }
    const struct additions *additions = &remedy->repair.additions;
    const struct sized_resistor *sizes = size_resistors(arena, &remedy->network, plan, additions);
    remedy->resistors = NEW(arena, struct added_resistor, additions->count);
    if (!sizes || !remedy->resistors) {
        return FAIL_MEMORY(error);
    }
    for (int j = 0; j < additions->count; j++) {
        remedy->resistors[j] =
            (struct added_resistor){.addition = &additions->items[j], .size = sizes[j]};
    }
    name_resistors(arena, remedy);
    find_reasons(arena, diagnosis, remedy);
    return !arena->failed || FAIL_MEMORY(error);
}

static bool move_pin(const struct network *network, const struct added_resistor *resistor,
                     struct pin pin, struct netlist *netlist, struct error *error) {
    int element = network->branches.items[pin.branch].element;
    for (int c = 0; pin.side >= NULLATOR_FROM && c < network->controls.count; c++) {
        if (network->controls.items[c].branch == pin.branch) {
            element = network->controls.items[c].element;
        }
    }
    const char *name = network->circuit->elements[element].name;
    const int line = netlist_element(netlist, name);
    return (line >= 0 &&
            netlist_move_pin(netlist, line, name[0] == 'a' ? LAST_MENTION : (int)pin.side,
                             resistor->from, resistor->to)) ||
           FAIL(
               error, ERROR_UNSUPPORTED,
               "a resistor belongs in series with %s at node %s, but its line cannot be rewritten; "
               "add one by hand",
               network->circuit->elements[element].written_name, resistor->from);
}

bool remedy_write(const struct remedy *remedy, struct netlist *netlist, struct error *error) {
    for (int j = 0; j < remedy->repair.additions.count; j++) {
        const struct added_resistor *resistor = &remedy->resistors[j];
        for (int m = 0; m < resistor->addition->moved_count; m++) {
            if (!move_pin(&remedy->network, resistor, resistor->addition->moved[m], netlist,
                          error)) {
                return false;
            }
        }
        APPEND(netlist->arena, netlist->lines,
               arena_format(netlist->arena, "%s %s %s %.12g noisy=0", resistor->name,
                            resistor->from, resistor->to, resistor->size.ohms));
    }
    return !netlist->arena->failed || FAIL_MEMORY(error);
}

double stronger_value(const struct added_resistor *resistor) {
    return resistor->size.ohms *
           (resistor->addition->moved_count > 0 ? strengthening : 1 / strengthening);
}

void measure_shifts(const struct circuit *circuit, const double *x, const double *x_stronger,
                    struct added_resistor *resistor) {
    double largest[2] = {0};
    for (int i = 1; i < circuit->unknown_count; i++) {
        const struct unknown *unknown = &circuit->unknowns[i];
        struct shift *shift = &resistor->shifts[unknown->is_current];
        const double amount = fabs(x_stronger[i] - x[i]) / (strengthening - 1);
        largest[unknown->is_current] = fmax(largest[unknown->is_current], fabs(x[i]));
        if (amount > fmax(shift->amount, unnoticed_share * negligible[unknown->is_current]) &&
            strncmp(unknown->name, "topo", strlen("topo")) != 0) {
            *shift = (struct shift){unknown->name, amount, x[i], false};
        }
    }
    for (int kind = 0; kind < 2; kind++) {
        struct shift *shift = &resistor->shifts[kind];
        shift->is_decisive = shift->amount > decisive_share * largest[kind] &&
                             shift->amount > 1000 * negligible[kind];
    }
    resistor->is_measured = true;
}
