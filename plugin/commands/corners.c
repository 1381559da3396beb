/* topo corners */
#include "montecarlo/corners.h"
#include "commands/experiment.h"
#include "report/mc.h"
#include "report/parts.h"

static const char *const sides[] = {"lowest", "highest"};

static const char *describe_corner(struct arena *arena, const struct variation *variation,
                                   const int *levels) {
    struct text_list words = {0};
    for (int s = 0; s < variation->sources.count; s++) {
        if (levels[s] != 0) {
            APPEND(arena, words,
                   arena_format(arena, "%s%c", variation->sources.items[s].name,
                                levels[s] > 0 ? '+' : '-'));
        }
    }
    return words.count ? join_texts(arena, words.items, words.count, " ") : "the nominal values";
}

/* Gives whether the answer is sure to be within its limits at both corners. */
static bool print_extremes(const struct command *command, const struct study *study, int answer,
                           const struct extremes *extremes) {
    struct arena *arena = command->arena;
    const bool is_spec = answer >= study->output_count;
    const struct spec *spec = is_spec ? &study->specs[answer - study->output_count] : NULL;
    const bool has_limit = is_spec && (isfinite(spec->least) || isfinite(spec->most));
    const bool passes =
        !has_limit || (spec_passes(spec, extremes->corners[0].value) &&
                       spec_passes(spec, extremes->corners[1].value) && extremes->unmeasured == 0);
    say(&command->printer, "  %s%s%s: nominal %.6g%s", answer_label(study, answer),
        is_spec || study->axis.kind == OP ? "" : " ",
        is_spec || study->axis.kind == OP ? "" : mc_point_label(arena, &study->axis),
        study->nominal[answer_row(study, answer)],
        has_limit
            ? arena_format(arena, "; %s: %s", spec_limits(arena, spec), passes ? "met" : "NOT met")
            : "");
    for (int side = 0; side < 2; side++) {
        say_wrapped(
            &command->printer,
            arena_format(arena, "    %-7s %13.6g  ", sides[side], extremes->corners[side].value),
            describe_corner(arena, &study->variation, extremes->corners[side].levels));
    }
    struct text_list bent = {0};
    for (int s = 0; s < study->variation.sources.count; s++) {
        if (extremes->is_not_monotonic[s]) {
            APPEND(arena, bent, study->variation.sources.items[s].name);
        }
    }
    if (bent.count > 0) {
        say_wrapped(
            &command->printer, "    note:   ",
            arena_format(
                arena,
                "not monotonic in %s, so a worse case may lie between the corners; use topo mc",
                join_texts(arena, bent.items, bent.count, ", ")));
    }
    if (extremes->unmeasured > 0) {
        say(&command->printer, "    note:   %ld of its runs failed or had no such value",
            extremes->unmeasured);
    }
    return passes;
}

static void write_extremes(struct xml *xml, const struct study *study, int answer,
                           const struct extremes *extremes, double *values) {
    const struct variation *variation = &study->variation;
    xml_open(xml, "extremes");
    xml_text(xml, "label", answer_label(study, answer));
    xml_real(xml, "nominal", study->nominal[answer_row(study, answer)]);
    xml_integer(xml, "unmeasured", extremes->unmeasured);
    for (int side = 0; side < 2; side++) {
        for (int p = 0; p < variation->count; p++) {
            values[p] = part_at_corner(&variation->parts[p], extremes->corners[side].levels);
        }
        xml_open(xml, sides[side]);
        xml_real(xml, "value", extremes->corners[side].value);
        write_values_xml(xml, variation, values);
        xml_close(xml);
    }
    for (int s = 0; s < variation->sources.count; s++) {
        if (extremes->is_not_monotonic[s]) {
            xml_named(xml, "not-monotonic", variation->sources.items[s].name);
        }
    }
    xml_close(xml);
}

static bool write_xml(const struct command *command, const struct study *study,
                      const struct extremes *extremes, long runs) {
    double *values = NEW(command->arena, double, study->variation.count);
    struct xml *xml =
        values || FAIL_MEMORY(command->error) ? begin_report(command, command->status) : NULL;
    if (!xml) {
        return false;
    }
    xml_open(xml, "corners");
    xml_text(xml, "circuit", study->title);
    xml_text(xml, "analysis", study->analysis);
    xml_integer(xml, "runs", runs);
    write_parts_xml(xml, &study->variation);
    for (int answer = 0; answer < study_answers(study); answer++) {
        write_extremes(xml, study, answer, &extremes[answer], values);
    }
    write_notes_xml(xml, &study->notes);
    return xml_finish(xml, command->error);
}

static bool prepare(struct experiment *experiment) {
    struct command *command = experiment->command;
    if (!take_mc_arguments(command, &experiment->arguments) || !experiment_open(experiment)) {
        return false;
    }
    if (experiment->arguments.has_fixed_bias) {
        return FAIL(command->error, ERROR_USAGE,
                    "a worst case needs the true bias; leave bias=fixed out");
    }
    if (live_has_random_calls(experiment->live)) {
        APPEND(
            command->arena, experiment->study.notes,
            "the deck's own random values have no corners, and stay as they were drawn at loading");
    }
    /* Nothing is drawn, and the runs are few. */
    experiment->arguments.may_redraw = false;
    experiment->arguments.runs = 1;
    experiment->has_no_draws = true;
    return experiment_prepare(experiment);
}

static bool run(struct command *command) {
    struct experiment experiment = {.command = command};
    const struct study *study = &experiment.study;
    forget_variables(command,
                     (const char *[]){"topo_monotonic", "topo_lowest", "topo_highest", NULL});
    if (!prepare(&experiment)) {
        return false;
    }
    struct extremes *extremes = NEW(command->arena, struct extremes, study_answers(study));
    long runs = 0;
    progress_stage(&experiment.progress, "searching", 0);
    if (!extremes || !corners_find(command->arena, study, &experiment.evaluator, extremes, &runs,
                                   command->error)) {
        return !extremes && FAIL_MEMORY(command->error);
    }
    say(&command->printer, "topo corners: %ld runs of %s; + and - are the limits of each tolerance",
        runs, study->analysis);
    mc_print_method(&command->printer, study, NULL);
    bool is_monotonic = true;
    for (int answer = 0; answer < study_answers(study); answer++) {
        command->status |= !print_extremes(command, study, answer, &extremes[answer]);
        for (int s = 0; s < study->variation.sources.count; s++) {
            is_monotonic &= !extremes[answer].is_not_monotonic[s];
        }
    }
    set_number(command, "topo_monotonic", is_monotonic);
    set_number(command, "topo_lowest", extremes->corners[0].value);
    set_number(command, "topo_highest", extremes->corners[1].value);
    return !command->xml_file || write_xml(command, study, extremes, runs);
}

const struct verb corners_verb = {
    "corners",
    run,
    "the worst cases, with every part at a limit of its tolerance",
    "topo corners ANALYSIS OUTPUT... [PATTERN=TOLERANCE...] [at=X] [jobs=N]\n"
    "  Searches for the lowest and the highest value of each output and spec, and says if one is\n"
    "  not monotonic in a part. The words are those of topo mc. Status 1 if a limit is not met.\n"
    "  Sets $topo_monotonic, and $topo_lowest and $topo_highest for the first of them.",
};
