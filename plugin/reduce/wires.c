#include "reduce/wires.h"

#include <stdlib.h>

static int by_ends(const void *a, const void *b) {
    const struct wire *x = a;
    const struct wire *y = b;
    return x->ends.from != y->ends.from ? x->ends.from - y->ends.from
           : x->ends.to != y->ends.to   ? x->ends.to - y->ends.to
                                        : x->element - y->element;
}

void wires_merge(struct wires *wires) {
    for (struct wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
        wire->ends = wire->ends.from < wire->ends.to ? (struct edge){wire->ends.to, wire->ends.from}
                                                     : wire->ends;
    }
    if (wires->count > 1) {
        qsort(wires->items, (size_t)wires->count, sizeof *wires->items, by_ends);
    }
    int kept = 0;
    for (int w = 0, made = -1; w < wires->count; w++) {
        const struct wire wire = wires->items[w];
        struct wire *sum =
            made >= 0 && same_ends(wires->items[made].ends, wire.ends) ? &wires->items[made] : NULL;
        if (sum && (wire.element < 0 ||
                    (wire.conductance > 0 ? sum->conductance : sum->capacitance) > 0)) {
            sum->conductance += wire.conductance;
            sum->capacitance += wire.capacitance;
        } else {
            made = wire.element < 0 ? kept : made;
            wires->items[kept++] = wire;
        }
    }
    wires->count = kept;
}

bool wires_adjacency(struct arena *arena, int node_count, const struct wires *wires,
                     struct adjacency *adjacency) {
    struct edge *edges = NEW(arena, struct edge, wires->count);
    for (int w = 0; edges && w < wires->count; w++) {
        edges[w] = wires->items[w].ends;
    }
    return edges &&
           adjacency_build(arena, &(struct graph){node_count, wires->count, edges}, adjacency);
}
