#include "circuit/network.h"

#include <string.h>

static bool is_called(const struct element *element, const char *local_name) {
    const char *dot = strrchr(element->name, '.');
    return element->kind == VCCS && dot && strcmp(dot + 1, local_name) == 0;
}

bool element_is_nullor(const struct element *element) {
    return is_called(element, "gnullator") || is_called(element, "gnorator");
}

int network_add(struct arena *arena, struct network *network, struct branch branch) {
    APPEND(arena, network->branches, branch);
    return network->branches.count - 1;
}

bool network_node_is_public(const struct network *network, int node) {
    const struct circuit *circuit = network->circuit;
    return node >= circuit->unknown_count || !strchr(circuit->unknowns[node].name, '#');
}

/* nullator[x] is the element, plus 1, that drives the inner node x of a whole nullor. */
static void find_nullators(const struct circuit *circuit, int *pins, int *nullator) {
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        pins[element->ends.from]++;
        pins[element->ends.to]++;
        pins[element->control.from]++;
        pins[element->control.to]++;
    }
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (is_called(element, "gnorator") && element->control.to == GROUND &&
            element->value != 0 && pins[element->control.from] == 2) {
            pins[element->control.from] = -1;
        }
    }
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (is_called(element, "gnullator") && element->ends.from == GROUND &&
            element->value != 0 && element->ends.to != GROUND && pins[element->ends.to] < 0) {
            nullator[element->ends.to] = i + 1;
        }
    }
}

static struct branch branch_of(const struct element *element, int index) {
    struct branch branch = {.kind = element->branch ? SET_VOLTAGE : SET_CURRENT,
                            .ends = element->ends,
                            .current = element->branch,
                            .element = index};
    const double value = element->value * element->weight;
    if (element->kind == RESISTOR && element->weight != 0 && isfinite(value)) {
        branch.kind = RESISTANCE;
        branch.value = element->value / element->weight;
    } else if (element->kind == VCCS && value != 0 && same_ends(element->ends, element->control)) {
        branch.kind = RESISTANCE;
        branch.value = (element->ends.from == element->control.from ? 1 : -1) / value;
    } else if ((element->kind == CAPACITOR || element->kind == INDUCTOR) && value != 0) {
        branch.kind = element->kind == CAPACITOR ? CAPACITANCE : INDUCTANCE;
        branch.value = value;
    }
    return branch;
}

static int add_element(struct arena *arena, struct network *network, int index,
                       const int *nullator) {
    const struct element *element = &network->circuit->elements[index];
    struct branch branch = branch_of(element, index);
    struct control control = {network->branches.count, element->control, index,
                              element->value * element->weight, false};
    if (element->kind == VCCS && nullator[element->control.from]) {
        control.element = nullator[element->control.from] - 1;
        control.senses = network->circuit->elements[control.element].control;
        control.gain = 1;
        branch.kind = NORATOR;
        branch.current = element->control.from;
    }
    if (element->kind >= VCVS && element->kind <= CCVS && branch.kind != RESISTANCE) {
        APPEND(arena, network->controls, control);
    }
    if (element->series_node != GROUND) {
        network_add(arena, network,
                    (struct branch){RESISTANCE, .ends = {branch.ends.from, element->series_node},
                                    .element = index, .value = ANY_VALUE, .is_internal = true});
        branch.ends.from = element->series_node;
        branch.is_internal = true;
    }
    return network_add(arena, network, branch);
}

/* A multiplier divides an inductance, and leaves the mutual inductance as it is. */
static void add_mutual(struct arena *arena, struct network *network, int index,
                       const int *branch_of_element) {
    const struct element *elements = network->circuit->elements;
    const int *inductors = elements[index].inductors;
    const struct mutual mutual = {
        {branch_of_element[inductors[0]], branch_of_element[inductors[1]]},
        index,
        elements[index].value * elements[index].weight /
            sqrt(fabs(elements[inductors[0]].weight * elements[inductors[1]].weight))};
    if (network->branches.items[mutual.branches[0]].kind == INDUCTANCE &&
        network->branches.items[mutual.branches[1]].kind == INDUCTANCE) {
        APPEND(arena, network->mutuals, mutual);
    }
}

bool network_begin(struct arena *arena, const struct circuit *circuit, struct network *network) {
    *network = (struct network){.circuit = circuit, .unknown_count = circuit->unknown_count};
    struct arena scratch = {0};
    int *pins = NEW(&scratch, int, circuit->unknown_count);
    int *nullator = NEW(&scratch, int, circuit->unknown_count);
    int *branch_of_element = NEW(&scratch, int, circuit->element_count);
    network->branches.items = NEW(arena, struct branch, circuit->element_count);
    network->branches.room = circuit->element_count;
    bool ok = !scratch.failed && !arena->failed;
    if (ok) {
        find_nullators(circuit, pins, nullator);
    }
    for (int i = 0; ok && i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (element->kind != COUPLING && element->kind != OTHER_DEVICE &&
            nullator[element->ends.to] != i + 1) {
            branch_of_element[i] = add_element(arena, network, i, nullator);
        }
        ok = !arena->failed;
    }
    for (int i = 0; ok && i < circuit->element_count; i++) {
        if (circuit->elements[i].kind == COUPLING) {
            add_mutual(arena, network, i, branch_of_element);
        }
    }
    arena_release(&scratch);
    return ok && !arena->failed;
}
