#include "commands/mc_verify.h"

#include "montecarlo/batch.h"
#include "montecarlo/sampler.h"

/* An output that should be 0 comes out as rounding noise, which differs from solver to solver:
 * two values this far below the largest unknown, and this unlike, are not compared. */
static const double noise_level = 1e-14;
static const double noise_difference = 1e-3;

struct verification {
    struct mc_report *report;
    struct batch batch;
    struct lanes *parts;
    double *values;
    struct complex_lanes *responses; /* [point][output] */
    int lane;
    int matching_points, points;
};

static void compare(void *context, int point, double hertz, const double complex *x) {
    struct verification *check = context;
    struct mc_report *report = check->report;
    const struct solver_request *request = &report->solver->request;
    check->points++;
    if (point >= report->sweep_points ||
        fabs(request->system->sweep.hertz[point] - hertz) > 1e-9 * hertz) {
        return;
    }
    check->matching_points++;
    double largest = 0;
    for (int i = 0; i < request->circuit->unknown_count; i++) {
        largest = fmax(largest, rough_abs(x[i]));
    }
    for (int k = 0; k < request->output_count; k++) {
        const struct edge unknowns = request->outputs[k].unknowns;
        const double complex theirs = x[unknowns.from] - x[unknowns.to];
        const double complex ours =
            lane_get(&check->responses[point * request->output_count + k], check->lane);
        const double size = fmax(cabs(theirs), cabs(ours));
        const double difference = ours == theirs ? 0 : cabs(ours - theirs) / size;
        if (!(size < noise_level * largest && difference > noise_difference)) {
            report->worst_difference =
                fmax(report->worst_difference, isnan(difference) ? HUGE_VAL : difference);
        }
    }
}

static bool solve_batch(struct verification *check, long first, int count, struct error *error) {
    const struct mc_report *report = check->report;
    const struct solver_request *request = &report->solver->request;
    draw_batch(request->variation, report->seed, first / LANES, check->parts);
    batch_load(&check->batch, check->parts);
    for (int point = 0; point < report->sweep_points; point++) {
        if (!batch_solve(&check->batch, point, count, first + 1, error)) {
            return false;
        }
        for (int k = 0; k < request->output_count; k++) {
            check->responses[point * request->output_count + k] = check->batch.responses[k];
        }
    }
    return true;
}

static bool verify_lane(struct verification *check, struct live *live,
                        const struct analysis *analysis, struct error *error) {
    struct mc_report *report = check->report;
    const struct variation *variation = report->solver->request.variation;
    for (int p = 0; p < variation->count; p++) {
        check->values[p] = check->parts[p].at[check->lane];
    }
    check->points = check->matching_points = 0;
    if (!live_resimulate(live, analysis, variation, check->values, compare, check, error)) {
        return false;
    }
    if (check->points != report->sweep_points || check->matching_points != check->points) {
        return FAIL(error, ERROR_MISMATCH,
                    "verify: ngspice swept %d points, of which %d match our %d", check->points,
                    check->matching_points, report->sweep_points);
    }
    report->verified++;
    return true;
}

bool mc_verify(struct live *live, const struct analysis *analysis, long samples,
               const struct team *team, struct mc_report *report, struct error *error) {
    if (samples == 0) {
        return true;
    }
    const struct solver *solver = report->solver;
    struct arena scratch = {0};
    struct verification check = {
        .report = report,
        .parts = NEW(&scratch, struct lanes, solver->request.variation->count),
        .values = NEW(&scratch, double, solver->request.variation->count),
        .responses = NEW(&scratch, struct complex_lanes,
                         (long)report->sweep_points * solver->request.output_count),
    };
    bool ok = batch_init(&scratch, solver, &solver->strategy, &check.batch) || FAIL_MEMORY(error);
    for (long sample = 0; ok && sample < samples; sample++) {
        const long left = samples - sample;
        check.lane = (int)(sample % LANES);
        ok = team_poll(team, error) &&
             (check.lane > 0 ||
              solve_batch(&check, sample, left < LANES ? (int)left : LANES, error)) &&
             verify_lane(&check, live, analysis, error);
    }
    arena_release(&scratch);
    return ok;
}
