#include "montecarlo/sweeper.h"

#include <string.h>

#include "montecarlo/sampler.h"

static const double suspect_residual = 1e-12;

static bool has_pattern(const struct sweeper *sweeper, const struct pattern *pattern) {
    const struct pattern *own = &sweeper->pattern;
    return own->size == pattern->size &&
           memcmp(own->start, pattern->start, (size_t)(own->size + 1) * sizeof(int)) == 0 &&
           memcmp(own->row, pattern->row, (size_t)pattern_entries(own) * sizeof(int)) == 0;
}

static bool adopt(struct sweeper *sweeper, const struct pattern *pattern) {
    struct arena *arena = &sweeper->arena;
    const int size = pattern->size;
    const int entries = pattern_entries(pattern);
    arena_release(arena);
    sweeper->pattern =
        (struct pattern){size, arena_copy(arena, pattern->start, (size_t)(size + 1) * sizeof(int)),
                         arena_copy(arena, pattern->row, (size_t)entries * sizeof(int))};
    sweeper->values = NEW(arena, double complex, entries);
    sweeper->x = NEW(arena, long double complex, size);
    sweeper->plans = NEW(arena, struct pivot_plan, batches_for(sweeper->sweep->count));
    sweeper->lanes = (struct lane_system){true,
                                          NEW(arena, struct complex_lanes, entries + size),
                                          NULL,
                                          NEW(arena, struct complex_lanes, size),
                                          NEW(arena, struct lanes, size),
                                          NEW(arena, int, size)};
    sweeper->factor_room = 0;
    sweeper->lu = arena->failed ? NULL : lu_new(arena, lu_analyse(arena, &sweeper->pattern));
    sweeper->pattern.size = sweeper->lu ? size : 0;
    return sweeper->lu != NULL;
}

static int point_in(const struct sweeper *sweeper, int batch, int lane) {
    return (int)fmin(batch * LANES + lane, sweeper->sweep->count - 1);
}

static bool factor_at(struct sweeper *sweeper, const struct linear_system *system, int point,
                      double threshold) {
    struct linear_system swept = *system;
    swept.sweep = *sweeper->sweep;
    system_values(&swept, point, sweeper->values);
    return lu_factor_with(sweeper->lu, sweeper->values, threshold) == LU_FACTORED;
}

static bool make_plan(struct sweeper *sweeper, const struct linear_system *system, int batch) {
    struct pivot_plan *plan = &sweeper->plans[batch];
    if (!factor_at(sweeper, system, point_in(sweeper, batch, LANES / 2), 0.1) ||
        !pivot_plan_build(&sweeper->arena, &sweeper->pattern, sweeper->lu, plan)) {
        plan->size = 0;
        return false;
    }
    if (pattern_entries(&plan->lu) > sweeper->factor_room) {
        sweeper->factor_room = pattern_entries(&plan->lu) * 5 / 4;
        sweeper->lanes.factors = NEW(&sweeper->arena, struct complex_lanes, sweeper->factor_room);
    }
    return !sweeper->arena.failed;
}

static void fill(const struct sweeper *sweeper, const struct linear_system *system, int batch) {
    const int entries = pattern_entries(&system->pattern);
    struct lanes omegas;
    for (int lane = 0; lane < LANES; lane++) {
        omegas.at[lane] = sweep_omega(sweeper->sweep, point_in(sweeper, batch, lane));
    }
    /* Only the imaginary parts of the matrix change from batch to batch. */
    for (int e = 0; e < (batch ? entries : entries + system->pattern.size); e++) {
        const double complex value = e < entries ? system->lumped[e] : system->rhs[e - entries];
        struct complex_lanes *lanes = &sweeper->lanes.values[e];
        for (int lane = 0; batch == 0 && lane < LANES; lane++) {
            lane_set(lanes, lane, value);
        }
        for (int lane = 0; e < entries && cimag(value) != 0 && lane < LANES; lane++) {
            lanes->im.at[lane] = cimag(value) * omegas.at[lane];
        }
    }
}

static bool read_point(struct sweeper *sweeper, const struct linear_system *system, int point,
                       bool is_suspect, double complex *responses) {
    const int *step_of = sweeper->plans[point / LANES].step_of;
    const struct complex_lanes *x = sweeper->lanes.x;
    if (is_suspect && !factor_at(sweeper, system, point, 0.1)) {
        return false;
    }
    if (is_suspect) {
        lu_solve_refined(sweeper->lu, LU_PLAIN, system->rhs, sweeper->x);
    }
    for (int k = 0; k < sweeper->output_count; k++) {
        const struct edge ends = sweeper->outputs[k].unknowns;
        responses[k] = is_suspect ? (double complex)(sweeper->x[ends.from] - sweeper->x[ends.to])
                                  : lane_get(&x[step_of[ends.from]], point % LANES) -
                                        lane_get(&x[step_of[ends.to]], point % LANES);
    }
    return true;
}

bool sweeper_solve(struct sweeper *sweeper, const struct linear_system *system,
                   double complex *responses) {
    bool ok = has_pattern(sweeper, &system->pattern) || adopt(sweeper, &system->pattern);
    lane_mask suspect = 0;
    for (int point = 0; ok && point < sweeper->sweep->count; point++) {
        const int batch = point / LANES;
        if (point % LANES == 0) {
            if (sweeper->plans[batch].size == 0 && !make_plan(sweeper, system, batch)) {
                return false;
            }
            fill(sweeper, system, batch);
            suspect = sweeper->kernels->solve(&sweeper->plans[batch],
                                              (struct lane_limits){NULL, suspect_residual},
                                              &sweeper->lanes);
        }
        ok = read_point(sweeper, system, point, suspect >> point % LANES & 1,
                        &responses[(long)point * sweeper->output_count]);
    }
    return ok;
}
