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
    const struct solver_request *request = &check->batch.solver->request;
    check->points++;
    if (point >= report->study->axis.count ||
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
    const struct solver_request *request = &check->batch.solver->request;
    draw_batch(request->variation, &report->study->draws, first / LANES, check->parts);
    batch_load(&check->batch, check->parts);
    for (int point = 0; point < report->study->axis.count; point++) {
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
    const struct variation *variation = check->batch.solver->request.variation;
    for (int p = 0; p < variation->count; p++) {
        check->values[p] = check->parts[p].at[check->lane];
    }
    check->points = check->matching_points = 0;
    if (!live_resimulate(live, analysis, variation, check->values, compare, check, error)) {
        return false;
    }
    if (check->points != report->study->axis.count || check->matching_points != check->points) {
        return FAIL(error, ERROR_MISMATCH,
                    "verify: ngspice swept %d points, of which %d match our %d", check->points,
                    check->matching_points, report->study->axis.count);
    }
    report->verified++;
    return true;
}

/* As complex numbers, in this process. */
static bool verify_one_system(struct experiment *experiment, long samples, struct mc_report *report,
                              struct arena *scratch, struct error *error) {
    const struct solver *solver = &experiment->solver;
    struct verification check = {
        .report = report,
        .parts = NEW(scratch, struct lanes, solver->request.variation->count),
        .values = NEW(scratch, double, solver->request.variation->count),
        .responses = NEW(scratch, struct complex_lanes,
                         (long)report->study->axis.count * solver->request.output_count),
    };
    bool ok = batch_init(scratch, solver, &solver->strategy, &check.batch) || FAIL_MEMORY(error);
    for (long sample = 0; ok && sample < samples; sample++) {
        const long left = samples - sample;
        check.lane = (int)(sample % LANES);
        ok = team_poll(&experiment->team, error) &&
             (check.lane > 0 ||
              solve_batch(&check, sample, left < LANES ? (int)left : LANES, error)) &&
             verify_lane(&check, experiment->live, &experiment->arguments.analysis, error);
    }
    return ok;
}

static void compare_readings(const struct sample_block blocks[2], struct mc_report *report) {
    const struct study *study = report->study;
    for (int row = 0; row < study_rows(study); row++) {
        const enum reading reading = row < study_cells(study)
                                         ? study->signals.items[row % study->output_count].reading
                                         : READ_REAL;
        const double least_size = reading == READ_PHASE      ? 1
                                  : reading == READ_DECIBELS ? 20 / M_LN10
                                                             : 0;
        for (int i = 0; i < blocks[0].count; i++) {
            const double ours = blocks[0].readings[row * blocks[0].stride + i];
            const double theirs = blocks[1].readings[row * blocks[1].stride + i];
            const double size = least_size > 0 ? least_size : fmax(fabs(ours), fabs(theirs));
            report->worst_difference =
                fmax(report->worst_difference,
                     isnan(ours) != isnan(theirs) ? HUGE_VAL : fabs(ours - theirs) / size);
        }
    }
    report->verified += blocks[0].count;
}

/* As the readings of two kinds of worker. */
static bool verify_trials(struct experiment *experiment, long samples, struct mc_report *report,
                          struct arena *scratch, struct error *error) {
    struct study *plain = arena_copy(experiment->command->arena, &experiment->study, sizeof *plain);
    struct evaluator evaluators[2] = {experiment->evaluator};
    struct sample_block blocks[2];
    if (!plain || !block_init(scratch, plain, evaluators, TALLY_CHUNK, true, &blocks[0]) ||
        !block_init(scratch, plain, evaluators, TALLY_CHUNK, true, &blocks[1])) {
        return FAIL_MEMORY(error);
    }
    if (!experiment_trials(experiment, plain, WHOLE_TRIALS, &evaluators[1])) {
        *error = *experiment->command->error;
        return false;
    }
    for (long first = 0; first < samples; first += TALLY_CHUNK) {
        for (int k = 0; k < 2; k++) {
            blocks[k].first = first;
            blocks[k].count = (int)fmin(TALLY_CHUNK, (double)(samples - first));
            if (!evaluators[k].solve(evaluators[k].context, &blocks[k], error) ||
                !team_continues(&experiment->team, error)) {
                return false;
            }
        }
        compare_readings(blocks, report);
    }
    return true;
}

bool mc_verify(struct experiment *experiment, long samples, struct mc_report *report,
               struct error *error) {
    struct arena scratch = {0};
    const bool ok = samples == 0 || experiment->route == WHOLE_TRIALS ||
                    (experiment->route == ONE_SYSTEM ? verify_one_system : verify_trials)(
                        experiment, samples, report, &scratch, error);
    arena_release(&scratch);
    return ok;
}
