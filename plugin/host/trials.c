#include "host/trials.h"

#include <string.h>

#include "host/trial.h"
#include "host/workers.h"

/* A process takes few enough samples for the jobs to finish together. */
enum { LONGEST_GRAIN = 64, LEAST_GRAINS = 32 };

static const double least_timeout = 10;
static const double timeout_factor = 50;

/* Two runs that differ by less are the same but for rounding. */
static const double repeated_share = 1e-6;
static const double repeated_floor = 1e-12;

struct trials {
    struct trial trial;
    struct pool pool;
    struct sample_block *block;
    double *values;

    /* Shared, for the nominal run. */
    int *points;
    double *scale;
    double complex *responses;
};

static enum fate solve_sample(void *context, int index) {
    struct trials *trials = context;
    const struct sample_block *block = trials->block;
    const int parts = trials->trial.request.study->variation.count;
    struct error ignored;
    for (int p = 0; p < parts; p++) {
        trials->values[p] = block->parts[p * block->stride + index];
    }
    const bool ok = trial_solve(&trials->trial, block->first + index, trials->values, &ignored) &&
                    trial_read(&trials->trial, &block->readings[index], block->stride, NULL);
    for (int p = 0; trials->trial.request.study->is_reread && p < parts; p++) {
        block->parts[p * block->stride + index] = trials->values[p];
    }
    return ok ? SOLVED : UNSOLVED;
}

static bool solve_block(void *context, struct sample_block *block, struct error *error) {
    struct trials *trials = context;
    const struct study *study = trials->trial.request.study;
    trials->block = block;
    if (!block->is_given) {
        draw_samples(&study->variation, &study->draws, block->first, block->count, block->parts,
                     block->stride);
    }
    if (!workers_run(&trials->pool, block->fates, &block->count, error)) {
        return false;
    }
    for (int i = 0; i < block->count; i++) {
        for (int row = 0; block->fates[i] != SOLVED && row < study_rows(study); row++) {
            block->readings[row * block->stride + i] = (double)NAN;
        }
    }
    return true;
}

static bool find_scale(void *context, struct error *error) {
    struct trials *trials = context;
    const struct numbers_list *scale = &trials->trial.scale;
    if (!trial_solve(&trials->trial, -1, NULL, error)) {
        return false;
    }
    *trials->points = scale->count < MAX_SWEEP_POINTS ? scale->count : MAX_SWEEP_POINTS;
    memcpy(trials->scale, scale->items, (size_t)*trials->points * sizeof(double));
    return true;
}

static bool solve_nominal(void *context, struct error *error) {
    struct trials *trials = context;
    struct trial *trial = &trials->trial;
    if (!trial_solve(trial, -1, NULL, error)) {
        return false;
    }
    if (trial->request.study->axis.kind == AC) {
        memcpy(trials->responses, trial->responses.items,
               (size_t)trial->responses.count * sizeof(double complex));
    }
    return trial_read(trial, trial->request.study->nominal, 1, error);
}

static bool run_nominal(struct trials *trials, bool (*task)(void *, struct error *),
                        struct error *error) {
    const struct trials_request *request = &trials->trial.request;
    return run_apart(request->live->host, request->team, request->timeout, "on the nominal circuit",
                     task, trials, error);
}

static bool find_axis(struct trials *trials, struct error *error) {
    const struct trials_request *request = &trials->trial.request;
    struct arena *arena = request->live->arena;
    struct axis *axis = &request->study->axis;
    if (axis->kind == TRAN && !axis_of_transient(arena, request->analysis, axis)) {
        return FAIL_MEMORY(error);
    }
    if (axis->kind == DC) {
        trials->points = NEW_SHARED(arena, int, 1);
        trials->scale = NEW_SHARED(arena, double, MAX_SWEEP_POINTS + 1);
        if (arena->failed || !run_nominal(trials, find_scale, error)) {
            return arena->failed && FAIL_MEMORY(error);
        }
        axis_of_dc(request->analysis, trials->scale, *trials->points, axis);
    }
    return (axis->kind <= AC || axis_include(axis, request->at, error)) &&
           study_check_points(request->study, error);
}

