#include "host/branches.h"

#include <string.h>

int inner_unknown(const struct dissection *dissection, const char *suffix) {
    char name[1024];
    const size_t length = strlen(dissection->instance->name);
    if (length + 1 + strlen(suffix) >= sizeof name) {
        return GROUND;
    }
    const char *end = stpcpy(stpcpy(stpcpy(name, dissection->instance->name), "#"), suffix);
    const int unknown = names_find(&dissection->inner_unknowns, name, (size_t)(end - name));
    return unknown < 0 ? GROUND : unknown;
}

int add_branch(const struct dissection *dissection, struct branch branch) {
    branch.element = dissection->element;
    return network_add(dissection->live->arena, dissection->network, branch);
}

void add_control(const struct dissection *dissection, struct control control) {
    control.element = dissection->element;
    APPEND(dissection->live->arena, dissection->network->controls, control);
}

static void add_guess(const struct dissection *dissection) {
    const int *count = device_of(dissection->live, dissection->instance)->terminal_count;
    const int *nodes = (const int *)(dissection->instance + 1);
    for (int pin = 0; count && pin < *count; pin++) {
        if (nodes[pin] > GROUND && nodes[pin] < dissection->live->circuit.unknown_count) {
            add_branch(dissection, (struct branch){RESISTANCE, .ends = {nodes[pin], GROUND},
                                                   .value = ANY_VALUE, .is_internal = true});
        }
    }
    APPEND(dissection->live->arena, dissection->network->guessed, dissection->element);
}

static void add_device(struct dissection *dissection) {
    const struct ng_device *device = device_of(dissection->live, dissection->instance);
    if (device->code_model) {
        add_code_model(dissection);
    } else if (strcmp(device->name, "ASRC") == 0) {
        add_formula(dissection);
    } else if (!add_tabled_device(dissection) && !add_line(dissection)) {
        add_guess(dissection);
    }
}

/* Option rshunt. */
static void add_shunts(const struct live *live, struct network *network) {
    struct arena scratch = {0};
    bool *is_current = NEW(&scratch, bool, network->unknown_count);
    for (int b = 0; is_current && b < network->branches.count; b++) {
        is_current[network->branches.items[b].current] = true;
    }
    for (int node = 1; is_current && node < live->circuit.unknown_count; node++) {
        if (!is_current[node] && !live->circuit.unknowns[node].is_current) {
            network_add(live->arena, network,
                        (struct branch){RESISTANCE, .ends = {node, GROUND}, .element = NO_ELEMENT,
                                        .value = ANY_VALUE, .is_internal = true, .is_leak = true});
        }
    }
    live->arena->failed |= scratch.failed;
    arena_release(&scratch);
}

bool list_inner_unknowns(struct arena *scratch, const struct circuit *circuit,
                         struct names *names) {
    struct int_list inner = {0};
    for (int i = 1; i < circuit->unknown_count; i++) {
        if (strchr(circuit->unknowns[i].name, '#')) {
            APPEND(scratch, inner, i);
        }
    }
    if (scratch->failed || !names_init(scratch, inner.count, names)) {
        return false;
    }
    for (int k = 0; k < inner.count; k++) {
        const char *name = circuit->unknowns[inner.items[k]].name;
        names_add(names, name, strlen(name), inner.items[k]);
    }
    return true;
}

bool live_network(struct live *live, struct network *network, struct error *error) {
    struct circuit *circuit = &live->circuit;
    struct arena scratch = {0};
    struct dissection dissection = {.live = live, .network = network};
    bool ok = list_inner_unknowns(&scratch, circuit, &dissection.inner_unknowns);
    for (int i = 0; ok && i < circuit->element_count; i++) {
        if (element_is_source(&circuit->elements[i])) {
            dissection.instance = live->instances[i];
            circuit->elements[i].series_node = inner_unknown(&dissection, "res");
            read_waveform(live, live->instances[i], &circuit->elements[i]);
        }
    }
    ok = ok && network_begin(live->arena, circuit, network);
    for (int i = 0; ok && i < circuit->element_count; i++) {
        if (circuit->elements[i].kind == OTHER_DEVICE) {
            dissection.element = i;
            dissection.instance = live->instances[i];
            add_device(&dissection);
        }
        ok = !live->arena->failed;
    }
    if (ok && NG(live->ng, extras)->has_shunts) {
        add_shunts(live, network);
    }
    arena_release(&scratch);
    return (ok && !live->arena->failed) || FAIL_MEMORY(error);
}
