#include "montecarlo/batch.h"

static const double suspect_residual = 5e-13;

static bool updates(const struct batch *batch) {
    return batch->strategy->method == METHOD_UPDATE;
}

static const struct change *change_of(const struct batch *batch) {
    return updates(batch) ? &batch->solver->update.change : &batch->solver->refactor.change;
}

const struct pattern *batch_pattern(const struct batch *batch) {
    return updates(batch) ? &batch->solver->update.pattern : &batch->solver->condensed.pattern;
}

bool batch_init(struct arena *arena, const struct solver *solver, const struct strategy *strategy,
                struct batch *batch) {
    *batch = (struct batch){.solver = solver, .strategy = strategy};
    const int size = batch_pattern(batch)->size;
    const int length = pattern_entries(batch_pattern(batch)) + size;
    batch->amounts = NEW(arena, struct lanes, change_term_count(change_of(batch)));
    batch->sums = NEW(arena, struct complex_lanes, updates(batch) ? size + 1 : length);
    batch->responses = NEW(arena, struct complex_lanes, solver->request.output_count);
    batch->system = (struct lane_system){
        .is_complex = solver->condensed.sweep.is_ac,
        .values = NEW(arena, struct complex_lanes, length),
        .factors = NEW(arena, struct complex_lanes, strategy->most_factors),
        .x = NEW(arena, struct complex_lanes, size),
        .x_size = NEW(arena, struct lanes, size),
        .entry_of_row = NEW(arena, int, size),
    };
    return fresh_solver_init(arena, &solver->refactor, &batch->fresh);
}

double batch_bytes(const struct solver *solver) {
    const struct batch batch = {.solver = solver, .strategy = &solver->strategy};
    const struct pattern *pattern = batch_pattern(&batch);
    return (double)sizeof(struct complex_lanes) *
           (solver->strategy.most_factors + 2.0 * pattern_entries(pattern) + 4.0 * pattern->size +
            change_term_count(change_of(&batch)));
}

void batch_load(struct batch *batch, const struct lanes *parts) {
    batch->parts = parts;
    change_amounts(change_of(batch), parts, batch->amounts);
    if (!updates(batch)) {
        batch->solver->request.kernels->sum_deposits(&batch->solver->refactor, batch->amounts,
                                                     batch->sums);
    }
}

void batch_fill(struct batch *batch, int point) {
    const struct solver *solver = batch->solver;
    if (updates(batch)) {
        solver->request.kernels->fill_update(&solver->update, point, batch->amounts,
                                             batch->system.values);
    } else {
        solver->request.kernels->fill_refactor(&solver->refactor, point, batch->sums,
                                               batch->system.values);
    }
}

lane_mask batch_factor(struct batch *batch, const struct pivot_plan *pivots,
                       struct lane_limits limits) {
    return batch->solver->request.kernels->solve(pivots, limits, &batch->system);
}

static void read_unknowns(const struct complex_lanes *restrict from,
                          const struct complex_lanes *restrict to,
                          struct complex_lanes *restrict response) {
    for (int lane = 0; lane < LANES; lane++) {
        response->re.at[lane] = from->re.at[lane] - to->re.at[lane];
        response->im.at[lane] = from->im.at[lane] - to->im.at[lane];
    }
}

lane_mask batch_attempt(struct batch *batch, int point) {
    const struct solver *solver = batch->solver;
    const struct point_plan *plan = &batch->strategy->points[point];
    if (!plan->pivots) {
        return ALL_LANES;
    }
    batch_fill(batch, point);
    lane_mask suspect = batch_factor(batch, plan->pivots,
                                     (struct lane_limits){plan->least_pivot, suspect_residual});
    const struct complex_lanes *x = batch->system.x;
    const int *step_of = plan->pivots->step_of;
    for (int k = 0; k < solver->request.output_count; k++) {
        if (updates(batch)) {
            suspect |= solver->request.kernels->read_update(&solver->update, point, k,
                                                            batch->amounts, plan->pivots, x,
                                                            batch->sums, &batch->responses[k]);
        } else {
            read_unknowns(&x[step_of[solver->outputs[k].from]], &x[step_of[solver->outputs[k].to]],
                          &batch->responses[k]);
        }
    }
    return suspect;
}

static bool solve_afresh(struct batch *batch, int point, int lane, long run, struct error *error) {
    const struct solver *solver = batch->solver;
    const enum lu_status status = fresh_solve(&batch->fresh, point, batch->parts, lane);
    if (status == LU_NO_MEMORY) {
        return FAIL_MEMORY(error);
    }
    for (int k = 0; k < solver->request.output_count; k++) {
        const double complex response = fresh_response(&batch->fresh, solver->outputs[k]);
        if (status == LU_SINGULAR || !isfinite(rough_abs(response))) {
            return FAIL(error, ERROR_CIRCUIT,
                        "the values of run %ld make the circuit singular at %g Hz", run,
                        solver->condensed.sweep.hertz[point]);
        }
        lane_set(&batch->responses[k], lane, response);
    }
    batch->fresh_solves++;
    return true;
}

bool batch_solve(struct batch *batch, int point, int count, long first_run, struct error *error) {
    const lane_mask suspect = batch_attempt(batch, point);
    for (int lane = 0; suspect && lane < count; lane++) {
        if (suspect >> lane & 1U && !solve_afresh(batch, point, lane, first_run + lane, error)) {
            return false;
        }
    }
    return true;
}
