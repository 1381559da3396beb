#include "symbolic/model.h"

#include <string.h>

#include "graph/sets.h"

/* What longer dangling chains leave is found later, in the decision diagram. */
enum { MOST_PASSES = 50 };

struct settling {
    const struct model *model;
    int *sets[2], *degrees[2];
    bool *is_gone;
    bool is_singular;
};

static struct edge ends_now(const struct settling *settling, int arc, int side) {
    const struct edge ends = arc_side(&settling->model->arcs.items[arc], side);
    return (struct edge){sets_find(settling->sets[side], ends.from),
                         sets_find(settling->sets[side], ends.to)};
}

static bool is_loop(const struct settling *settling, int arc) {
    const struct edge rows = ends_now(settling, arc, 0);
    const struct edge columns = ends_now(settling, arc, 1);
    return rows.from == rows.to || columns.from == columns.to;
}

static void contract(struct settling *settling, int arc) {
    for (int side = 0; side < 2; side++) {
        const struct edge ends = ends_now(settling, arc, side);
        settling->is_singular |= !sets_join(settling->sets[side], ends.from, ends.to);
    }
    settling->is_gone[arc] = true;
}

static void count_degrees(struct settling *settling) {
    for (int side = 0; side < 2; side++) {
        memset(settling->degrees[side], 0, (size_t)(settling->model->size + 1) * sizeof(int));
    }
    for (int a = 0; a < settling->model->arcs.count; a++) {
        settling->is_gone[a] |= a != PORT && is_loop(settling, a);
        for (int side = 0; !settling->is_gone[a] && side < 2; side++) {
            settling->degrees[side][ends_now(settling, a, side).from]++;
            settling->degrees[side][ends_now(settling, a, side).to]++;
        }
    }
}

/* The only arc of a row or a column is in every term. */
static bool contract_leaves(struct settling *settling, bool *is_leaf) {
    const int count = settling->model->arcs.count;
    bool has_changed = false;
    for (int a = PORT + 1; a < count; a++) {
        is_leaf[a] = false;
        for (int side = 0; !settling->is_gone[a] && side < 2; side++) {
            const struct edge ends = ends_now(settling, a, side);
            is_leaf[a] |=
                settling->degrees[side][ends.from] == 1 || settling->degrees[side][ends.to] == 1;
        }
    }
    for (int a = PORT + 1; a < count; a++) {
        if (is_leaf[a]) {
            contract(settling, a);
            has_changed = true;
        }
    }
    return has_changed;
}

static void renumber(struct arena *arena, struct settling *settling, struct model *settled) {
    const struct model *model = settling->model;
    *settled = (struct model){0};
    for (int side = 0; side < 2; side++) {
        settled->size = 0;
        for (int v = 1; v <= model->size; v++) {
            if (sets_find(settling->sets[side], v) == v) {
                settling->is_singular |= settling->degrees[side][v] == 0;
                settling->degrees[side][v] = ++settled->size;
            }
        }
        settling->degrees[side][0] = 0;
    }
    for (int a = 0; a < model->arcs.count; a++) {
        const struct edge rows = ends_now(settling, a, 0);
        const struct edge columns = ends_now(settling, a, 1);
        struct arc arc = model->arcs.items[a];
        arc.rows = (struct edge){settling->degrees[0][rows.from], settling->degrees[0][rows.to]};
        arc.columns =
            (struct edge){settling->degrees[1][columns.from], settling->degrees[1][columns.to]};
        if (!settling->is_gone[a]) {
            APPEND(arena, settled->arcs, arc);
        }
    }
    settled->size = settling->is_singular ? -1 : settled->size;
}

bool model_settle(struct arena *arena, const struct model *model, const enum arc_fate *fates,
                  struct model *settled) {
    struct arena scratch = {0};
    const int vertices = model->size + 1;
    struct settling settling = {model,
                                {sets_new(&scratch, vertices), sets_new(&scratch, vertices)},
                                {NEW(&scratch, int, vertices), NEW(&scratch, int, vertices)},
                                NEW(&scratch, bool, model->arcs.count),
                                false};
    bool *is_leaf = NEW(&scratch, bool, model->arcs.count);
    const bool ok = settling.sets[0] && settling.sets[1] && !scratch.failed;
    for (int a = PORT + 1; ok && fates && a < model->arcs.count; a++) {
        settling.is_gone[a] = fates[a] == OPENED;
        if (fates[a] == SHORTED) {
            contract(&settling, a);
        }
    }
    if (ok) {
        int pass = 0;
        do {
            count_degrees(&settling);
        } while (++pass < MOST_PASSES && contract_leaves(&settling, is_leaf));
        renumber(arena, &settling, settled);
    }
    arena_release(&scratch);
    return ok && !arena->failed;
}
