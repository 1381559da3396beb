#include "index/active.h"

#include "index/conjugate.h"

enum { MOST_IDLE_ROUNDS = 12, MOST_CANDIDATES = 64 };

static bool *faulty_regions(struct trial *trial, int v) {
    bool *scope = NEW(&trial->arena, bool, trial->regions.count);
    for (int d = 0; scope && d < trial->defects[v].count; d++) {
        const struct defect *defect = &trial->defects[v].items[d];
        scope[defect->nodes.count > 0
                  ? trial->regions.of_unknown[defect->nodes.items[0]]
                  : region_of_branch(&trial->regions, defect->branches.items[0])] = true;
    }
    return scope;
}

static bool complete(struct task *task, struct trial *trial, int v, bool is_whole,
                     struct additions *additions, struct completion *completion) {
    const bool *scope = is_whole ? NULL : faulty_regions(trial, v);
    if (!is_whole && !scope) {
        return FAIL_MEMORY(task->error);
    }
    return complete_view(task->arena, task->base, &trial->views[v], scope, task->team, additions,
                         completion, task->error);
}

static bool extend(struct task *task, const struct network *network, int v, struct attempt *attempt,
                   struct completion *completion) {
    struct additions *additions = &attempt->additions;
    for (int b = 0; b < task->base->branches.count; b++) {
        for (enum pin_side side = PIN_FROM;
             network->branches.items[b].kind == NORATOR && side <= NULLATOR_TO; side++) {
            add_in_series(task->arena, task->base, network, (struct pin){b, side}, AT_ANY_FREQUENCY,
                          additions);
            if (!task->arena->failed) {
                additions->items[additions->count - 1].is_wire = true;
            }
        }
    }
    struct trial wired;
    const bool ok = trial_run(task, additions, &wired) &&
                    complete(task, &wired, v, attempt->is_whole, additions, completion);
    arena_release(&wired.arena);
    for (int j = additions->count - 1; j >= 0; j--) {
        if (additions->items[j].is_wire) {
            addition_remove(task->base, additions, j);
        }
    }
    attempt->is_extended = true;
    return ok;
}

/* Candidate i of a defect: in series with a branch, beside one, or from a node to ground. */
static bool propose(struct task *task, const struct trial *trial, int v,
                    const struct defect *defect, int i, struct additions *additions) {
    const int count = defect->branches.count;
    const enum view_kind kind = task->views[v];
    struct addition addition = {.for_dc = kind == AT_DC, .for_index = kind == AT_AN_INSTANT};
    if (i < count) {
        const int b = defect->branches.items[i];
        if (trial->network.branches.items[b].is_internal || b >= task->base->branches.count) {
            return false;
        }
        add_in_series(task->arena, task->base, &trial->network, (struct pin){b, PIN_FROM}, kind,
                      additions);
        return true;
    }
    addition.ends = i < 2 * count
                        ? trial->network.branches.items[defect->branches.items[i - count]].ends
                        : (struct edge){defect->nodes.items[i - 2 * count], GROUND};
    if (!network_node_is_public(task->base, addition.ends.from) ||
        !network_node_is_public(task->base, addition.ends.to)) {
        return false;
    }
    APPEND(task->arena, *additions, addition);
    return true;
}

/* Keeps the first candidate that lessens the defects. If none does, the defect may be several in
 * one, so all are kept and left to be pruned. */
static bool break_cancellation(struct task *task, const struct trial *trial, int v,
                               struct additions *additions) {
    const struct defect *defect = &trial->defects[v].items[0];
    const int all = 2 * defect->branches.count + defect->nodes.count;
    const int count = all < MOST_CANDIDATES ? all : MOST_CANDIDATES;
    const int before = additions->count;
    for (int i = 0; i < count; i++) {
        int defects = trial->defect_count;
        if (propose(task, trial, v, defect, i, additions) &&
            !count_defects(task, additions, &defects)) {
            return false;
        }
        if (defects < trial->defect_count) {
            return true;
        }
        additions->count = before;
    }
    for (int i = 0; i < count; i++) {
        propose(task, trial, v, defect, i, additions);
    }
    return true;
}

static bool take_step(struct task *task, struct trial *trial, struct attempt *attempt) {
    const int v =
        trial->defects[attempt->first_view].count > 0 ? attempt->first_view : !attempt->first_view;
    struct completion completion;
    if (!complete(task, trial, v, attempt->is_whole, &attempt->additions, &completion) ||
        (!completion.exists && !extend(task, &trial->network, v, attempt, &completion))) {
        return false;
    }
    return completion.cost > 0 || break_cancellation(task, trial, v, &attempt->additions);
}

bool repair_active(struct task *task, struct attempt *attempt) {
    bool ok = true;
    for (int idle = 0, fewest = -1; ok && !attempt->is_reached && idle < MOST_IDLE_ROUNDS; idle++) {
        struct trial trial;
        ok = trial_run(task, &attempt->additions, &trial);
        attempt->is_reached = ok && trial.defect_count == 0;
        if (fewest < 0 || trial.defect_count < fewest) {
            fewest = trial.defect_count;
            idle = 0;
        }
        ok = ok && (attempt->is_reached || take_step(task, &trial, attempt));
        arena_release(&trial.arena);
    }
    return ok;
}

static bool can_move(const struct network *network, struct pin pin) {
    const struct branch *branch = &network->branches.items[pin.branch];
    return branch->element != NO_ELEMENT && !branch->is_internal &&
           network->circuit->elements[branch->element].kind != OTHER_DEVICE &&
           (pin.side < NULLATOR_FROM || branch->kind == NORATOR);
}

static bool try_split(struct task *task, struct pin first, struct pin second,
                      struct attempt *best) {
    const int node = pin_node(task->base, first);
    if (node == GROUND || !can_move(task->base, second) || pin_node(task->base, second) != node ||
        (first.branch == second.branch && first.side == second.side)) {
        return true;
    }
    struct attempt attempt = {.is_whole = best->is_whole};
    const struct addition split = {
        {node, addition_node(task->base, 0)}, 2, {first, second}, .for_dc = true};
    APPEND(task->arena, attempt.additions, split);
    if (!repair_active(task, &attempt)) {
        return false;
    }
    if (attempt.is_reached && attempt.additions.count < best->additions.count) {
        best->additions = attempt.additions;
    }
    return true;
}

bool try_splits(struct task *task, struct attempt *best) {
    const int pins = 4 * task->base->branches.count;
    for (int a = pins - 1; a >= 0; a--) {
        for (int b = 0; task->base->branches.items[a / 4].kind == NORATOR && b < pins &&
                        task->work_left > 0 && best->additions.count > 1;
             b++) {
            if (!try_split(task, (struct pin){a / 4, (enum pin_side)(a % 4)},
                           (struct pin){b / 4, (enum pin_side)(b % 4)}, best)) {
                return false;
            }
        }
    }
    return true;
}
