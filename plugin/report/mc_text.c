#include <string.h>

#include "report/mc.h"

enum { FAILURES_SHOWN = 5, VALUES_SHOWN = 8, SHARES_SHOWN = 5 };

static const double least_share_shown = 0.005;

void mc_print_method(const struct printer *printer, const struct study *study,
                     const char *workers) {
    static const char *const biases[][2] = {
        {"shared", "one operating point is exact for all runs, as these parts cannot move it"},
        {"fixed", "held at the nominal operating point, which is an approximation"},
        {"each", "ngspice finds each run's operating point, and ngtopo sweeps"}};
    const struct method_note *method = &study->method;
    const char *own = study->is_random ? "the deck's own random values" : "the deck's own sources";
    if (study->variation.count > 0) {
        say(printer, "  parts:  %d, by %s%s%s", study->variation.count, study->rules,
            study->is_random ? "; and " : "", study->is_random ? own : "");
    } else {
        say(printer, "  parts:  none but %s", own);
    }
    say(printer, "  method: %s, %s", method->name, method->reason);
    for (int i = 0; strcmp(method->name, "resim") != 0 && i < COUNT_OF(biases); i++) {
        if (strcmp(method->bias, biases[i][0]) == 0) {
            say(printer, "  bias:   %s", biases[i][1]);
        }
    }
    if (workers && strcmp(method->bias, "each") == 0) {
        say(printer, "  size:   %d unknowns; %s", method->unknowns, workers);
    } else if (workers) {
        say(printer, "  size:   change of order %d; %d of %d unknowns kept; %s", method->order,
            method->kept, method->unknowns, workers);
    }
    for (int n = 0; n < study->notes.count; n++) {
        say(printer, "  note:   %s", study->notes.items[n]);
    }
}

const char *mc_point_label(struct arena *arena, const struct axis *axis) {
    return axis->kind == OP
               ? "output"
               : arena_format(arena, "at %g %s", axis->values[axis->at_point], axis_unit(axis));
}

const char *spec_limits(struct arena *arena, const struct spec *spec) {
    if (isfinite(spec->least) && isfinite(spec->most)) {
        return arena_format(arena, "%g to %g", spec->least, spec->most);
    }
    return isfinite(spec->least)  ? arena_format(arena, "at least %g", spec->least)
           : isfinite(spec->most) ? arena_format(arena, "at most %g", spec->most)
                                  : "no limit";
}

static void print_table(struct arena *arena, const struct printer *printer,
                        const struct mc_report *report) {
    const struct study *study = report->study;
    for (int k = 0; k < study_answers(study); k++) {
        if (k == 0 || k == study->output_count) {
            say(printer, "  %-18s %13s %13s %13s %13s %13s",
                k == study->output_count ? "spec" : mc_point_label(arena, &study->axis), "nominal",
                "mean", "std", "min", "max");
        }
        const double *value = report->ledger.summaries[answer_row(study, k)].value;
        say(printer, "  %-18s %13.6g %13.6g %13.6g %13.6g %13.6g", answer_label(study, k),
            value[NOMINAL], value[MEAN], value[DEVIATION], value[MINIMUM], value[MAXIMUM]);
    }
}

static void print_spec(struct arena *arena, const struct printer *printer,
                       const struct mc_report *report, int s) {
    const struct study *study = report->study;
    const struct spec *spec = &study->specs[s];
    const struct spec_result *result = &report->ledger.specs[s];
    const char *line = spec_limits(arena, spec);
    if (isfinite(spec->least) || isfinite(spec->most)) {
        line = arena_format(arena, "%s: %ld below, %ld above", line, result->below, result->above);
    }
    if (result->missing > 0) {
        line =
            arena_format(arena, "%s, %ld with no such value in the sweep", line, result->missing);
    }
    say(printer, "  spec:   %s, %s%s", spec->name, line,
        isfinite(result->cpk) ? arena_format(arena, "; Cpk %.2f", result->cpk) : "");
    struct text_list shares = {0};
    double explained = 0;
    for (int i = 0; i < study->variation.sources.count; i++) {
        const struct share *share = &result->shares[i];
        explained += fabs(share->share);
        if (i < SHARES_SHOWN && fabs(share->share) >= least_share_shown) {
            APPEND(arena, shares,
                   arena_format(arena, "%s %.0f%%",
                                study->variation.sources.items[share->source].name,
                                100 * fabs(share->share)));
        }
    }
    if (shares.count > 0) {
        say(printer, "          variance from %s%s",
            join_texts(arena, shares.items, shares.count, ", "),
            explained < 0.9
                ? arena_format(arena, "; %.0f%% is not linear in any part", 100 * (1 - explained))
                : "");
    }
}

static void print_failures(struct arena *arena, const struct printer *printer,
                           const struct mc_report *report) {
    static const char *const verbs[FATES] = {[UNSOLVED] = "did not converge",
                                             [HUNG] = "passed timeout=",
                                             [CRASHED] = "killed its worker"};
    const struct ledger *ledger = &report->ledger;
    const struct variation *variation = &report->study->variation;
    double *values = NEW(arena, double, variation->count);
    say(printer,
        "  failed: %ld of %ld runs. They count against the yield, and are not in the statistics",
        ledger->failed, ledger->runs);
    for (int f = 0; values && f < ledger->failures.count && f < FAILURES_SHOWN; f++) {
        const struct failure *failure = &ledger->failures.items[f];
        const char *line = "";
        draw_samples(variation, &report->study->draws, failure->sample, 1, values, 1);
        for (int p = 0; p < variation->count && p < VALUES_SHOWN; p++) {
            line = arena_format(arena, "%s%s %s=%.6g", line, p ? "" : ":", variation->parts[p].name,
                                values[p]);
        }
        say(printer, "          run %ld %s%s%s", failure->sample + 1, verbs[failure->fate], line,
            variation->count > VALUES_SHOWN ? " ..." : "");
    }
    say(printer,
        "          csv= and xml= list them with every value; 'topo sample %ld' loads that run",
        ledger->failures.items[0].sample + 1);
}

void mc_print_results(const struct printer *printer, const struct mc_report *report) {
    const struct study *study = report->study;
    const struct ledger *ledger = &report->ledger;
    struct arena scratch = {0};
    if (ledger->fresh_solves > 0) {
        say(printer, "  redone: %ld of %ld solves, with fresh pivots", ledger->fresh_solves,
            ledger->runs * study->axis.solved);
    }
    print_table(&scratch, printer, report);
    for (int s = 0; s < study->spec_count; s++) {
        print_spec(&scratch, printer, report, s);
    }
    if (ledger->failed > 0) {
        print_failures(&scratch, printer, report);
    }
    if (study_has_limits(study) || ledger->failed > 0) {
        const struct interval interval = yield_interval(ledger, study->confidence);
        say(printer, "  yield:  %.5g%% (%ld of %ld), within %.5g%% to %.5g%% at %g%% confidence%s",
            100 * ledger_yield(ledger), ledger->passed, ledger->runs, 100 * interval.low,
            100 * interval.high, 100 * study->confidence,
            report->ending == SETTLED_EARLY ? "; stopped early" : "");
    }
    if (report->verified > 0) {
        say(printer, "  verify: ngspice redid %d run%s; the worst relative difference is %.2g",
            report->verified, plural(report->verified), report->worst_difference);
    }
    arena_release(&scratch);
}
