/* Islands and loops. With controls a network has two graphs: one for the rows of its matrix, in
 * which currents flow, and one for the columns, in which voltages are sensed. */
#include "graph/cycles.h"
#include "graph/sets.h"
#include "index/defects.h"

enum side { ROWS, COLUMNS, WITHOUT_CONTROLS };

struct search {
    struct arena *arena, scratch;
    const struct view *view;
    const struct network *network;
    struct defects *defects;
};

void defect_mend(struct view *view, const struct defect *defect) {
    const bool is_simple = defect->shape == ISLAND || defect->shape == LOOP;
    for (int i = 0; i < defect->nodes.count && (i == 0 || !is_simple); i++) {
        view->is_grounded[defect->nodes.items[i]] = true;
    }
    for (int i = 0; i < defect->branches.count && (i == 0 || !is_simple); i++) {
        view->is_loosened[defect->branches.items[i]] = true;
    }
}

/* What a control senses among the unknowns of the view; nothing if both ends are ground. */
static struct edge live_feedback(const struct view *view, const struct control *control) {
    const struct edge senses = feedback_of(view->regions, control);
    const bool is_live = role_of(view, control->branch) != ABSENT &&
                         (view_has(view, senses.from) || view_has(view, senses.to));
    return is_live ? senses : (struct edge){GROUND, GROUND};
}

static void join_controls(const struct search *search, enum side side, int *sets) {
    for (int c = 0; c < search->network->controls.count; c++) {
        const struct control *control = &search->network->controls.items[c];
        const struct edge senses = live_feedback(search->view, control);
        const struct edge ends =
            side == ROWS ? search->network->branches.items[control->branch].ends : senses;
        if (senses.from != senses.to) {
            sets_join(sets, ends.from, ends.to);
        }
    }
}

static int *components(struct search *search, enum side side) {
    const struct network *network = search->network;
    int *sets = sets_new(&search->scratch, network->unknown_count);
    if (!sets) {
        return NULL;
    }
    for (int b = 0; b < network->branches.count; b++) {
        const enum role role = role_of(search->view, b);
        if (role > OPEN && (role != NULLS || side == ROWS)) {
            sets_join(sets, network->branches.items[b].ends.from,
                      network->branches.items[b].ends.to);
        }
    }
    for (int node = 1; node < network->unknown_count; node++) {
        if (search->view->is_grounded[node]) {
            sets_join(sets, node, GROUND);
        }
    }
    if (side != WITHOUT_CONTROLS) {
        join_controls(search, side, sets);
    }
    return sets;
}

static void find_islands(struct search *search, enum side side, const bool *suspected) {
    const int count = search->network->unknown_count;
    const bool *is_node = search->view->regions->is_node;
    int *sets = components(search, side);
    int *defect_of = NEW(&search->scratch, int, count);
    if (!sets || !defect_of) {
        return;
    }
    for (int node = 1; suspected && node < count; node++) {
        if (!suspected[node]) {
            sets_join(sets, node, GROUND);
        }
    }
    for (int node = 1; node < count && !search->arena->failed; node++) {
        const int root = sets_find(sets, node);
        if (!is_node[node] || root == GROUND) {
            continue;
        }
        if (defect_of[root] == 0) {
            APPEND(search->arena, *search->defects, (struct defect){.shape = ISLAND});
            defect_of[root] = search->defects->count;
        }
        if (!search->arena->failed) {
            APPEND(search->arena, search->defects->items[defect_of[root] - 1].nodes, node);
        }
    }
}

/* A branch whose voltage is controlled cannot be in a loop of rows, nor one whose current is
 * sensed in a loop of columns. A nullor is its nullator in the first and its norator in the second.
 */
