#include "index/regions.h"

#include <btf.h>

#include "circuit/pattern.h"
#include "graph/sets.h"

bool is_degenerate(const struct regions *regions, int branch) {
    return regions->couplings.is_degenerate[branch] ||
           regions->network->branches.items[branch].value < 0;
}

struct edge feedback_of(const struct regions *regions, const struct control *control) {
    const int region = region_of_branch(regions, control->branch);
    const struct edge senses = control->senses;
    if (!regions->is_active[region] || control->gain == 0 || senses.from == senses.to) {
        return (struct edge){GROUND, GROUND};
    }
    return (struct edge){regions->of_unknown[senses.from] == region ? senses.from : GROUND,
                         regions->of_unknown[senses.to] == region ? senses.to : GROUND};
}

static void join(int *sets, int a, int b) {
    if (a != GROUND && b != GROUND) {
        sets_join(sets, a, b);
    }
}

static void join_connected(const struct network *network, int *sets) {
    const struct branch *branches = network->branches.items;
    for (int b = 0; b < network->branches.count; b++) {
        join(sets, branch_anchor(&branches[b]), branches[b].ends.from);
        join(sets, branch_anchor(&branches[b]), branches[b].ends.to);
    }
    for (int m = 0; m < network->mutuals.count; m++) {
        const int *pair = network->mutuals.items[m].branches;
        join(sets, branches[pair[0]].current, branches[pair[1]].current);
    }
    for (int c = 0; c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        if (control->is_transistor_gain) {
            join(sets, branch_anchor(&branches[control->branch]), control->senses.from);
            join(sets, branch_anchor(&branches[control->branch]), control->senses.to);
        }
    }
}

/* Numbers the sets from 0, in place, and gives their count. */
static int number_sets(int *sets, int size) {
    int count = 0;
    for (int i = 0; i < size; i++) {
        sets[i] = sets[i] == i ? count++ : sets[sets[i]];
    }
    return count;
}

static bool merge_cycles(struct arena *scratch, struct regions *regions, const int *piece,
                         int piece_count) {
    const struct network *network = regions->network;
    struct position *arcs = NEW(scratch, struct position, 2L * network->controls.count);
    int count = 0;
    for (int i = 0; arcs && i < 2 * network->controls.count; i++) {
        const struct control *control = &network->controls.items[i / 2];
        const int source = i % 2 ? control->senses.from : control->senses.to;
        const int target = branch_anchor(&network->branches.items[control->branch]);
        if (control->gain != 0 && source != GROUND && target != GROUND) {
            arcs[count++] = (struct position){piece[target], piece[source]};
        }
    }
    int *order = NEW(scratch, int, piece_count);
    int *start = NEW(scratch, int, piece_count + 1);
    int *work = NEW(scratch, int, 4L * piece_count);
    struct pattern pattern;
    if (!pattern_build(scratch, piece_count, arcs, count, &pattern)) {
        return false;
    }
    regions->count =
        btf_strongcomp(piece_count, pattern.start, pattern.row, NULL, order, start, work);
    int *region_of_piece = work;
    for (int region = 0; region < regions->count; region++) {
        for (int k = start[region]; k < start[region + 1]; k++) {
            region_of_piece[order[k]] = region;
        }
    }
    for (int i = 0; i < network->unknown_count; i++) {
        regions->of_unknown[i] = region_of_piece[piece[i]];
    }
    return true;
}

static void mark(struct regions *regions) {
    const struct network *network = regions->network;
    for (int i = 0; i < network->unknown_count; i++) {
        regions->owner[i] = -1;
    }
    for (int b = 0; b < network->branches.count; b++) {
        const struct branch *branch = &network->branches.items[b];
        regions->owner[branch->current] = b;
        regions->is_node[branch->ends.from] = regions->is_node[branch->ends.to] = true;
        regions->is_active[region_of_branch(regions, b)] |=
            branch->kind == NORATOR || is_degenerate(regions, b);
    }
    regions->owner[GROUND] = -1;
    for (int c = 0; c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        const int region = region_of_branch(regions, control->branch);
        for (int side = 0; side < 2; side++) {
            const int sensed = side ? control->senses.from : control->senses.to;
            regions->is_node[sensed] |= regions->owner[sensed] < 0;
            regions->is_active[region] |= regions->of_unknown[sensed] == region &&
                                          control->gain != 0 && !control->is_transistor_gain;
        }
    }
    regions->is_node[GROUND] = regions->is_active[regions->of_unknown[GROUND]] = false;
    for (int region = 0; region < regions->count; region++) {
        regions->any_active |= regions->is_active[region];
    }
}

bool regions_find(struct arena *arena, const struct network *network, struct regions *regions) {
    const int size = network->unknown_count;
    *regions = (struct regions){.network = network,
                                .of_unknown = NEW(arena, int, size),
                                .is_active = NEW(arena, bool, size),
                                .owner = NEW(arena, int, size),
                                .is_node = NEW(arena, bool, size)};
    struct arena scratch = {0};
    int *sets = sets_new(&scratch, size);
    bool ok = sets && couplings_check(arena, network, &regions->couplings);
    if (ok) {
        join_connected(network, sets);
        ok = merge_cycles(&scratch, regions, sets, number_sets(sets, size));
    }
    if (ok) {
        mark(regions);
    }
    arena_release(&scratch);
    return ok;
}
