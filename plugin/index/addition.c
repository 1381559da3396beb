#include "index/addition.h"

#include <string.h>

#include "graph/sets.h"

static int *pin_place(const struct network *network, struct pin pin) {
    struct edge *ends = &network->branches.items[pin.branch].ends;
    for (int c = 0; pin.side >= NULLATOR_FROM && c < network->controls.count; c++) {
        if (network->controls.items[c].branch == pin.branch) {
            ends = &network->controls.items[c].senses;
        }
    }
    return pin.side == PIN_FROM || pin.side == NULLATOR_FROM ? &ends->from : &ends->to;
}

int pin_node(const struct network *network, struct pin pin) {
    return *pin_place(network, pin);
}

bool network_with(struct arena *arena, const struct network *base,
                  const struct additions *additions, struct network *network) {
    *network = *base;
    network->unknown_count = addition_node(base, additions->count);
    network->branches.room = base->branches.count + additions->count;
    network->branches.items = NEW(arena, struct branch, network->branches.room);
    network->controls.room = network->mutuals.room = network->guessed.room = 0;
    network->controls.items = NEW(arena, struct control, base->controls.count);
    if (arena->failed) {
        return false;
    }
    for (int b = 0; b < base->branches.count; b++) {
        network->branches.items[b] = base->branches.items[b];
    }
    for (int c = 0; c < base->controls.count; c++) {
        network->controls.items[c] = base->controls.items[c];
    }
    for (int j = 0; j < additions->count; j++) {
        const struct addition *addition = &additions->items[j];
        for (int m = 0; m < addition->moved_count; m++) {
            *pin_place(network, addition->moved[m]) = addition->ends.to;
        }
        network_add(arena, network,
                    (struct branch){addition->is_wire ? SET_VOLTAGE : RESISTANCE,
                                    .ends = addition->ends,
                                    .current = addition->is_wire ? addition_node(base, j) + 1 : 0,
                                    .element = NO_ELEMENT, .value = ANY_VALUE});
    }
    return true;
}

void add_in_series(struct arena *arena, const struct network *base, const struct network *network,
                   struct pin pin, enum view_kind purpose, struct additions *additions) {
    const struct addition addition = {
        {pin_node(network, pin), addition_node(base, additions->count)},
        1,
        {pin},
        .for_dc = purpose == AT_DC,
        .for_index = purpose == AT_AN_INSTANT};
    APPEND(arena, *additions, addition);
}

void addition_remove(const struct network *base, struct additions *additions, int j) {
    const int inner = addition_node(base, j);
    const int outer = additions->items[j].ends.from;
    additions->count--;
    memmove(&additions->items[j], &additions->items[j + 1],
            (size_t)(additions->count - j) * sizeof *additions->items);
    for (int i = 0; i < 2 * additions->count; i++) {
        struct edge *ends = &additions->items[i / 2].ends;
        int *node = i % 2 ? &ends->to : &ends->from;
        *node = *node == inner ? outer : *node;
        *node -= *node > inner ? 2 : 0;
    }
}

struct joiner {
    struct arena *arena;
    const struct regions *regions;
    int *sets[2];
    struct additions *additions;
};

static bool separates(int *sets, struct edge ends) {
    return sets && sets_find(sets, ends.from) != sets_find(sets, ends.to);
}

static bool is_usable(const struct joiner *joiner, int node) {
    return node == GROUND || (joiner->regions->is_node[node] &&
                              network_node_is_public(joiner->regions->network, node));
}

static void try_join(struct joiner *joiner, struct edge ends, int least_gain) {
    const struct addition addition = {.ends = ends,
                                      .for_dc = separates(joiner->sets[0], ends),
                                      .for_index = separates(joiner->sets[1], ends)};
    if (addition.for_dc + addition.for_index < least_gain || !is_usable(joiner, ends.from) ||
        !is_usable(joiner, ends.to)) {
        return;
    }
    for (int side = 0; side < 2; side++) {
        if (joiner->sets[side]) {
            sets_join(joiner->sets[side], ends.from, ends.to);
        }
    }
    APPEND(joiner->arena, *joiner->additions, addition);
}

static void try_natural_places(struct joiner *joiner, int least_gain) {
    const struct network *network = joiner->regions->network;
    for (int c = 0; c < network->controls.count; c++) {
        const struct branch *branch = &network->branches.items[network->controls.items[c].branch];
        if (branch->kind == NORATOR) {
            try_join(joiner, (struct edge){branch->ends.from, network->controls.items[c].senses.to},
                     least_gain);
        }
    }
    static const struct {
        enum branch_kind kind;
        bool to_ground;
    } places[] = {
        {INDUCTANCE, false}, {SET_CURRENT, false}, {SET_VOLTAGE, true}, {INDUCTANCE, true}};
    for (int p = 0; p < COUNT_OF(places); p++) {
        for (int b = 0; b < network->branches.count; b++) {
            const struct branch *branch = &network->branches.items[b];
            if (branch->kind == places[p].kind) {
                try_join(joiner,
                         places[p].to_ground ? (struct edge){branch->ends.to, GROUND}
                                             : branch->ends,
                         least_gain);
            }
        }
    }
    for (int node = 1; node < network->unknown_count; node++) {
        try_join(joiner, (struct edge){node, GROUND}, least_gain);
    }
}

static int next_apart(const struct joiner *joiner, int side, int node) {
    while (
        node < joiner->regions->network->unknown_count &&
        !(separates(joiner->sets[side], (struct edge){node, GROUND}) && is_usable(joiner, node))) {
        node++;
    }
    return node;
}

void join_partitions(struct arena *arena, const struct regions *regions, int *first, int *second,
                     struct additions *additions) {
    struct joiner joiner = {arena, regions, {first, second}, additions};
    try_natural_places(&joiner, 2);
    /* Now no node is apart from ground in both, so any two that are apart in one each will do. */
    const int count = regions->network->unknown_count;
    for (int a = 0, b = 0;
         (a = next_apart(&joiner, 0, a)) < count && (b = next_apart(&joiner, 1, b)) < count;) {
        try_join(&joiner, (struct edge){a, b}, 2);
    }
    try_natural_places(&joiner, 1);
}
