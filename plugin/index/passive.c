#include "index/passive.h"

#include "graph/blocks.h"
#include "graph/intersection.h"
#include "graph/sets.h"

struct side {
    const struct view *view;
    int *with_all;  /* the sources kept, and all capacitors or inductors that hold a voltage */
    int *with_kept; /* the sources kept, and those of them that are kept */
};

struct work {
    struct arena *arena, scratch;
    const struct regions *regions;
    const struct network *network;
    struct side sides[2];
    struct int_list sources;
    bool *is_fixed; /* a resistor in series with this capacitor would not break a loop */
    struct additions *additions;
};

static bool is_passive(const struct work *work, int b) {
    return !work->regions->is_active[region_of_branch(work->regions, b)];
}

static bool holds(const struct work *work, const struct side *side, int b) {
    return side->view && is_passive(work, b) && role_of(side->view, b) >= HOLDS;
}

static bool is_storage(const struct work *work, const struct side *side, int b) {
    return holds(work, side, b) && work->network->branches.items[b].kind != SET_VOLTAGE;
}

/* In nodal equations, only a capacitor that is on no loop of capacitors can open a loop. */
static bool find_fixed(struct work *work) {
    const struct side *side = &work->sides[1];
    const int count = work->network->branches.count;
    struct edge *edges = NEW(&work->scratch, struct edge, count);
    work->is_fixed = NEW(&work->scratch, bool, count);
    for (int b = 0; edges && b < count; b++) {
        if (holds(work, side, b) && role_of(side->view, b) == TIES) {
            edges[b] = work->network->branches.items[b].ends;
        }
    }
    struct blocks blocks;
    if (work->scratch.failed ||
        !blocks_find(&work->scratch, &(struct graph){work->network->unknown_count, count, edges},
                     &blocks)) {
        return false;
    }
    for (int b = 0; b < count; b++) {
        const struct branch *branch = &work->network->branches.items[b];
        work->is_fixed[b] = holds(work, side, b) && role_of(side->view, b) == TIES &&
                            (branch->is_internal || blocks.size[blocks.of_edge[b]] > 1 ||
                             branch->ends.from == branch->ends.to);
    }
    return true;
}

static bool prepare_side(struct work *work, struct side *side) {
    side->with_all = sets_new(&work->scratch, work->network->unknown_count);
    side->with_kept = sets_new(&work->scratch, work->network->unknown_count);
    if (!side->with_all || !side->with_kept) {
        return false;
    }
    for (int b = 0; b < work->network->branches.count; b++) {
        const struct edge ends = work->network->branches.items[b].ends;
        if (is_storage(work, side, b)) {
            sets_join(side->with_all, ends.from, ends.to);
        }
        if (is_storage(work, side, b) && work->is_fixed[b]) {
            sets_join(side->with_kept, ends.from, ends.to);
        }
    }
    return true;
}

/* Those that are listed first are the last to get a resistor. */
static void list_sources(struct work *work) {
    for (int pass = 0; pass < 3; pass++) {
        for (int b = 0; b < work->network->branches.count; b++) {
            const struct branch *branch = &work->network->branches.items[b];
            if (branch->kind != SET_VOLTAGE ||
                !(holds(work, &work->sides[0], b) || holds(work, &work->sides[1], b))) {
                continue;
            }
            const struct element *element = &work->network->circuit->elements[branch->element];
            if (pass == (element->origin == ADDED ? 0 : element->kind == OTHER_DEVICE ? 1 : 2)) {
                APPEND(&work->scratch, work->sources, b);
            }
        }
    }
}

static bool closes(const struct work *work, const struct side *side, int *sets, int b) {
    const struct edge ends = work->network->branches.items[b].ends;
    return holds(work, side, b) && sets_find(sets, ends.from) == sets_find(sets, ends.to);
}

static void keep_source(struct work *work, int b) {
    const struct edge ends = work->network->branches.items[b].ends;
    for (struct side *side = work->sides; side < work->sides + 2; side++) {
        if (holds(work, side, b)) {
            sets_join(side->with_all, ends.from, ends.to);
            sets_join(side->with_kept, ends.from, ends.to);
        }
    }
}

