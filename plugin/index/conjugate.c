#include "index/conjugate.h"

#include "graph/blocks.h"
#include "graph/intersection.h"
#include "graph/sets.h"

enum { STAMP = -1, HUB = -2 };

struct trees {
    struct arena scratch;
    const struct view *view;
    const struct network *network;
    const bool *scope;
    int *vertex;                /* of each unknown; 0 for ground and outside the scope */
    struct int_list unknown_at; /* of each vertex: a node, or GROUND for a current or a hub */
    int *branch_vertex;
    struct LIST_OF(struct edge) edges[2];
    struct int_list costs, meanings; /* a meaning is STAMP, HUB, or a branch to loosen */
    struct intersection common;
    bool is_lower_bound;
};

static struct edge new_vertex(struct trees *trees, int node) {
    APPEND(&trees->scratch, trees->unknown_at, node);
    return (struct edge){trees->unknown_at.count - 1, GROUND};
}

static void add_edge(struct trees *trees, struct edge rows, struct edge columns, int cost,
                     int meaning) {
    APPEND(&trees->scratch, trees->edges[0], rows);
    APPEND(&trees->scratch, trees->edges[1], columns);
    APPEND(&trees->scratch, trees->costs, cost);
    APPEND(&trees->scratch, trees->meanings, meaning);
}

static struct edge placed(const struct trees *trees, struct edge edge) {
    return (struct edge){trees->vertex[edge.from], trees->vertex[edge.to]};
}

static enum role role_in_scope(const struct trees *trees, int b) {
    return !trees->scope || trees->scope[region_of_branch(trees->view->regions, b)]
               ? role_of(trees->view, b)
               : ABSENT;
}

static void add_branch(struct trees *trees, int b, int *tied) {
    const struct branch *branch = &trees->network->branches.items[b];
    const struct edge ends = placed(trees, branch->ends);
    const enum role role = role_in_scope(trees, b);
    if (role <= OPEN) {
        return;
    }
    trees->is_lower_bound &= !is_degenerate(trees->view->regions, b) ||
                             branch->kind == RESISTANCE || trees->view->kind == AT_DC;
    if (role == CONDUCTS && !branch->current) {
        add_edge(trees, ends, ends, 0, STAMP);
    } else if (role == TIES && !sets_join(tied, branch->ends.from, branch->ends.to)) {
        trees->is_lower_bound &= branch->is_internal && trees->view->is_strict;
    } else {
        const struct edge current = new_vertex(trees, GROUND);
        trees->branch_vertex[b] = current.from;
        trees->vertex[branch->current] = branch->current ? current.from : GROUND;
        add_edge(trees, ends, current, 0, STAMP);
        if (role != NULLS) {
            add_edge(trees, current, ends, 0, STAMP);
        }
        if (role == CONDUCTS) {
            add_edge(trees, current, current, 0, STAMP);
        }
    }
}

static bool add_stamps(struct trees *trees) {
    const struct network *network = trees->network;
    const struct regions *regions = trees->view->regions;
    int *tied = sets_new(&trees->scratch, network->unknown_count);
    trees->vertex = NEW(&trees->scratch, int, network->unknown_count);
    trees->branch_vertex = NEW(&trees->scratch, int, network->branches.count);
    new_vertex(trees, GROUND);
    if (!tied || trees->scratch.failed) {
        return false;
    }
    for (int node = 1; node < network->unknown_count; node++) {
        if (regions->is_node[node] && (!trees->scope || trees->scope[regions->of_unknown[node]])) {
            trees->vertex[node] = new_vertex(trees, node).from;
        }
    }
    for (int b = network->branches.count - 1; b >= 0; b--) { /* devices' capacitors come last */
        add_branch(trees, b, tied);
    }
    for (int c = 0; c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        const struct branch *branch = &network->branches.items[control->branch];
        if (role_in_scope(trees, control->branch) != ABSENT && control->gain != 0) {
            add_edge(trees,
                     placed(trees, branch->current ? (struct edge){branch->current, GROUND}
                                                   : branch->ends),
                     placed(trees, trees->scope ? feedback_of(regions, control) : control->senses),
                     0, STAMP);
        }
    }
    return !trees->scratch.failed;
}

/* A capacitor on a loop of capacitors needs at least one more to be loosened with it. */
static bool add_series_resistors(struct trees *trees) {
    const struct network *network = trees->network;
    struct edge *ties = NEW(&trees->scratch, struct edge, network->branches.count);
    for (int b = 0; ties && b < network->branches.count; b++) {
        if (role_in_scope(trees, b) == TIES) {
            ties[b] = network->branches.items[b].ends;
        }
    }
    struct blocks blocks;
    if (!ties ||
        !blocks_find(&trees->scratch,
                     &(struct graph){network->unknown_count, network->branches.count, ties},
                     &blocks)) {
        return false;
    }
    for (int b = 0; b < network->branches.count; b++) {
        const enum role role = role_in_scope(trees, b);
        const struct edge current = {trees->branch_vertex[b], GROUND};
        if ((role == HOLDS || role == TIES) && current.from &&
            !network->branches.items[b].is_internal) {
            add_edge(trees, current, current, blocks.size[blocks.of_edge[b]] > 1 ? 2 : 1, b);
        }
    }
    return !trees->scratch.failed;
}

