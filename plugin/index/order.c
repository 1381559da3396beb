#include "index/order.h"

#include <string.h>

#include "graph/sets.h"
#include "index/pencil.h"

static int region_of_defect(const struct regions *regions, const struct defect *defect) {
    return defect->nodes.count > 0 ? regions->of_unknown[defect->nodes.items[0]]
                                   : region_of_branch(regions, defect->branches.items[0]);
}

/* Marks what the marked regions reach along the arcs, or against them. */
static bool spread(struct arena *scratch, const struct graph *arcs, bool forwards, bool *marked) {
    struct adjacency adjacency;
    int *stack = NEW(scratch, int, arcs->vertex_count);
    if (!adjacency_build(scratch, arcs, &adjacency)) {
        return false;
    }
    int count = 0;
    for (int region = 0; region < arcs->vertex_count; region++) {
        if (marked[region]) {
            stack[count++] = region;
        }
    }
    while (count > 0) {
        const int region = stack[--count];
        for (int k = adjacency.start[region]; k < adjacency.start[region + 1]; k++) {
            const struct edge arc = arcs->edges[adjacency.edge[k]];
            const int next = forwards ? arc.to : arc.from;
            if (!marked[next]) {
                marked[next] = true;
                stack[count++] = next;
            }
        }
    }
    return true;
}

static bool *find_scope(struct arena *scratch, const struct regions *regions,
                        const struct defects *defects) {
    const struct network *network = regions->network;
    bool *scope = arena_copy(scratch, regions->is_active, (size_t)regions->count * sizeof(bool));
    bool *after = NEW(scratch, bool, regions->count);
    bool *before = NEW(scratch, bool, regions->count);
    struct edge *arcs = NEW(scratch, struct edge, 2L * network->controls.count);
    if (scratch->failed) {
        return NULL;
    }
    for (int d = 0; d < defects->count; d++) {
        const int region = region_of_defect(regions, &defects->items[d]);
        after[region] = before[region] = true;
    }
    struct graph graph = {regions->count, 0, arcs};
    const int ground = regions->of_unknown[GROUND];
    for (int i = 0; i < 2 * network->controls.count; i++) {
        const struct control *control = &network->controls.items[i / 2];
        const struct edge arc = {
            regions->of_unknown[i % 2 ? control->senses.from : control->senses.to],
            region_of_branch(regions, control->branch)};
        if (control->gain != 0 && arc.from != arc.to && arc.from != ground && arc.to != ground) {
            arcs[graph.edge_count++] = arc;
        }
    }
    if (!spread(scratch, &graph, true, after) || !spread(scratch, &graph, false, before)) {
        return NULL;
    }
    for (int a = 0; a < graph.edge_count; a++) {
        if (after[arcs[a].from] && before[arcs[a].to]) {
            scope[arcs[a].from] = scope[arcs[a].to] = true;
        }
    }
    return scope;
}

/* Outside the scope, each inductor and each capacitor of a spanning forest is a state, and each
 * defect takes one away. */
static bool count_by_graph(struct arena *scratch, const struct view *view,
                           const struct defects *defects, const bool *scope, struct order *order) {
    const struct regions *regions = view->regions;
    const struct network *network = regions->network;
    int *sets = sets_new(scratch, network->unknown_count);
    if (!sets) {
        return false;
    }
    int algebraic = view->is_strict;
    for (int node = 1; node < network->unknown_count; node++) {
        algebraic += regions->is_node[node] && !scope[regions->of_unknown[node]];
    }
    for (int b = 0; b < network->branches.count; b++) {
        const struct branch *branch = &network->branches.items[b];
        const enum role role = role_of(view, b);
        if (role == ABSENT || scope[region_of_branch(regions, b)]) {
            continue;
        }
        const bool ties = role == TIES && sets_join(sets, branch->ends.from, branch->ends.to);
        order->complexity +=
            ties || branch->kind == INDUCTANCE || (branch->kind == CAPACITANCE && role == HOLDS);
        algebraic += (branch->kind == SET_VOLTAGE) - ties;
    }
    order->index = algebraic > 0;
    for (int d = 0; d < defects->count; d++) {
        order->complexity -= !scope[region_of_defect(regions, &defects->items[d])];
        order->index = 2;
    }
    return true;
}

static bool mark_deepest(struct arena *scratch, const struct view *view,
                         const struct pencil *pencil, const struct team *team, struct order *order,
                         struct error *error) {
    const struct branch *branches = view->regions->network->branches.items;
    for (int of_rows = 0; of_rows < 2; of_rows++) {
        struct kernel kernel;
        if (!pencil_chains(scratch, pencil, order->index, of_rows, team, &kernel, error)) {
            return false;
        }
        for (int place = 1; place <= pencil->size; place++) {
            const int unknown = pencil->unknown_at.items[place];
            order->is_deepest[unknown < 0 ? branch_anchor(&branches[-1 - unknown]) : unknown] |=
                kernel.support[place - 1];
        }
    }
    return true;
}

static bool count_by_rank(struct arena *scratch, const struct view *view, bool has_defects,
                          const bool *scope, const struct team *team, struct order *order,
                          struct error *error) {
    struct pencil pencil;
    if (!pencil_build(scratch, view, scope, true, &pencil)) {
        return FAIL_MEMORY(error);
    }
    int at_infinity = 0;
    for (int length = 1; length == 1 || has_defects; length++) {
        struct kernel kernel;
        if (!pencil_chains(scratch, &pencil, length, false, team, &kernel, error)) {
            return false;
        }
        if (kernel.dimension == at_infinity || kernel.dimension > pencil.size) {
            break;
        }
        at_infinity = kernel.dimension;
        order->index = length > order->index ? length : order->index;
    }
    order->complexity += pencil.size - at_infinity;
    return order->index <= 2 || mark_deepest(scratch, view, &pencil, team, order, error);
}

bool order_find(struct arena *arena, const struct view *instant, const struct defects *defects,
                const struct team *team, struct order *order, struct error *error) {
    *order =
        (struct order){.is_deepest = NEW(arena, bool, instant->regions->network->unknown_count)};
    struct arena scratch = {0};
    const bool *scope = order->is_deepest ? find_scope(&scratch, instant->regions, defects) : NULL;
    const bool ok =
        ((scope && count_by_graph(&scratch, instant, defects, scope, order)) ||
         FAIL_MEMORY(error)) &&
        (!memchr(scope, true, (size_t)instant->regions->count) ||
         count_by_rank(&scratch, instant, defects->count > 0, scope, team, order, error));
    arena_release(&scratch);
    return ok;
}
