#include "montecarlo/solver.h"

#include "montecarlo/admittance.h"
#include "montecarlo/cost.h"
#include "montecarlo/reformulate.h"
#include "montecarlo/sampler.h"
#include "montecarlo/strategy.h"

const char *const method_names[] = {"update", "refactor", "auto", "resim"};

static void keep_edge(bool *must_keep, struct edge edge) {
    must_keep[edge.from] = must_keep[edge.to] = true;
}

static void keep_change(bool *must_keep, const struct change *change) {
    for (int s = 0; s < change->stamp_count; s++) {
        keep_edge(must_keep, change->stamps[s].rows);
        keep_edge(must_keep, change->stamps[s].columns);
    }
    for (int d = 0; d < change->drive_count; d++) {
        keep_edge(must_keep, change->drives[d].rows);
    }
}

/* Eliminated, an inductor between kept nodes would become 1/sL and swamp its neighbours. */
static void keep_inner_inductors(bool *must_keep, const struct circuit *circuit) {
    must_keep[GROUND] = true;
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (element->kind == INDUCTOR && must_keep[element->ends.from] &&
            must_keep[element->ends.to]) {
            must_keep[element->branch] = true;
        }
    }
}

/* The change in the unknowns that are at hand. */
struct changes {
    struct change nodal, shared;
    struct output *outputs;
    bool *must_keep;
};

static bool find_changes(struct arena *scratch, const struct solver_request *request,
                         struct changes *changes) {
    changes->outputs = arena_copy(scratch, request->outputs,
                                  (size_t)request->output_count * sizeof *request->outputs);
    changes->must_keep = NEW(scratch, bool, request->system->pattern.size);
    if (!changes->must_keep ||
        !change_build(scratch, request->circuit, request->variation, &changes->nodal) ||
        !change_copy(scratch, &changes->nodal, NULL, &changes->shared) ||
        !prefer_admittances(request->circuit, request->system, request->variation, request->outputs,
                            request->output_count, &changes->shared)) {
        return false;
    }
    keep_change(changes->must_keep, &changes->nodal);
    keep_change(changes->must_keep, &changes->shared);
    for (int k = 0; k < request->output_count; k++) {
        keep_edge(changes->must_keep, request->outputs[k].unknowns);
    }
    keep_inner_inductors(changes->must_keep, request->circuit);
    return true;
}

static bool move_changes(struct arena *scratch, const struct solver_request *request,
                         const struct reformulation *form, struct changes *changes) {
    const struct changes old = *changes;
    const int *index = form->index;
    if (!change_copy(scratch, &old.nodal, index, &changes->nodal) ||
        !change_copy(scratch, &old.shared, index, &changes->shared)) {
        return false;
    }
    changes->must_keep = NEW(scratch, bool, form->system.pattern.size);
    for (int u = 0; changes->must_keep && u < request->system->pattern.size; u++) {
        changes->must_keep[index[u]] |= old.must_keep[u];
    }
    for (int k = 0; k < request->output_count; k++) {
        struct edge *unknowns = &changes->outputs[k].unknowns;
        *unknowns = (struct edge){index[unknowns->from], index[unknowns->to]};
    }
    return changes->must_keep != NULL;
}

static bool condense_for(struct arena *arena, struct arena *scratch, struct solver *solver,
                         const struct reformulation *form, const struct changes *changes,
                         const struct lanes *trial, const struct team *team, struct error *error) {
    const struct change *nodal = &changes->nodal;
    double *amounts = NEW(scratch, double, change_term_count(nodal));
    double complex *rhs =
        arena_copy(scratch, form->system.rhs, (size_t)form->system.pattern.size * sizeof *rhs);
    if (!amounts || !rhs) {
        return FAIL_MEMORY(error);
    }
    for (int t = 0; t < change_term_count(nodal); t++) {
        amounts[t] = term_amount(&nodal->terms[t], trial, 0);
    }
    for (int d = 0; d < nodal->drive_count; d++) {
        inject(rhs, nodal->drives[d].rows,
               amounts[nodal->stamp_count + d] * nodal->drives[d].phasor);
    }
    const struct condense_request condensing = {&form->circuit,
                                                &form->system,
                                                changes->must_keep,
                                                changes->outputs,
                                                solver->request.output_count,
                                                nodal->stamps,
                                                amounts,
                                                nodal->stamp_count,
                                                rhs};
    return condense(arena, &condensing, team, &solver->condensed, error);
}

