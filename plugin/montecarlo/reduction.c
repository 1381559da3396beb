#include "montecarlo/reduction.h"

#include "graph/intersection.h"

enum { CURRENTS, VOLTAGES, SIDES };

static bool build_graphs(struct arena *scratch, int unknown_count, const struct stamp *stamps,
                         int count, struct graph graphs[SIDES]) {
    for (int side = 0; side < SIDES; side++) {
        struct edge *edges = NEW(scratch, struct edge, count);
        if (!edges) {
            return false;
        }
        for (int s = 0; s < count; s++) {
            edges[s] = side == CURRENTS ? stamps[s].rows : stamps[s].columns;
        }
        graphs[side] = (struct graph){unknown_count, count, edges};
    }
    return true;
}

bool reduction_find(struct arena *arena, int unknown_count, const struct stamp *stamps, int count,
                    struct reduction *reduction) {
    struct arena scratch = {0};
    struct graph graphs[SIDES];
    struct intersection common;
    const bool ok =
        build_graphs(&scratch, unknown_count, stamps, count, graphs) &&
        intersect_forests(arena, &graphs[CURRENTS], &graphs[VOLTAGES], SHARED_FIRST, &common);
    if (ok) {
        *reduction = (struct reduction){.order = common.size, .is_vertical = common.in_second};
        for (int s = 0; s < count; s++) {
            reduction->vertical_count += common.in_second[s];
        }
    }
    arena_release(&scratch);
    return ok;
}

/* Grows the forest of each side, and numbers its edges in place_in_basis. */
static bool choose_basis(struct arena *scratch, const struct graph graphs[SIDES],
                         struct forest forests[SIDES], int *place_in_basis,
                         struct reduction *reduction) {
    const int count = graphs[CURRENTS].edge_count;
    bool *on_side = NEW(scratch, bool, count);
    int places = 0;
    for (int side = 0; on_side && side < SIDES; side++) {
        for (int s = 0; s < count; s++) {
            on_side[s] = reduction->is_vertical[s] == (side == VOLTAGES);
        }
        if (!forest_grow(scratch, &graphs[side], on_side, &forests[side])) {
            return false;
        }
        reduction->current_count = places;
        for (int s = 0; s < count; s++) {
            if (forest_has_edge(&forests[side], s)) {
                reduction->basis[places] = graphs[side].edges[s];
                place_in_basis[s] = places++;
            }
        }
    }
    return on_side != NULL;
}

static bool trace_paths(struct arena *arena, const struct forest forests[SIDES],
                        const int *place_in_basis, struct reduction *reduction) {
    const int count = forests[CURRENTS].graph.edge_count;
    int *start = reduction->path_start;
    for (int s = 0; s < count; s++) {
        const struct forest *forest = &forests[reduction->is_vertical[s] ? VOLTAGES : CURRENTS];
        start[s + 1] = start[s] + forest_path(forest, forest->graph.edges[s], NULL);
    }
    reduction->steps = NEW(arena, struct step, start[count]);
    for (int s = 0; reduction->steps && s < count; s++) {
        const struct forest *forest = &forests[reduction->is_vertical[s] ? VOLTAGES : CURRENTS];
        forest_path(forest, forest->graph.edges[s], &reduction->steps[start[s]]);
        for (int k = start[s]; k < start[s + 1]; k++) {
            reduction->steps[k].edge = place_in_basis[reduction->steps[k].edge];
        }
    }
    return reduction->steps != NULL;
}

bool reduction_express(struct arena *arena, int unknown_count, const struct stamp *stamps,
                       int count, struct reduction *reduction) {
    struct arena scratch = {0};
    struct graph graphs[SIDES];
    struct forest forests[SIDES];
    int *place_in_basis = NEW(&scratch, int, count);
    reduction->basis = NEW(arena, struct edge, reduction->order);
    reduction->path_start = NEW(arena, int, count + 1);
    const bool ok = !arena->failed &&
                    build_graphs(&scratch, unknown_count, stamps, count, graphs) &&
                    choose_basis(&scratch, graphs, forests, place_in_basis, reduction) &&
                    trace_paths(arena, forests, place_in_basis, reduction);
    arena_release(&scratch);
    return ok;
}
