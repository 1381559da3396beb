#include "montecarlo/strategy.h"

#include "montecarlo/batch.h"

/* Stricter than for real samples, so that few of those are suspect. */
static const double trial_residual = 3e-14;

/* The squared share of the smallest trial pivot at which a pivot counts as collapsed. */
static const double pivot_collapse = 1e-10;

/* How closely the trial samples must match fresh solves. The update formulas get less room: their
 * errors differ more from sample to sample. Two lanes that are far closer than that settle it. */
static const double agreement[] = {[METHOD_UPDATE] = 3e-11, [METHOD_REFACTOR] = 2e-9};
static const double far_closer = 0.01;

/* Sparsest first, then ever closer to plain partial pivoting. */
static const double thresholds[] = {1e-3, 0.1, 1};

struct planner {
    struct arena *arena;
    struct arena room; /* holds the batch's factors, which grow with the plans */
    struct batch batch;
    struct strategy *strategy;
    struct lu *lu;
    double complex *matrix;
    const struct pivot_plan *pivots; /* the best so far */
    lane_mask suspect;               /* with those pivots */
};

static lane_mask try_pivots(struct planner *planner, const struct pivot_plan *pivots) {
    return batch_factor(&planner->batch, pivots, (struct lane_limits){NULL, trial_residual});
}

static bool make_room(struct planner *planner, const struct pivot_plan *pivots) {
    if (pattern_entries(&pivots->lu) > planner->strategy->most_factors) {
        planner->strategy->most_factors = pattern_entries(&pivots->lu);
        arena_release(&planner->room);
        planner->batch.system.factors =
            NEW(&planner->room, struct complex_lanes, planner->strategy->most_factors);
    }
    return !planner->room.failed;
}

/* Lets KLU pivot for a suspect lane, and adopts its order if fewer lanes are suspect with it. */
static bool challenge(struct planner *planner, double threshold) {
    const struct pattern *pattern = batch_pattern(&planner->batch);
    for (int e = 0; e < pattern_entries(pattern); e++) {
        planner->matrix[e] =
            lane_get(&planner->batch.system.values[e], __builtin_ctz(planner->suspect));
    }
    const enum lu_status status = lu_factor_with(planner->lu, planner->matrix, threshold);
    if (status != LU_FACTORED) {
        return status == LU_SINGULAR;
    }
    struct arena *home = arena_nest(planner->arena);
    struct pivot_plan *pivots = home ? NEW(home, struct pivot_plan, 1) : NULL;
    if (!pivots || !pivot_plan_build(home, pattern, planner->lu, pivots) ||
        !make_room(planner, pivots)) {
        return false;
    }
    const lane_mask suspect = try_pivots(planner, pivots);
    if (!planner->pivots || __builtin_popcount(suspect) < __builtin_popcount(planner->suspect)) {
        planner->pivots = pivots;
        planner->suspect = suspect;
    } else {
        arena_release(home);
    }
    return true;
}

/* Reads the factors of the last trial. */
static void set_least_pivots(const struct planner *planner, struct point_plan *plan) {
    for (int step = 0; step < plan->pivots->size; step++) {
        const struct complex_lanes *inverse =
            &planner->batch.system.factors[plan->pivots->diagonal[step]];
        double largest = 0;
        for (int lane = 0; lane < LANES; lane++) {
            const double size = rough_abs(lane_get(inverse, lane));
            largest = size > largest ? size : largest;
        }
        plan->least_pivot[step] = pivot_collapse / (largest * largest);
    }
}

/* The worst relative difference over the outputs. */
static double difference_from_fresh_solve(const struct batch *batch, int point, int lane) {
    if (fresh_solve(&batch->fresh, point, batch->parts, lane) != LU_FACTORED) {
        return HUGE_VAL;
    }
    double worst = 0;
    for (int k = 0; k < batch->solver->request.output_count; k++) {
        const double complex exact = fresh_response(&batch->fresh, batch->solver->outputs[k]);
        const double error = rough_abs(lane_get(&batch->responses[k], lane) - exact);
        worst = error == 0 ? worst : fmax(worst, error / rough_abs(exact));
    }
    return worst;
}

static bool is_trustworthy(const struct batch *batch, int point, lane_mask suspect) {
    const double limit = agreement[batch->strategy->method];
    double worst = 0;
    int compared = 0;
    for (int lane = 0; lane < LANES && worst <= limit; lane++) {
        if (suspect >> lane & 1U) {
            continue;
        }
        worst = fmax(worst, difference_from_fresh_solve(batch, point, lane));
        if (++compared == 2 && worst <= far_closer * limit) {
            break;
        }
    }
    return worst <= limit && __builtin_popcount(suspect) <= LANES / 2;
}

static bool plan_point(void *context, int point, int worker, struct error *error) {
    (void)worker;
    struct planner *planner = context;
    struct strategy *strategy = planner->strategy;
    struct point_plan *plan = &strategy->points[point];
    batch_fill(&planner->batch, point);
    planner->suspect = planner->pivots ? try_pivots(planner, planner->pivots) : ALL_LANES;
    for (size_t i = 0; planner->suspect && i < sizeof thresholds / sizeof *thresholds; i++) {
        if (!challenge(planner, thresholds[i])) {
            return FAIL_MEMORY(error);
        }
    }
    plan->pivots = planner->pivots;
    lane_mask suspect = batch_attempt(&planner->batch, point);
    if (plan->pivots) {
        plan->least_pivot = NEW(planner->arena, double, plan->pivots->size);
        if (!plan->least_pivot) {
            return FAIL_MEMORY(error);
        }
        set_least_pivots(planner, plan);
    }
    if (!is_trustworthy(&planner->batch, point, suspect)) {
        plan->pivots = NULL;
        suspect = ALL_LANES;
    }
    strategy->suspect_share +=
        (double)__builtin_popcount(suspect) / LANES / planner->batch.solver->condensed.sweep.count;
    return true;
}

bool strategy_plan(struct arena *arena, const struct solver *solver, enum method method,
                   const struct lanes *trial, const struct team *team, struct strategy *strategy,
                   struct error *error) {
    const int points = solver->condensed.sweep.count;
    *strategy =
        (struct strategy){.method = method, .points = NEW(arena, struct point_plan, points)};
    struct arena scratch = {0};
    struct planner planner = {.arena = arena, .strategy = strategy};
    if (batch_init(&scratch, solver, strategy, &planner.batch)) {
        const struct pattern *pattern = batch_pattern(&planner.batch);
        planner.lu = lu_new(&scratch, method == METHOD_UPDATE ? lu_analyse(&scratch, pattern)
                                                              : solver->condensed.order);
        planner.matrix = NEW(&scratch, double complex, pattern_entries(pattern));
        batch_load(&planner.batch, trial);
    }
    /* Each point builds on the last, so they go in order, on one thread. */
    struct team alone = *team;
    alone.jobs = 1;
    const bool ok = scratch.failed || arena->failed
                        ? FAIL_MEMORY(error)
                        : parallel_for(&alone, points, plan_point, &planner, error);
    arena_release(&planner.room);
    arena_release(&scratch);
    return ok;
}