static void release_sweeper(void *sweeper) {
    arena_release(&((struct sweeper *)sweeper)->arena);
}

/* Every worker starts from the pivots of the nominal circuit. */
static void prepare_sweeper(struct trials *trials) {
    const struct trials_request *request = &trials->trial.request;
    struct sweeper *sweeper = &trials->trial.sweeper;
    *sweeper =
        (struct sweeper){request->kernels, &request->nominal->sweep, request->study->signals.items,
                         .output_count = request->study->signals.count};
    if (arena_defer(request->live->arena, release_sweeper, sweeper) && !request->study->is_reread) {
        sweeper_solve(sweeper, request->nominal, trials->responses);
    }
}

static bool repeat_nominal(void *context, struct error *error) {
    struct trial *trial = &((struct trials *)context)->trial;
    if (!trial_solve(trial, -1, NULL, error)) {
        return false;
    }
    const int count = trial->responses.count;
    const double complex *first =
        arena_copy(trial->live->arena, trial->responses.items, (size_t)count * sizeof *first);
    bool repeats = first && trial_solve(trial, -1, NULL, error) && trial->responses.count == count;
    for (int i = 0; repeats && i < count; i++) {
        repeats = cabs(trial->responses.items[i] - first[i]) <=
                  repeated_share * cabs(first[i]) + repeated_floor;
    }
    return repeats || FAIL(error, ERROR_MISMATCH, "a second run differs from the first");
}

/* Reading a deck, or drawing noise, leaves a trace that the next sample would inherit. So may a
 * transient in any device, which shows when it is run twice. */
static int grain_for(struct trials *trials) {
    const struct study *study = trials->trial.request.study;
    const struct circuit *circuit = &trials->trial.request.live->circuit;
    struct error ignored;
    const bool is_alone =
        study->is_reread || (study->axis.kind == TRAN && has_noise_source(circuit));
    int grain = 1;
    while (!is_alone && grain < LONGEST_GRAIN && 2L * grain * LEAST_GRAINS <= study->draws.runs) {
        grain *= 2;
    }
    return grain > 1 && study->axis.kind == TRAN && !run_nominal(trials, repeat_nominal, &ignored)
               ? 1
               : grain;
}

static bool refuse_external_sources(struct live *live, struct error *error) {
    for (int i = 0; i < live->circuit.element_count; i++) {
        if (element_is_source(&live->circuit.elements[i]) &&
            ask(live, live->instances[i], "function").integer == NG_EXTERNAL) {
            return FAIL(error, ERROR_UNSUPPORTED,
                        "%s is an external source, and a worker cannot ask the host for its value",
                        live->circuit.elements[i].name);
        }
    }
    return true;
}

bool trials_evaluator(const struct trials_request *request, struct evaluator *evaluator,
                      struct error *error) {
    struct arena *arena = request->live->arena;
    struct study *study = request->study;
    struct trials *trials = NEW(arena, struct trials, 1);
    if (!trials) {
        return FAIL_MEMORY(error);
    }
    trials->trial.request = *request;
    if (!refuse_external_sources(request->live, error) || !find_axis(trials, error)) {
        return false;
    }
    trials->values = NEW(arena, double, study->variation.count);
    trials->responses =
        NEW_SHARED(arena, double complex, (long)study->axis.solved * study->signals.count);
    study->nominal = NEW_SHARED(arena, double, study_rows(study));
    if (!arena->failed && request->kernels) {
        prepare_sweeper(trials);
    }
    const double started = seconds_now();
    if (arena->failed || !run_nominal(trials, solve_nominal, error)) {
        return arena->failed && FAIL_MEMORY(error);
    }
    const double timeout = fmax(least_timeout, timeout_factor * (seconds_now() - started));
    trials->trial.nominal = trials->responses;
    trials->pool = (struct pool){request->live->host,
                                 request->team,
                                 grain_for(trials),
                                 request->timeout > 0 ? request->timeout : timeout,
                                 request->progress,
                                 solve_sample,
                                 trials};
    *evaluator =
        (struct evaluator){solve_block, trials, trials->pool.grain, request->team->jobs, true};
    return true;
}
