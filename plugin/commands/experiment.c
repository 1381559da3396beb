#include "commands/experiment.h"

#include <string.h>
#include <strings.h>

#include "commands/examine.h"
#include "montecarlo/linear.h"
#include "montecarlo/notes.h"
#include "report/parts.h"

bool experiment_open(struct experiment *experiment) {
    const struct command *command = experiment->command;
    if (!experiment->live) {
        experiment->team =
            progress_team(&experiment->progress, command, (int)experiment->arguments.jobs);
        experiment->live = live_open(command->arena, command->host, command->error);
    }
    return experiment->live != NULL;
}

static bool survey(void *context, struct variation *variation, struct error *error) {
    struct experiment *experiment = context;
    return live_survey(experiment->live, &experiment->team, experiment->arguments.may_redraw, false,
                       variation, &experiment->rereading, error);
}

bool experiment_vary(struct experiment *experiment, struct tolerances rules, bool is_ac) {
    const struct command *command = experiment->command;
    struct study *study = &experiment->study;
    if (!experiment_open(experiment)) {
        return false;
    }
    const struct variation_request request = {live_circuit(experiment->live),
                                              is_ac,
                                              rules.items,
                                              rules.count,
                                              live_find_parameters,
                                              experiment->live,
                                              survey,
                                              experiment};
    if (!variation_build(command->arena, &request, &study->variation, command->error)) {
        return false;
    }
    study->title = request.circuit->title;
    study->rules = describe_rules(command->arena, rules.items, rules.count, &study->variation);
    study->is_reread = experiment->rereading.is_needed;
    study->is_random = experiment->rereading.is_random;
    return live_require_settable(experiment->live, &experiment->team, &study->variation,
                                 command->error);
}

static bool find_answers(struct experiment *experiment) {
    const struct command *command = experiment->command;
    const struct mc_arguments *arguments = &experiment->arguments;
    const struct specs *specs = &command->session->specs;
    struct study *study = &experiment->study;
    study->analysis =
        join_texts(command->arena, arguments->analysis.words, arguments->analysis.word_count, " ");
    study->axis.kind = arguments->analysis.kind;
    study->specs = NEW(command->arena, struct spec, specs->count);
    double at = arguments->at;
    for (; study->specs && study->spec_count < specs->count; study->spec_count++) {
        struct spec *spec = &study->specs[study->spec_count];
        *spec = specs->items[study->spec_count];
        spec->at = spec->measure == VALUE_AT && isnan(spec->at) ? at : spec->at;
    }
    if (!study->specs) {
        return FAIL_MEMORY(command->error);
    }
    return study_find_signals(command->arena, live_circuit(experiment->live), &arguments->outputs,
                              study, command->error) &&
           (study->axis.kind > AC ||
            (analysis_sweep(command->arena, &arguments->analysis,
                            live_sweep_rules(experiment->live), &experiment->sweep,
                            command->error) &&
             axis_of_sweep(&experiment->sweep, at, &study->axis, command->error) &&
             study_check_points(study, command->error)));
}

static bool find_parts(struct experiment *experiment) {
    const struct command *command = experiment->command;
    struct mc_arguments *arguments = &experiment->arguments;
    struct study *study = &experiment->study;
    const struct tolerances rules =
        rules_with(command->arena, command->session->rules, arguments->rules);
    const bool has_calls = live_has_random_calls(experiment->live);
    const bool is_one_system = arguments->has_fixed_bias || arguments->method < METHOD_AUTO;
    if (has_calls && arguments->may_redraw && is_one_system) {
        arguments->may_redraw = false;
        APPEND(command->arena, study->notes,
               "the deck's own random values stay as they were drawn at loading; method=auto draws "
               "them anew");
    }
    if (rules.count == 0 && !(has_calls && arguments->may_redraw) &&
        !(study->axis.kind == TRAN && has_noise_source(live_circuit(experiment->live)))) {
        return FAIL(command->error, ERROR_USAGE,
                    "no tolerance is given: add one such as r*=1%%, here or with topo tol");
    }
    study->draws =
        (struct draws){(uint64_t)arguments->seed, arguments->sampling, arguments->runs, NULL};
    return experiment_vary(experiment, rules, study->axis.kind == AC) &&
           draws_prepare(command->arena, &study->variation, &study->draws, command->error) &&
           (experiment->has_no_draws || require_signs_kept(&study->variation, &study->draws,
                                                           &experiment->team, command->error));
}

bool experiment_trials(struct experiment *experiment, struct study *study, enum route route,
                       struct evaluator *evaluator) {
    const struct mc_arguments *arguments = &experiment->arguments;
    const struct trials_request request = {experiment->live,
                                           &arguments->analysis,
                                           study,
                                           experiment->rereading,
                                           &experiment->team,
                                           &experiment->progress.done,
                                           arguments->timeout,
                                           arguments->at,
                                           route == SWEPT_TRIALS ? arguments->kernels : NULL,
                                           &experiment->system};
    return trials_evaluator(&request, evaluator, experiment->command->error);
}