/* Both methods start from the same condensed equations. */
static bool eliminate_fixed(struct arena *arena, struct arena *scratch, struct solver *solver,
                            const struct lanes *trial, const struct team *team,
                            struct error *error) {
    const struct solver_request *request = &solver->request;
    struct changes changes;
    struct reformulation form;
    solver->outputs = NEW(arena, struct edge, request->output_count);
    if (!solver->outputs || !find_changes(scratch, request, &changes)) {
        return FAIL_MEMORY(error);
    }
    if (!reformulate(scratch, request, changes.must_keep, &form, error) ||
        !(!form.index || move_changes(scratch, request, &form, &changes) || FAIL_MEMORY(error)) ||
        !condense_for(arena, scratch, solver, &form, &changes, trial, team, error)) {
        return false;
    }
    solver->form = form.kind;
    for (int k = 0; k < request->output_count; k++) {
        solver->outputs[k] = condensed_edge(&solver->condensed, changes.outputs[k].unknowns);
    }
    struct update *update = &solver->update;
    update->output_count = request->output_count;
    return (refactor_build(arena, &solver->condensed, &changes.nodal, &solver->refactor) &&
            change_copy(arena, &changes.shared, solver->condensed.index, &update->change) &&
            reduction_find(arena, solver->condensed.pattern.size, update->change.stamps,
                           update->change.stamp_count, &update->reduction)) ||
           FAIL_MEMORY(error);
}

static bool solve_nominal(struct arena *arena, struct arena *scratch, struct solver *solver) {
    const int outputs = solver->request.output_count;
    const int points = solver->condensed.sweep.count;
    struct fresh_solver fresh;
    solver->nominal = NEW(arena, double complex, (long)points *outputs);
    if (arena->failed || !fresh_solver_init(scratch, &solver->refactor, &fresh)) {
        return false;
    }
    for (int point = 0; point < points; point++) {
        if (fresh_solve(&fresh, point, NULL, 0) != LU_FACTORED) {
            return false;
        }
        for (int k = 0; k < outputs; k++) {
            solver->nominal[point * outputs + k] = fresh_response(&fresh, solver->outputs[k]);
        }
    }
    return true;
}

/* Makes a method ready, and adds to its cost the fresh solves that its trial needed. */
static bool prepare_method(struct arena *arena, struct solver *solver, enum method method,
                           const struct lanes *trial, const struct team *team,
                           struct strategy *strategy, struct error *error) {
    if ((method == METHOD_UPDATE && !update_tabulate(arena, &solver->condensed, solver->outputs,
                                                     team, &solver->update, error)) ||
        !strategy_plan(arena, solver, method, trial, team, strategy, error)) {
        return false;
    }
    solver->work[method] += strategy->suspect_share * fresh_work(&solver->refactor);
    return true;
}

static bool choose_method(struct arena *arena, struct solver *solver, const struct lanes *trial,
                          const struct team *team, struct error *error) {
    double *work = solver->work;
    const bool feasible = update_is_feasible(&solver->update, solver->condensed.sweep.count);
    work[METHOD_REFACTOR] = refactor_work(&solver->refactor);
    work[METHOD_UPDATE] =
        feasible ? update_work(&solver->update, &solver->condensed, solver->request.runs)
                 : HUGE_VAL;
    if (solver->request.method == METHOD_UPDATE && !feasible) {
        return FAIL(error, ERROR_UNSUPPORTED,
                    "method=update: a reduced system of order %d at %d points is too large; use "
                    "method=refactor",
                    solver->update.reduction.order, solver->condensed.sweep.count);
    }
    if (solver->request.method != METHOD_AUTO) {
        return prepare_method(arena, solver, solver->request.method, trial, team, &solver->strategy,
                              error);
    }
    const bool update_first = work[METHOD_UPDATE] < work[METHOD_REFACTOR];
    const enum method first = update_first ? METHOD_UPDATE : METHOD_REFACTOR;
    const enum method second = update_first ? METHOD_REFACTOR : METHOD_UPDATE;
    if (!prepare_method(arena, solver, first, trial, team, &solver->strategy, error)) {
        return false;
    }
    if (work[first] > work[second]) {
        struct strategy other;
        if (!prepare_method(arena, solver, second, trial, team, &other, error)) {
            return false;
        }
        solver->strategy = work[second] < work[first] ? other : solver->strategy;
    }
    return true;
}

bool solver_prepare(struct arena *arena, const struct solver_request *request,
                    const struct team *team, struct solver *solver, struct error *error) {
    *solver = (struct solver){.request = *request};
    struct arena scratch = {0};
    struct lanes *trial = NEW(&scratch, struct lanes, request->variation->count);
    if (!trial) {
        return FAIL_MEMORY(error);
    }
    draw_trial(request->variation, trial);
    const bool ok = eliminate_fixed(arena, &scratch, solver, trial, team, error) &&
                    (solve_nominal(arena, &scratch, solver) || FAIL_MEMORY(error)) &&
                    choose_method(arena, solver, trial, team, error);
    arena_release(&scratch);
    return ok;
}
