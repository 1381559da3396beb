#include "host/trial.h"

#include <stdlib.h>
#include <string.h>

#include "host/reread.h"

static bool bind_signals(struct trial *trial, struct error *error) {
    const struct study *study = trial->request.study;
    struct live *live = trial->live;
    trial->signals = NEW(live->arena, struct output, study->signals.count);
    for (int k = 0; trial->signals && k < study->signals.count; k++) {
        const struct output *signal = &study->signals.items[k];
        if (!output_parse(live->arena, &live->circuit, signal->label, study->axis.kind == AC,
                          &trial->signals[k], error)) {
            return false;
        }
        trial->signals[k].reading = signal->reading;
    }
    trial->sweeper.outputs = trial->signals;
    return trial->signals || FAIL_MEMORY(error);
}

static bool begin(struct trial *trial, long sample, const double *values, struct error *error) {
    const struct trials_request *request = &trial->request;
    const struct study *study = request->study;
    const struct reread_request again = {
        &study->variation, sample < 0 ? NULL : values,
        sample >= 0 && study->is_random ? draw_host_seed(&study->draws, sample) : 0,
        request->rereading.script, false};
    trial->live = study->is_reread ? reread(request->live, &again, error) : request->live;
    if (!trial->live) {
        return false;
    }
    /* autostop watches the deck's own .meas lines, and would cut samples short. */
    shell_run(trial->live->host, "unset autostop");
    if (study_needs_ngspice(study)) {
        shell_run(trial->live->host, "save all");
        shell_run(trial->live->host, "set numdgt=17");
    }
    return bind_signals(trial, error) &&
           settings_find(trial->live, &study->variation, true, &trial->settings, error);
}

static void observe(void *context, int point, double scale, const double complex *x) {
    (void)point;
    struct trial *trial = context;
    struct arena *arena = trial->live->arena;
    APPEND(arena, trial->scale, scale);
    for (int k = 0; k < trial->request.study->signals.count; k++) {
        const struct edge ends = trial->signals[k].unknowns;
        APPEND(arena, trial->responses, x[ends.from] - x[ends.to]);
    }
}

static bool simulate(struct trial *trial, const struct analysis *analysis, bool makes_plot,
                     struct error *error) {
    struct ng_task *task = simulator_select(trial->live, analysis, error);
    const struct run_options options = {WHOLE_RUN, observe, trial, .makes_plot = makes_plot};
    return task && simulator_run(trial->live, task, options, error);
}

static bool simulate_all(struct trial *trial, struct error *error) {
    const struct study *study = trial->request.study;
    const struct axis *axis = &study->axis;
    if (!simulate(trial, trial->request.analysis, study_needs_ngspice(study), error)) {
        return false;
    }
    if (axis->kind != AC || axis->solved == axis->count) {
        return true;
    }
    char hertz[32];
    (void)snprintf(hertz, sizeof hertz, "%.17g", axis->values[axis->count]);
    const char *const words[] = {"ac", "lin", "1", hertz, hertz};
    return simulate(trial, &(struct analysis){AC, true, EVEN, 1, .word_count = 5, .words = words},
                    false, error);
}

/* False if this sample is beyond the sweeper. The last frequency shows whether it is G + sC. */
static bool sweep(struct trial *trial, struct error *error) {
    const struct sweep *all = trial->sweeper.sweep;
    const struct axis *axis = &trial->request.study->axis;
    const struct sweep last = {true, false, 1, &all->hertz[axis->count - 1]};
    struct live *live = trial->live;
    struct arena *lasting = live->arena;
    struct arena scratch = {0};
    struct linear_system system;
    for (int point = 0; point < all->count; point++) {
        APPEND(lasting, trial->scale, all->hertz[point]);
        for (int k = 0; k < trial->sweeper.output_count; k++) {
            APPEND(lasting, trial->responses, 0);
        }
    }
    live->arena = &scratch;
    const bool ok = !lasting->failed &&
                    (first_nonlinear(&live->circuit, true) || simulator_set_up(live, error)) &&
                    live_snapshot(live, trial->request.analysis, &last, &system, error) &&
                    system.tabled_count == 0 &&
                    sweeper_solve(&trial->sweeper, &system, trial->responses.items);
    live->arena = lasting;
    arena_release(&scratch);
    return ok;
}

static bool attempt(struct trial *trial, struct error *error) {
    forget_derivatives(trial->live);
    trial->scale.count = trial->responses.count = 0;
    if (trial->sweeper.kernels && sweep(trial, error)) {
        return true;
    }
    trial->scale.count = trial->responses.count = 0;
    return simulate_all(trial, error);
}

static bool check_responses(const struct trial *trial, struct error *error) {
    const struct axis *axis = &trial->request.study->axis;
    const int expected = axis->kind == AC ? axis->solved : axis->kind == DC ? axis->count : 0;
    if (trial->live->arena->failed) {
        return FAIL_MEMORY(error);
    }
    if (trial->scale.count == 0 || (expected > 0 && trial->scale.count != expected)) {
        return FAIL(error, ERROR_CIRCUIT, "ngspice gave %d points, not %d", trial->scale.count,
                    expected);
    }
    for (int i = 0; i < trial->responses.count; i++) {
        if (!isfinite(rough_abs(trial->responses.items[i]))) {
            return FAIL(error, ERROR_CIRCUIT, "ngspice's result is not finite");
        }
    }
    return true;
}