/* Its first edge stands for leaving it unused. Gives that edge. */
static int add_hub(struct trees *trees) {
    const int vertices = trees->unknown_at.count;
    const int first = trees->costs.count;
    const struct edge hub = new_vertex(trees, GROUND);
    add_edge(trees, hub, hub, 0, HUB);
    for (int v = 1; v < vertices && !trees->scratch.failed; v++) {
        if (trees->unknown_at.items[v] != GROUND) {
            add_edge(trees, (struct edge){v, GROUND}, hub, 1, HUB);
            add_edge(trees, hub, (struct edge){v, GROUND}, 0, HUB);
        }
    }
    bool *chosen = NEW(&trees->scratch, bool, trees->costs.count);
    trees->common.in_second = NEW(&trees->scratch, bool, trees->costs.count);
    if (trees->scratch.failed) {
        return -1;
    }
    for (int e = 0; e < first; e++) {
        chosen[e] = trees->common.chosen[e];
    }
    chosen[first] = true;
    trees->common.chosen = chosen;
    trees->common.size++;
    return first;
}

static struct graph graph_of(const struct trees *trees, int side) {
    return (struct graph){trees->unknown_at.count, trees->costs.count, trees->edges[side].items};
}

static bool grow_for_free(struct trees *trees) {
    const struct graph rows = graph_of(trees, 0);
    const struct graph columns = graph_of(trees, 1);
    if (!intersect_forests(&trees->scratch, &rows, &columns, DIFFERING_FIRST, &trees->common) ||
        !add_series_resistors(trees)) {
        return false;
    }
    bool *chosen = NEW(&trees->scratch, bool, trees->costs.count);
    for (int e = 0; chosen && e < rows.edge_count; e++) {
        chosen[e] = trees->common.chosen[e];
    }
    trees->common.chosen = chosen;
    return chosen != NULL;
}

static bool is_spanning(const struct trees *trees) {
    return trees->common.size == trees->unknown_at.count - 1;
}

/* The cheapest path passes one hub at most, so one unused hub is as good as any number. */
static bool grow(struct trees *trees, const struct team *team, struct error *error) {
    if (!add_stamps(trees) || !grow_for_free(trees)) {
        return FAIL_MEMORY(error);
    }
    for (int hub = -1, size = -1; !is_spanning(trees) && size < trees->common.size;) {
        hub = hub >= 0 && trees->common.chosen[hub] ? hub : add_hub(trees);
        const struct graph rows = graph_of(trees, 0);
        const struct graph columns = graph_of(trees, 1);
        size = trees->common.size;
        if (hub < 0 || !extend_cheapest(&rows, &columns, trees->costs.items, &trees->common)) {
            return FAIL_MEMORY(error);
        }
        if (!team_poll(team, error)) {
            return false;
        }
    }
    return true;
}

static int *tree_partition(struct trees *trees, int side) {
    int *sets = sets_new(&trees->scratch, trees->network->unknown_count);
    for (int node = 1; sets && node < trees->network->unknown_count; node++) {
        if (trees->vertex[node] == GROUND) {
            sets_join(sets, node, GROUND);
        }
    }
    for (int e = 0; sets && e < trees->costs.count; e++) {
        const struct edge ends = trees->edges[side].items[e];
        if (trees->common.chosen[e] && trees->meanings.items[e] != HUB) {
            sets_join(sets, trees->unknown_at.items[ends.from], trees->unknown_at.items[ends.to]);
        }
    }
    return sets;
}

static void read_additions(struct arena *arena, struct trees *trees, const struct network *base,
                           struct additions *additions, struct completion *completion) {
    const enum view_kind kind = trees->view->kind;
    for (int e = 0; e < trees->costs.count; e++) {
        const int b = trees->meanings.items[e];
        completion->cost += trees->common.chosen[e] ? trees->costs.items[e] : 0;
        if (trees->common.chosen[e] && b >= base->branches.count) {
            struct addition *wire = &additions->items[b - base->branches.count];
            wire->is_wire = false;
            wire->for_dc = kind == AT_DC;
            wire->for_index = kind == AT_AN_INSTANT;
        } else if (trees->common.chosen[e] && b >= 0) {
            add_in_series(arena, base, trees->network, (struct pin){b, PIN_FROM}, kind, additions);
        }
    }
    int j = additions->count;
    int *rows = tree_partition(trees, 0);
    join_partitions(arena, trees->view->regions, rows, tree_partition(trees, 1), additions);
    for (; j < additions->count; j++) {
        additions->items[j].for_dc = kind == AT_DC;
        additions->items[j].for_index = kind == AT_AN_INSTANT;
    }
}

bool complete_view(struct arena *arena, const struct network *base, const struct view *view,
                   const bool *scope, const struct team *team, struct additions *additions,
                   struct completion *completion, struct error *error) {
    struct trees trees = {
        .view = view, .network = view->regions->network, .scope = scope, .is_lower_bound = !scope};
    bool ok = grow(&trees, team, error);
    *completion = (struct completion){ok && is_spanning(&trees), 0, trees.is_lower_bound};
    if (completion->exists) {
        read_additions(arena, &trees, base, additions, completion);
        ok = (!trees.scratch.failed && !arena->failed) || FAIL_MEMORY(error);
    }
    arena_release(&trees.scratch);
    return ok;
}