static void place_edges(const struct search *search, enum side side, struct edge *edges,
                        bool *is_excluded) {
    const struct network *network = search->network;
    for (int b = 0; b < network->branches.count; b++) {
        edges[b] = network->branches.items[b].ends;
    }
    for (int c = 0; side != WITHOUT_CONTROLS && c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        const struct edge senses = live_feedback(search->view, control);
        const int sensed_branch = search->view->regions->owner[senses.from];
        if (side == COLUMNS && sensed_branch >= 0) {
            is_excluded[sensed_branch] = true;
        } else if (side == ROWS && network->branches.items[control->branch].kind == NORATOR) {
            edges[control->branch] = senses;
        } else if (side == ROWS && senses.from != senses.to) {
            is_excluded[control->branch] = true;
        }
    }
}

/* Capacitors go first and inductors last, so that a loop's first branch is the one to blame. */
static int turn_of(const struct search *search, int b, const bool *suspected) {
    const enum role role = role_of(search->view, b);
    if (role == TIES) {
        return 0;
    }
    if (role < HOLDS || search->view->is_loosened[b] || (suspected && !suspected[b])) {
        return -1;
    }
    static const int turns[] = {
        [CAPACITANCE] = 1, [SET_VOLTAGE] = 2, [INDUCTANCE] = 3, [NORATOR] = 4};
    return turns[search->network->branches.items[b].kind];
}

static void find_loops(struct search *search, enum side side, const bool *suspected) {
    const int count = search->network->branches.count;
    struct edge *of_branch = NEW(&search->scratch, struct edge, count);
    struct edge *edges = NEW(&search->scratch, struct edge, count);
    bool *is_excluded = NEW(&search->scratch, bool, count);
    int *turns = NEW(&search->scratch, int, count);
    int *branch_of = NEW(&search->scratch, int, count);
    if (search->scratch.failed) {
        return;
    }
    place_edges(search, side, of_branch, is_excluded);
    for (int b = 0; b < count; b++) {
        turns[b] = is_excluded[b] ? -1 : turn_of(search, b, suspected);
    }
    struct graph graph = {search->network->unknown_count, 0, edges};
    int first = 0;
    for (int turn = 0; turn <= 4; turn++) {
        for (int b = 0; b < count; b++) {
            if (turns[b] == turn) {
                edges[graph.edge_count] = of_branch[b];
                branch_of[graph.edge_count++] = b;
            }
        }
        first = turn == 0 ? graph.edge_count : first;
    }
    struct cycles cycles;
    search->arena->failed |= !cycles_find(search->arena, &graph, first, NULL, &cycles);
    for (int i = 0; i < cycles.count; i++) {
        const struct int_list loop = cycles.items[i];
        for (int k = 0; k < loop.count; k++) {
            loop.items[k] = branch_of[loop.items[k]];
        }
        APPEND(search->arena, *search->defects,
               (struct defect){LOOP, .branches = loop, .has_nullators = side == ROWS});
    }
}

static bool finish(struct search *search) {
    const bool ok = !search->scratch.failed && !search->arena->failed;
    arena_release(&search->scratch);
    return ok;
}

bool defects_in_graph(struct arena *arena, struct view *view, struct defects *defects) {
    struct search search = {arena, {0}, view, view->regions->network, defects};
    const enum side last = view->regions->any_active ? COLUMNS : ROWS;
    for (enum side side = ROWS; side <= last; side++) {
        const int first = defects->count;
        find_islands(&search, side, NULL);
        find_loops(&search, side, NULL);
        for (int d = first; d < defects->count; d++) {
            defect_mend(view, &defects->items[d]);
        }
    }
    return finish(&search);
}

bool defects_among(struct arena *arena, const struct view *view, const bool *suspected_nodes,
                   const bool *suspected_branches, struct defects *defects) {
    struct search search = {arena, {0}, view, view->regions->network, defects};
    find_islands(&search, WITHOUT_CONTROLS, suspected_nodes);
    find_loops(&search, WITHOUT_CONTROLS, suspected_branches);
    return finish(&search);
}
