#include "index/trial.h"

/* What a trial costs besides its branches. */
enum { TRIAL_OVERHEAD = 30, LARGEST_SEARCH = 8 };

bool trial_run(struct task *task, const struct additions *additions, struct trial *trial) {
    *trial = (struct trial){0};
    task->work_left -= task->base->branches.count + TRIAL_OVERHEAD;
    if (task->arena->failed ||
        !network_with(&trial->arena, task->base, additions, &trial->network) ||
        !regions_find(&trial->arena, &trial->network, &trial->regions)) {
        return FAIL_MEMORY(task->error);
    }
    for (int v = 0; v < task->view_count; v++) {
        struct view mended;
        const bool is_strict = task->is_strict && task->views[v] == AT_AN_INSTANT;
        if (!view_init(&trial->arena, &trial->regions, task->views[v], is_strict, NULL,
                       &trial->views[v]) ||
            !view_init(&trial->arena, &trial->regions, task->views[v], is_strict, NULL, &mended)) {
            return FAIL_MEMORY(task->error);
        }
        if (!defects_find(&trial->arena, &mended, task->team, &trial->defects[v], task->error)) {
            return false;
        }
        trial->defect_count += trial->defects[v].count;
    }
    return team_poll(task->team, task->error);
}

bool count_defects(struct task *task, const struct additions *additions, int *count) {
    struct trial trial;
    const bool ok = trial_run(task, additions, &trial);
    *count = trial.defect_count;
    arena_release(&trial.arena);
    return ok;
}

struct additions additions_copy(const struct task *task, const struct additions *additions) {
    struct additions copy = {0};
    for (int j = 0; j < additions->count; j++) {
        APPEND(task->arena, copy, additions->items[j]);
    }
    return copy;
}

bool prune(struct task *task, struct additions *additions) {
    struct additions fewer = additions_copy(task, additions);
    for (int j = fewer.count - 1; j >= 0 && task->work_left > 0; j--) {
        fewer.count = additions->count;
        for (int i = 0; i < fewer.count; i++) {
            fewer.items[i] = additions->items[i];
        }
        addition_remove(task->base, &fewer, j);
        int defects = 0;
        if (!count_defects(task, &fewer, &defects)) {
            return false;
        }
        if (defects == 0) {
            addition_remove(task->base, additions, j);
        }
    }
    return true;
}

static struct additions list_candidates(struct task *task, const struct regions *regions) {
    const struct network *base = task->base;
    struct additions candidates = {0};
    for (int b = 0; b < base->branches.count; b++) {
        const struct branch *branch = &base->branches.items[b];
        if (branch->kind != SET_CURRENT && branch->kind != NORATOR && !branch->is_internal &&
            (branch->kind != RESISTANCE || branch->value < 0)) {
            APPEND(task->arena, candidates,
                   (struct addition){{branch->ends.from, GROUND}, 1, .moved = {{b, PIN_FROM}}});
        }
    }
    for (int to = 0; to < base->unknown_count; to++) {
        for (int from = to + 1; from < base->unknown_count; from++) {
            if (regions->is_node[from] && network_node_is_public(base, from) &&
                (to == GROUND || (regions->is_node[to] && network_node_is_public(base, to)))) {
                APPEND(task->arena, candidates, (struct addition){.ends = {from, to}});
            }
        }
    }
    return candidates;
}

static bool next_combination(int *picks, int size, int count) {
    int i = size - 1;
    while (i >= 0 && picks[i] == count - size + i) {
        i--;
    }
    for (int k = i; i >= 0 && k < size; k++) {
        picks[k] = k == i ? picks[k] + 1 : picks[k - 1] + 1;
    }
    return i >= 0;
}

static bool search_size(struct task *task, const struct additions *candidates, int size,
                        struct additions *best) {
    int picks[LARGEST_SEARCH];
    struct addition items[LARGEST_SEARCH];
    const struct additions set = {items, size, 0};
    for (int j = 0; j < size; j++) {
        picks[j] = j;
    }
    int defects = 1;
    do {
        for (int j = 0; j < size; j++) {
            items[j] = candidates->items[picks[j]];
            items[j].ends.to =
                items[j].moved_count ? addition_node(task->base, j) : items[j].ends.to;
        }
        if (!count_defects(task, &set, &defects)) {
            return false;
        }
    } while (defects > 0 && next_combination(picks, size, candidates->count));
    if (defects == 0) {
        *best = additions_copy(task, &set);
    }
    return true;
}

bool search_smaller(struct task *task, int least, struct additions *best, bool *is_complete) {
    const double cost = task->base->branches.count + TRIAL_OVERHEAD;
    *is_complete = least >= best->count;
    struct regions regions;
    if (*is_complete || pow(task->base->unknown_count, 2) / 8 * cost > (double)task->work_left) {
        return true;
    }
    if (!regions_find(task->arena, task->base, &regions)) {
        return FAIL_MEMORY(task->error);
    }
    const struct additions candidates = list_candidates(task, &regions);
    double sets = 1;
    for (int size = 1; size < best->count && size <= candidates.count; size++) {
        sets = sets * (candidates.count - size + 1) / size;
        if (size >= least && (size > LARGEST_SEARCH || sets * cost > (double)task->work_left)) {
            return true;
        }
        if (size >= least && !search_size(task, &candidates, size, best)) {
            return false;
        }
    }
    *is_complete = true;
    return !task->arena->failed || FAIL_MEMORY(task->error);
}