static const char *reason_for(struct arena *arena, const struct solver *solver) {
    const enum method chosen = solver->strategy.method;
    const enum method other = chosen == METHOD_UPDATE ? METHOD_REFACTOR : METHOD_UPDATE;
    if (solver->request.method != METHOD_AUTO) {
        return "as asked";
    }
    if (isinf(solver->work[other])) {
        return "because the reduced system is too large for update";
    }
    const double ratio = solver->work[other] / solver->work[chosen];
    return arena_format(arena, "because %s is estimated to be %.*f times the work",
                        method_names[other], ratio < 10, ratio);
}

static bool prepare_solver(struct experiment *experiment) {
    const struct command *command = experiment->command;
    const struct mc_arguments *arguments = &experiment->arguments;
    struct study *study = &experiment->study;
    struct solver *solver = &experiment->solver;
    const struct solver_request request = {live_circuit(experiment->live),
                                           &experiment->system,
                                           &study->variation,
                                           study->signals.items,
                                           study->signals.count,
                                           arguments->runs,
                                           arguments->method,
                                           arguments->kernels,
                                           arguments->form};
    if (!solver_prepare(command->arena, &request, &experiment->team, solver, command->error)) {
        return false;
    }
    study->method = (struct method_note){method_names[solver->strategy.method],
                                         reason_for(command->arena, solver),
                                         study->method.bias,
                                         form_names[solver->form],
                                         solver->update.reduction.order,
                                         study->method.unknowns,
                                         solver->condensed.pattern.size - 1};
    return linear_evaluator(command->arena, solver, study, &experiment->team,
                            &experiment->progress.done, &experiment->evaluator) ||
           FAIL_MEMORY(command->error);
}

/* ngspice solves a singular circuit without a word, and its warnings are lost in the workers. */
static bool note_faults(struct experiment *experiment) {
    const struct command *command = experiment->command;
    const struct analysis *analysis = &experiment->arguments.analysis;
    const bool has_uic =
        analysis->kind == TRAN && strcasecmp(analysis->words[analysis->word_count - 1], "uic") == 0;
    struct plan intent;
    struct examined examined;
    if (!live_plan(experiment->live, &intent, command->error)) {
        return false;
    }
    intent = (struct plan){analysis->kind != TRAN, analysis->kind == TRAN && !has_uic, has_uic,
                           .has_shunts = intent.has_shunts};
    if (!examine_live(command, experiment->live, (struct examination_options){0}, &intent,
                      &examined)) {
        return false;
    }
    if (examined.diagnosis.counts[SEVERITY_ERROR] > 0) {
        APPEND(command->arena, experiment->study.notes,
               "topo check fails on this circuit, so ngspice's results may mean nothing");
    }
    return true;
}

static void note_circumstances(struct experiment *experiment) {
    const struct command *command = experiment->command;
    const struct analysis *analysis = &experiment->arguments.analysis;
    struct study *study = &experiment->study;
    for (int i = 1; analysis->kind == DC && i < analysis->word_count; i += 4) {
        const int swept = circuit_find_element(live_circuit(experiment->live), analysis->words[i]);
        if (swept >= 0 && study->variation.part_of[swept] >= 0) {
            APPEND(command->arena, study->notes,
                   arena_format(command->arena,
                                "%s: the sweep sets its value, so its tolerance has no effect",
                                analysis->words[i]));
        }
    }
    if (session_has_sample_in(command->session, experiment->live)) {
        APPEND(command->arena, study->notes,
               arena_format(command->arena,
                            "the circuit holds run %ld, not its nominal values; 'topo sample "
                            "restore' brings them back",
                            command->session->sample));
    }
}

bool experiment_prepare(struct experiment *experiment) {
    const struct command *command = experiment->command;
    struct study *study = &experiment->study;
    if (!experiment_open(experiment) || !find_answers(experiment)) {
        return false;
    }
    const struct circuit *circuit = live_circuit(experiment->live);
    const uint64_t as_found = live_fingerprint(experiment->live, true);
    /* This also finds the DC value of a source that has only a waveform. */
    if ((study->axis.kind == OP && !first_nonlinear(circuit, false) && !take_system(experiment)) ||
        !find_parts(experiment) || !choose_route(experiment)) {
        return false;
    }
    study->fingerprint = study->is_random ? live_fingerprint(experiment->live, false) : as_found;
    const bool is_one_system = experiment->route == ONE_SYSTEM;
    if (is_one_system
            ? !prepare_solver(experiment)
            : !note_faults(experiment) || !experiment_trials(experiment, study, experiment->route,
                                                             &experiment->evaluator)) {
        return false;
    }
    collect_notes(command->arena, circuit, is_one_system ? &experiment->solver : NULL, study);
    note_circumstances(experiment);
    return !command->arena->failed || FAIL_MEMORY(command->error);
}