static const bool *find_free_sources(struct work *work) {
    const int count = work->sources.count;
    const int vertices = work->network->unknown_count;
    struct graph graphs[2];
    for (int s = 0; s < 2; s++) {
        struct edge *edges = NEW(&work->scratch, struct edge, count);
        for (int i = 0; edges && i < count; i++) {
            const int b = work->sources.items[i];
            const struct edge ends = work->network->branches.items[b].ends;
            int *sets = work->sides[s].with_all;
            edges[i] = holds(work, &work->sides[s], b)
                           ? (struct edge){sets_find(sets, ends.from), sets_find(sets, ends.to)}
                           : (struct edge){vertices + i, GROUND};
        }
        graphs[s] = (struct graph){vertices + count, count, edges};
    }
    struct intersection common;
    return !work->scratch.failed &&
                   intersect_forests(&work->scratch, &graphs[0], &graphs[1], IN_ORDER, &common)
               ? common.chosen
               : NULL;
}

static void loosen(struct work *work, int b, bool for_dc, bool for_index) {
    add_in_series(work->arena, work->network, work->network, (struct pin){b, PIN_FROM},
                  AT_ANY_FREQUENCY, work->additions);
    if (!work->arena->failed) {
        work->additions->items[work->additions->count - 1].for_dc = for_dc;
        work->additions->items[work->additions->count - 1].for_index = for_index;
    }
}

/* A source on a loop in one view only stays whole if the inductor or capacitor can take the
 * resistor instead: that costs the same, and leaves the source's voltage exact. */
static void settle_source(struct work *work, int b) {
    const struct side *sides = work->sides;
    const bool at_dc = closes(work, &sides[0], sides[0].with_all, b);
    const bool at_an_instant = closes(work, &sides[1], sides[1].with_all, b);
    if ((at_dc && at_an_instant) || closes(work, &sides[0], sides[0].with_kept, b) ||
        closes(work, &sides[1], sides[1].with_kept, b)) {
        loosen(work, b, at_dc, at_an_instant);
    } else {
        keep_source(work, b);
    }
}

static bool open_loops(struct work *work) {
    list_sources(work);
    const bool *is_free = find_free_sources(work);
    for (int pass = 0; is_free && pass < 2; pass++) {
        for (int i = 0; i < work->sources.count; i++) {
            if (is_free[i] == (pass == 0)) {
                settle_source(work, work->sources.items[i]);
            }
        }
    }
    for (int s = 0; is_free && s < 2; s++) {
        for (int b = 0; b < work->network->branches.count; b++) {
            const struct edge ends = work->network->branches.items[b].ends;
            if (is_storage(work, &work->sides[s], b) && !work->is_fixed[b] &&
                !sets_join(work->sides[s].with_kept, ends.from, ends.to)) {
                loosen(work, b, s == 0, s == 1);
            }
        }
    }
    return is_free != NULL;
}

static int *components(struct work *work, const struct view *view) {
    int *sets = view ? sets_new(&work->scratch, work->network->unknown_count) : NULL;
    for (int b = 0; sets && b < work->network->branches.count; b++) {
        const struct edge ends = work->network->branches.items[b].ends;
        if (role_of(view, b) > OPEN) {
            sets_join(sets, ends.from, ends.to);
        }
    }
    for (int node = 1; sets && node < work->network->unknown_count; node++) {
        if (work->regions->is_active[work->regions->of_unknown[node]]) {
            sets_join(sets, node, GROUND);
        }
    }
    return sets;
}

bool repair_passive(struct arena *arena, const struct view *dc, const struct view *instant,
                    struct additions *additions) {
    const struct regions *regions = (dc ? dc : instant)->regions;
    struct work work = {.arena = arena,
                        .regions = regions,
                        .network = regions->network,
                        .sides = {{.view = dc}, {.view = instant}},
                        .additions = additions};
    bool ok = find_fixed(&work) && prepare_side(&work, &work.sides[0]) &&
              prepare_side(&work, &work.sides[1]) && open_loops(&work);
    if (ok) {
        int *first = components(&work, dc);
        join_partitions(arena, regions, first, components(&work, instant), additions);
    }
    ok = ok && !work.scratch.failed && !arena->failed;
    arena_release(&work.scratch);
    return ok;
}
