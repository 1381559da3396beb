#include "reduce/numeric.h"

#include <math.h>
#include <stdio.h>

#include "reduce/elimination.h"

static bool is_wire(const struct reduction_request *request, int i) {
    const enum element_kind kind = request->circuit->elements[i].kind;
    return request->scope->is_part[i] &&
           (kind == RESISTOR || (kind == CAPACITOR && request->highest_hertz > 0));
}

static struct wires list_wires(struct arena *arena, const struct reduction_request *request,
                               bool *is_terminal) {
    struct wires wires = {0};
    for (int i = 0; i < request->circuit->element_count; i++) {
        const struct element *element = &request->circuit->elements[i];
        const bool is_resistor = element->kind == RESISTOR;
        if (!is_wire(request, i)) {
            is_terminal[element->ends.from] = is_terminal[element->ends.to] = true;
        } else if (element->ends.from != element->ends.to) {
            APPEND(arena, wires,
                   (struct wire){element->ends, is_resistor ? element->weight / element->value : 0,
                                 is_resistor ? 0 : element->weight * element->value, i});
        }
    }
    return wires;
}

static bool approximate(struct arena *arena, const struct reduction_request *request,
                        const bool *is_terminal, struct reduced *reduced, struct error *error) {
    const int count = request->circuit->unknown_count;
    const double omega = 2 * M_PI * request->highest_hertz;
    const struct wires before = reduced->wires;
    bool *stays = arena_copy(arena, is_terminal, (size_t)count);
    if (!stays || !eliminate_quick_nodes(arena, count, 1 / (request->margin * omega), stays,
                                         &reduced->wires)) {
        return FAIL_MEMORY(error);
    }
    for (int node = 0; node < count; node++) {
        reduced->quick_nodes += !stays[node];
        reduced->stays[node] &= stays[node];
    }
    return reduced->quick_nodes == 0 ||
           measure_deviation(count, is_terminal, &before, &reduced->wires, omega,
                             &reduced->deviation, error);
}

bool reduce_numerically(struct arena *arena, const struct reduction_request *request,
                        struct reduced *reduced, struct error *error) {
    const int count = request->circuit->unknown_count;
    bool *is_terminal = arena_copy(arena, request->scope->is_terminal, (size_t)count);
    if (!is_terminal) {
        return FAIL_MEMORY(error);
    }
    *reduced = (struct reduced){.wires = list_wires(arena, request, is_terminal)};
    reduced->stays = arena_copy(arena, is_terminal, (size_t)count);
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    for (int w = 0; w < reduced->wires.count; w++) {
        const struct wire *wire = &reduced->wires.items[w];
        reduced->stays[wire->ends.from] |= wire->capacitance > 0;
        reduced->stays[wire->ends.to] |= wire->capacitance > 0;
    }
    return eliminate_nodes(arena, count, request->is_complete, request->team, reduced->stays,
                           &reduced->wires, error) &&
           (request->highest_hertz == 0 ||
            approximate(arena, request, is_terminal, reduced, error));
}

static void add_line(struct netlist *netlist, const struct circuit *circuit, char letter,
                     struct edge ends, double value, int *number) {
    char name[32];
    do {
        (void)snprintf(name, sizeof name, "%ctopo%d", letter, ++*number);
    } while (netlist_element(netlist, name) >= 0);
    APPEND(netlist->arena, netlist->lines,
           arena_format(netlist->arena, "%s %s %s %s", name, circuit->unknowns[ends.from].name,
                        circuit->unknowns[ends.to].name, netlist_number(netlist->arena, value)));
}

bool write_reduced(const struct reduction_request *request, const struct reduced *reduced,
                   struct netlist *netlist) {
    const struct circuit *circuit = request->circuit;
    bool *is_left = NEW(netlist->arena, bool, circuit->element_count);
    int resistors = 0;
    int capacitors = 0;
    for (int w = 0; is_left && w < reduced->wires.count; w++) {
        const struct wire *wire = &reduced->wires.items[w];
        if (wire->element >= 0) {
            is_left[wire->element] = true;
            continue;
        }
        if (wire->conductance > 0) {
            add_line(netlist, circuit, 'r', wire->ends, 1 / wire->conductance, &resistors);
        }
        if (wire->capacitance > 0) {
            add_line(netlist, circuit, 'c', wire->ends, wire->capacitance, &capacitors);
        }
    }
    for (int i = 0; is_left && i < circuit->element_count; i++) {
        if (is_wire(request, i) && !is_left[i]) {
            netlist->lines.items[netlist_element(netlist, circuit->elements[i].name)] = NULL;
        }
    }
    return !netlist->arena->failed;
}
