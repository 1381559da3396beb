/* Chooses the cheapest way to ngspice's own answer. */
#include <string.h>

#include "circuit/solvable.h"
#include "commands/experiment.h"

/* A resistor with no voltage across it carries no current at any value. */
static const double no_voltage = 1e-12;

bool take_system(struct experiment *experiment) {
    return experiment->system.pattern.size > 0 ||
           live_snapshot(experiment->live, &experiment->arguments.analysis, &experiment->sweep,
                         &experiment->system, experiment->command->error);
}

static bool is_in_the_equations(const struct part *part, bool is_ac) {
    return part->kind == ELEMENT_VALUE &&
           strcmp(part->keyword, value_keyword(part->element->kind, is_ac)) == 0;
}

/* Why one set of linear equations cannot serve, whatever the bias does; or NULL. */
static const char *beyond_one_system(const struct experiment *experiment) {
    const struct study *study = &experiment->study;
    struct arena *arena = experiment->command->arena;
    if (study->is_random) {
        return "the deck draws random values of its own";
    }
    for (int p = 0; p < study->variation.count; p++) {
        const struct part *part = &study->variation.parts[p];
        if (!is_in_the_equations(part, study->axis.kind == AC)) {
            return part->kind != ELEMENT_VALUE
                       ? arena_format(arena, "%s is a parameter", part->name)
                       : arena_format(arena, "the %s value of %s varies",
                                      study->axis.kind == AC ? "DC" : "AC", part->owner);
        }
    }
    return NULL;
}

/* Why only ngspice can do the analysis; or NULL. */
static const char *beyond_our_solver(const struct experiment *experiment) {
    const struct study *study = &experiment->study;
    const struct element *nonlinear =
        first_nonlinear(live_circuit(experiment->live), study->axis.kind == AC);
    if (study->axis.kind > AC) {
        return arena_format(experiment->command->arena, "the analysis is %s",
                            analysis_names[study->axis.kind]);
    }
    if (nonlinear && (study->axis.kind == OP || live_uses_hertz(experiment->live))) {
        return arena_format(experiment->command->arena, "%s (%s) is nonlinear%s",
                            nonlinear->written_name, nonlinear->description,
                            study->axis.kind == OP ? "" : ", and a formula reads hertz");
    }
    return study_needs_ngspice(study) ? "a spec is a meas or an expression" : NULL;
}

static const struct part *first_to_move_bias(const struct experiment *experiment) {
    const struct variation *variation = &experiment->study.variation;
    const double *bias = NULL;
    for (const struct part *part = variation->parts; part < variation->parts + variation->count;
         part++) {
        const struct element *element = part->element;
        if (!part_varies(part) || element_is_source(element) ||
            (element->kind >= CAPACITOR && element->kind <= COUPLING)) {
            continue;
        }
        if (element->kind == RESISTOR && !bias) {
            bias = live_operating_point(experiment->live, &(struct int_list){0}, NULL);
        }
        if (element->kind != RESISTOR || !bias ||
            fabs(bias[element->ends.from] - bias[element->ends.to]) > no_voltage) {
            return part;
        }
    }
    return NULL;
}

static bool take_trials(struct experiment *experiment, enum route route, const char *cause) {
    const struct command *command = experiment->command;
    const struct mc_arguments *arguments = &experiment->arguments;
    struct method_note *note = &experiment->study.method;
    if (route == SWEPT_TRIALS && !take_system(experiment)) {
        return false;
    }
    route = experiment->system.tabled_count > 0 ? WHOLE_TRIALS : route;
    if (arguments->has_fixed_bias || arguments->method == METHOD_UPDATE ||
        (arguments->method == METHOD_REFACTOR && route == WHOLE_TRIALS)) {
        return FAIL(command->error, ERROR_UNSUPPORTED,
                    "%s%s cannot apply, because %s. Leave it out",
                    arguments->has_fixed_bias ? "bias=fixed" : "method=",
                    arguments->has_fixed_bias ? "" : method_names[arguments->method], cause);
    }
    if (arguments->form == FORM_LOOP || arguments->form == FORM_CUTSET) {
        return FAIL(command->error, ERROR_UNSUPPORTED,
                    "form=%s cannot apply, because %s. Leave it out", form_names[arguments->form],
                    cause);
    }
    experiment->route = route;
    note->name = method_names[route == SWEPT_TRIALS ? METHOD_REFACTOR : METHOD_RESIM];
    note->reason = arguments->method == METHOD_RESIM
                       ? "as asked"
                       : arena_format(command->arena, "because %s", cause);
    note->bias = "each";
    note->form = route == SWEPT_TRIALS ? form_names[FORM_MNA] : "ngspice";
    return true;
}

bool choose_route(struct experiment *experiment) {
    const struct command *command = experiment->command;
    const struct mc_arguments *arguments = &experiment->arguments;
    const struct circuit *circuit = live_circuit(experiment->live);
    const bool is_ac = experiment->study.axis.kind == AC;
    const struct element *timed = is_ac ? first_without_ac_model(circuit) : NULL;
    experiment->study.method.unknowns = circuit->unknown_count - 1;
    if (timed) {
        return FAIL(command->error, ERROR_UNSUPPORTED,
                    "%s (%s) has no valid AC model in ngspice; use a T or O line",
                    timed->written_name, timed->description);
    }
    const char *cause = arguments->method == METHOD_RESIM ? "method=resim is asked for"
                                                          : beyond_our_solver(experiment);
    if (cause) {
        return take_trials(experiment, WHOLE_TRIALS, cause);
    }
    const bool has_bias = first_nonlinear(circuit, is_ac);
    cause = beyond_one_system(experiment);
    const struct part *mover = has_bias && !cause ? first_to_move_bias(experiment) : NULL;
    if (mover && !arguments->has_fixed_bias) {
        cause = arena_format(command->arena, "%s moves the bias", mover->name);
    }
    if (cause) {
        return take_trials(experiment, is_ac ? SWEPT_TRIALS : WHOLE_TRIALS, cause);
    }
    experiment->route = ONE_SYSTEM;
    experiment->study.method.bias = mover ? "fixed" : has_bias ? "shared" : "none";
    return take_system(experiment) &&
           require_solvable_topology(circuit, &experiment->system, command->error);
}