bool trial_solve(struct trial *trial, long sample, double *values, struct error *error) {
    const struct study *study = trial->request.study;
    if (!trial->live && !begin(trial, sample, values, error)) {
        return false;
    }
    if (sample >= 0) {
        settings_apply(trial->live, &study->variation, &trial->settings, study->is_reread, values);
    }
    if (study->axis.kind == TRAN) {
        const int seed = sample < 0 ? 1 : draw_host_seed(&study->draws, sample);
        shell_run(trial->live->host, "setseed %d", seed);
        if (has_noise_source(&trial->live->circuit) && !seed_noise(trial->live, seed, error)) {
            return false;
        }
    }
    bool ok = attempt(trial, error);
    /* A resistance inside a device that leaves zero brings a node of its own. */
    if (NG(trial->live->ng, unknown_count) != trial->live->circuit.unknown_count) {
        struct live *live = live_open_quietly(trial->live->arena, trial->live->host, error);
        trial->live = live ? live : trial->live;
        ok = live && bind_signals(trial, error) && attempt(trial, error);
    }
    return ok && check_responses(trial, error);
}

/* In the plot that the sample has made. */
static double ask_ngspice(const struct trial *trial, const struct spec *spec, struct error *error) {
    struct host *host = trial->live->host;
    struct arena scratch = {0};
    const char *words = join_texts(&scratch, spec->words.items, spec->words.count, " ");
    capture_begin(host);
    if (spec->measure == BY_MEAS) {
        shell_run(host, "meas %s topo_%s %s", analysis_names[trial->request.study->axis.kind],
                  spec->name, words);
    } else {
        shell_run(host, "let topo_%s = %s", spec->name, words);
    }
    const char *said = capture_end(host, &scratch);
    capture_begin(host);
    shell_run(host, "print line topo_%s", spec->name);
    const char *label = arena_format(&scratch, "topo_%s = ", spec->name);
    const char *answer = strstr(capture_end(host, &scratch), label);
    char *rest = NULL;
    double value = answer ? strtod(answer + strlen(label), &rest) : (double)NAN;
    if (answer && rest == answer + strlen(label)) {
        said = "it gives more than one number; use vecmax(), mean() or an index such as [0]";
        value = (double)NAN;
    } else if (answer && *rest == ',' && strtod(rest + 1, NULL) != 0) {
        value = hypot(value, strtod(rest + 1, NULL));
    }
    if (error && isnan(value)) {
        said += strspn(said, "\n ");
        error_record(error, ERROR_USAGE,
                     "spec %s: ngspice cannot work out '%s' for the nominal circuit. %.*s",
                     spec->name, spec->text, (int)strcspn(said, "\n"), said);
    }
    arena_release(&scratch);
    return value;
}

static bool read_specs(const struct trial *trial, const struct trace *trace, double *rows,
                       long stride, struct error *error) {
    const struct study *study = trial->request.study;
    const bool has_plot = study_needs_ngspice(study);
    for (int s = 0; s < study->spec_count; s++) {
        const struct spec *spec = &study->specs[s];
        const double value = spec->measure >= BY_MEAS ? ask_ngspice(trial, spec, error)
                                                      : study_measure(study, spec, trace);
        rows[(study_cells(study) + s) * stride] = value;
        if (error && spec->measure >= BY_MEAS && isnan(value)) {
            return false;
        }
        /* For the expressions that follow. */
        if (has_plot && circuit_find_unknown(&trial->live->circuit, spec->name, false) < 0) {
            host_set_vector(trial->live->host, spec->name, value);
        }
    }
    if (has_plot) {
        shell_run(trial->live->host, "destroy");
    }
    return true;
}

bool trial_read(struct trial *trial, double *rows, long stride, struct error *error) {
    const struct study *study = trial->request.study;
    const struct axis *axis = &study->axis;
    const int signals = study->signals.count;
    const double complex *responses = trial->responses.items;
    const double complex *nominal = axis->kind == AC && trial->nominal ? trial->nominal : responses;
    trial->readings.count = 0;
    for (int i = 0; i < trial->responses.count; i++) {
        APPEND(trial->live->arena, trial->readings,
               output_read(&trial->signals[i % signals], responses[i], nominal[i]));
    }
    if (trial->live->arena->failed) {
        return error && FAIL_MEMORY(error);
    }
    const struct trace trace = {axis->kind == TRAN ? trial->scale.count : axis->count,
                                trial->scale.items,
                                trial->readings.items,
                                signals,
                                1,
                                axis->is_logarithmic};
    for (int k = 0; k < study->output_count; k++) {
        for (int point = 0, near = 0; point < axis->solved; point++) {
            const bool is_solved = axis->kind != TRAN && point < trial->scale.count;
            /* With uic or a start time, the first point comes a little late. */
            const double x = axis->kind == TRAN ? fmin(fmax(axis->values[point], trace.x[0]),
                                                       trace.x[trace.count - 1])
                                                : axis->values[point];
            near = point < axis->count ? near : 0;
            rows[(point * study->output_count + k) * stride] =
                is_solved ? trace.y[point * signals + k] : trace_at(&trace, k, x, &near);
        }
    }
    return read_specs(trial, &trace, rows, stride, error);
}
