#include "reduce/ticer.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_NEIGHBOURS = 24 };

struct network_state {
    struct arena *arena;
    struct wires wires;   /* one that is gone has the same two ends */
    struct int_list next; /* of each end of each wire: the next end at its node, plus 1 */
    int *first;           /* the same for each node */
    int *local;           /* a node's place in the star in hand, plus 1 */
};

/* A node's wires, summed for each neighbour. */
struct star {
    int count, elements;
    struct wire rays[MOST_NEIGHBOURS];
    double conductance, capacitance;
};

static void link_wire(struct network_state *state, struct wire wire) {
    APPEND(state->arena, state->wires, wire);
    for (int end = 0; end < 2; end++) {
        int *first = &state->first[end ? wire.ends.to : wire.ends.from];
        APPEND(state->arena, state->next, *first);
        *first = state->next.count;
    }
}

static struct wire *wire_at(const struct network_state *state, int link) {
    return &state->wires.items[(link - 1) / 2];
}

/* False if it has too many neighbours. Wires that are gone are unlinked on the way. */
static bool find_star(const struct network_state *state, int node, struct star *star) {
    *star = (struct star){0};
    bool fits = true;
    for (int *link = &state->first[node]; fits && *link;) {
        const struct wire *wire = wire_at(state, *link);
        const int other = other_end(wire->ends, node);
        if (wire->ends.from == wire->ends.to) {
            *link = state->next.items[*link - 1];
            continue;
        }
        fits = state->local[other] || star->count < MOST_NEIGHBOURS;
        if (fits && !state->local[other]) {
            star->rays[star->count].ends = (struct edge){node, other};
            state->local[other] = ++star->count;
        }
        if (fits) {
            star->rays[state->local[other] - 1].conductance += wire->conductance;
            star->rays[state->local[other] - 1].capacitance += wire->capacitance;
        }
        link = &state->next.items[*link - 1];
    }
    for (const struct wire *ray = star->rays; ray < star->rays + star->count; ray++) {
        state->local[ray->ends.to] = 0;
        star->conductance += ray->conductance;
        star->capacitance += ray->capacitance;
        star->elements += (ray->conductance > 0) + (ray->capacitance > 0);
    }
    return fits;
}

/* The star-mesh step, to first order in s and without the negative term. */
static struct wire mesh_wire(const struct star *star, int i, int j) {
    const struct wire *a = &star->rays[i];
    const struct wire *b = &star->rays[j];
    return (struct wire){{a->ends.to, b->ends.to},
                         a->conductance * b->conductance / star->conductance,
                         (a->conductance * b->capacitance + b->conductance * a->capacitance) /
                             star->conductance,
                         -1};
}

/* The elements that the wire would add to those between its ends. */
static int new_elements(const struct network_state *state, struct wire wire) {
    const int node =
        wire.ends.from > wire.ends.to ? wire.ends.from : wire.ends.to; /* never ground */
    int looked = 0;
    for (int link = state->first[node]; link && looked++ < 8 * MOST_NEIGHBOURS;
         link = state->next.items[link - 1]) {
        const struct wire *old = wire_at(state, link);
        wire.conductance *= !(same_ends(old->ends, wire.ends) && old->conductance > 0);
        wire.capacitance *= !(same_ends(old->ends, wire.ends) && old->capacitance > 0);
    }
    return (wire.conductance > 0) + (wire.capacitance > 0);
}

/* Between two coupling capacitors, the term that TICER drops is the signal itself. */
static bool is_coupling_stage(const struct star *star) {
    double grounded = 0;
    int couplings = 0;
    for (const struct wire *ray = star->rays; ray < star->rays + star->count; ray++) {
        grounded += ray->ends.to == 0 ? ray->capacitance : 0;
    }
    for (const struct wire *ray = star->rays; ray < star->rays + star->count; ray++) {
        couplings += ray->ends.to != 0 && ray->conductance == 0 && ray->capacitance > grounded;
    }
    return couplings > 1;
}

static bool try_node(struct network_state *state, int node, double longest_time) {
    struct star star;
    if (!find_star(state, node, &star) || !(star.capacitance < longest_time * star.conductance) ||
        is_coupling_stage(&star)) {
        return false;
    }
    int added = 0;
    for (int i = 0; i < star.count; i++) {
        for (int j = 0; j < i && added <= star.elements; j++) {
            added += new_elements(state, mesh_wire(&star, i, j));
        }
    }
    if (added > star.elements) {
        return false;
    }
    for (int link = state->first[node]; link; link = state->next.items[link - 1]) {
        wire_at(state, link)->ends = (struct edge){0, 0};
    }
    for (int i = 0; i < star.count; i++) {
        for (int j = 0; j < i && !state->arena->failed; j++) {
            const struct wire wire = mesh_wire(&star, i, j);
            if (wire.conductance > 0 || wire.capacitance > 0) {
                link_wire(state, wire);
            }
        }
    }
    return true;
}

/* The limit doubles from pass to pass, so that the quickest go first, and evenly along a line. */
bool eliminate_quick_nodes(struct arena *arena, int node_count, double longest_time, bool *stays,
                           struct wires *wires) {
    enum { DOUBLINGS = 20, LAST_PASSES = 20 };
    struct network_state state = {arena, .first = NEW(arena, int, node_count),
                                  .local = NEW(arena, int, node_count)};
    bool *is_gone = NEW(arena, bool, node_count);
    for (int w = 0; !arena->failed && w < wires->count; w++) {
        link_wire(&state, wires->items[w]);
    }
    bool has_changed = true;
    for (int pass = -DOUBLINGS; pass <= 0 || (has_changed && pass < LAST_PASSES); pass++) {
        has_changed = false;
        for (int node = 0; !arena->failed && node < node_count; node++) {
            if (!stays[node] && !is_gone[node] &&
                try_node(&state, node, ldexp(longest_time, pass < 0 ? pass : 0))) {
                is_gone[node] = has_changed = true;
            }
        }
    }
    *wires = (struct wires){0};
    for (int w = 0; w < state.wires.count; w++) {
        if (state.wires.items[w].ends.from != state.wires.items[w].ends.to) {
            APPEND(arena, *wires, state.wires.items[w]);
        }
    }
    for (int node = 0; !arena->failed && node < node_count; node++) {
        stays[node] = !is_gone[node];
    }
    wires_merge(wires);
    return !arena->failed;
}
