#include "index/repair.h"

#include "index/active.h"
#include "index/conjugate.h"
#include "index/passive.h"

/* About a second for each search that may be given up. */
static const long search_work = 500000;
/* Branches times additions, up to which the trees of the whole network are grown. */
static const double largest_whole = 2e6;

static const struct view *view_of(const struct task *task, const struct trial *trial,
                                  enum view_kind kind) {
    for (int v = 0; v < task->view_count; v++) {
        if (task->views[v] == kind) {
            return &trial->views[v];
        }
    }
    return NULL;
}

static bool find_lower_bound(struct task *task, const struct trial *start, int *bound) {
    for (int v = 0; v < task->view_count; v++) {
        struct additions unused = {0};
        struct completion completion;
        if (!complete_view(task->arena, task->base, &start->views[v], NULL, task->team, &unused,
                           &completion, task->error)) {
            return false;
        }
        if (completion.exists && completion.is_lower_bound && completion.cost > *bound) {
            *bound = completion.cost;
        }
    }
    return true;
}

static bool attempt_and_prune(struct task *task, int bound, struct attempt *attempt) {
    task->work_left = search_work;
    return repair_active(task, attempt) &&
           (!attempt->is_reached || attempt->additions.count <= bound ||
            prune(task, &attempt->additions));
}

static bool improve(struct task *task, const struct trial *start, struct attempt *best,
                    bool *is_minimal) {
    int bound = 1;
    const bool is_small =
        (double)task->base->branches.count * best->additions.count <= largest_whole;
    if (is_small && !find_lower_bound(task, start, &bound)) {
        return false;
    }
    if (best->is_reached && best->additions.count > bound && !prune(task, &best->additions)) {
        return false;
    }
    for (int v = 0; is_small && v < task->view_count; v++) {
        struct attempt whole = {.is_whole = true, .first_view = v};
        if ((!best->is_reached || best->additions.count > bound) &&
            !attempt_and_prune(task, bound, &whole)) {
            return false;
        }
        if (whole.is_reached &&
            (!best->is_reached || whole.additions.count < best->additions.count ||
             (best->is_extended && !whole.is_extended))) {
            *best = whole;
        }
    }
    task->work_left = search_work;
    if (!best->is_reached || best->is_extended) {
        return !best->is_reached || try_splits(task, best);
    }
    return search_smaller(task, bound, &best->additions, is_minimal);
}

static bool find(struct task *task, struct trial *start, struct repair *repair) {
    struct attempt best = {0};
    if (!trial_run(task, &best.additions, start)) {
        return false;
    }
    if (start->defect_count == 0) {
        *repair = (struct repair){.is_reached = true, .is_minimal = true};
        return true;
    }
    if (!repair_passive(task->arena, view_of(task, start, AT_DC),
                        view_of(task, start, AT_AN_INSTANT), &best.additions)) {
        return FAIL_MEMORY(task->error);
    }
    if (!repair_active(task, &best)) {
        return false;
    }
    /* A control between regions could let one resistor close a loop of feedback and do for two. */
    bool has_gains = start->regions.any_active;
    for (int c = 0; c < task->base->controls.count; c++) {
        has_gains |= task->base->controls.items[c].gain != 0 &&
                     !task->base->controls.items[c].is_transistor_gain;
    }
    repair->is_minimal = !has_gains;
    if (has_gains && !improve(task, start, &best, &repair->is_minimal)) {
        return false;
    }
    repair->is_minimal |= best.is_reached && best.additions.count == 1;
    repair->is_reached = best.is_reached;
    repair->is_extended = best.is_reached && best.is_extended;
    repair->additions = best.is_reached ? best.additions : (struct additions){0};
    return true;
}

bool repair_find(struct arena *arena, const struct network *network, struct goal goal,
                 const struct team *team, struct repair *repair, struct error *error) {
    struct task task = {.arena = arena,
                        .base = network,
                        .team = team,
                        .error = error,
                        .is_strict = goal.is_strict,
                        .work_left = search_work};
    if (goal.wants_operating_point) {
        task.views[task.view_count++] = AT_DC;
    }
    if (goal.wants_index_one) {
        task.views[task.view_count++] = AT_AN_INSTANT;
    }
    *repair = (struct repair){0};
    struct trial start;
    const bool ok = find(&task, &start, repair);
    arena_release(&start.arena);
    return ok;
}
