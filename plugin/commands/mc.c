/* topo mc */
#include <string.h>

#include "circuit/solvable.h"
#include "commands/mc_arguments.h"
#include "commands/mc_verify.h"
#include "commands/progress.h"
#include "montecarlo/notes.h"
#include "montecarlo/sampler.h"
#include "report/parts.h"

/* Each output at each point takes 4 kB for its percentiles. */
enum { MAX_CELLS = 250000, LONGEST_NAME = 400 };

/* Above the first, verify warns; above the second, ngspice's default reltol, it fails. */
static const double promised_difference = 1e-8;
static const double intolerable_difference = 1e-3;

static const char *const variables[] = {"topo_method", "topo_order", "topo_runs", "topo_verify",
                                        "topo_form"};

struct mc {
    struct command *command;
    struct mc_arguments arguments;
    int form;
    struct live *live;
    struct sweep sweep;
    struct linear_system system;
    struct variation variation;
    struct output *outputs;
    struct solver solver;
    struct output_file *csv;
    struct progress progress;
    struct team team;
    const char *notes[MAX_NOTES];
    struct mc_report report;
};

static bool find_outputs(struct mc *mc) {
    const struct command *command = mc->command;
    mc->outputs = NEW(command->arena, struct output, mc->arguments.output_count);
    for (int k = 0; mc->outputs && k < mc->arguments.output_count; k++) {
        const struct output *output = &mc->outputs[k];
        if (!output_parse(command->arena, live_circuit(mc->live), mc->arguments.outputs[k],
                          mc->arguments.analysis.is_ac, &mc->outputs[k], command->error)) {
            return false;
        }
        if (strlen(output->name) > LONGEST_NAME) {
            return FAIL(command->error, ERROR_USAGE, "%.40s...: the name is too long for a vector",
                        output->label);
        }
        for (const struct output *other = mc->outputs; other < output; other++) {
            if (strcmp(other->name, output->name) == 0) {
                return FAIL(command->error, ERROR_USAGE,
                            "%s and %s would both be called %s; leave one out", other->label,
                            output->label, output->name);
            }
        }
    }
    return mc->outputs || FAIL_MEMORY(command->error);
}

static bool find_points(struct mc *mc) {
    const struct command *command = mc->command;
    const struct analysis *analysis = &mc->arguments.analysis;
    if (!analysis_sweep(command->arena, analysis, live_reltol(mc->live), &mc->sweep,
                        command->error)) {
        return false;
    }
    mc->report.analysis = analysis->words[0];
    for (int i = 1; i < analysis->word_count; i++) {
        mc->report.analysis =
            arena_format(command->arena, "%s %s", mc->report.analysis, analysis->words[i]);
    }
    mc->report.sweep_points = mc->sweep.count;
    mc->report.at_point = mc->sweep.count - 1;
    if ((long)mc->sweep.count * mc->arguments.output_count > MAX_CELLS) {
        return FAIL(command->error, ERROR_USAGE,
                    "%d outputs at %d points are more than the limit of %d values",
                    mc->arguments.output_count, mc->sweep.count, MAX_CELLS);
    }
    return !mc->arguments.has_at ||
           sweep_include(&mc->sweep, mc->arguments.at, &mc->report.at_point, command->error);
}

static bool find_parts(struct mc *mc) {
    const struct command *command = mc->command;
    int count = 0;
    const struct tolerance *rules = session_rules_with(
        command->arena, command->session, mc->arguments.rules, mc->arguments.rule_count, &count);
    if (!rules) {
        return FAIL_MEMORY(command->error);
    }
    if (count == 0) {
        return FAIL(command->error, ERROR_USAGE,
                    "no tolerance is given: add one such as r*=1%%, here or with topo tol");
    }
    if (!variation_build(command->arena, live_circuit(mc->live), mc->sweep.is_ac, rules, count,
                         &mc->variation, command->error)) {
        return false;
    }
    mc->report.rules = describe_rules(command->arena, rules, count, &mc->variation);
    return require_signs_kept(&mc->variation, mc->report.seed, mc->arguments.runs, &mc->team,
                              command->error);
}

static bool read_circuit(struct mc *mc) {
    struct error *error = mc->command->error;
    mc->live = live_open(mc->command->arena, mc->command->host, error);
    if (!mc->live) {
        return false;
    }
    const struct circuit *circuit = live_circuit(mc->live);
    return require_linear(circuit, mc->arguments.analysis.is_ac, error) && find_outputs(mc) &&
           find_points(mc) &&
           live_snapshot(mc->live, &mc->arguments.analysis, &mc->sweep, &mc->system, error) &&
           find_parts(mc) && require_solvable_topology(circuit, &mc->system, error);
}

static bool prepare(struct mc *mc) {
    const struct command *command = mc->command;
    const struct mc_arguments *arguments = &mc->arguments;
    const struct solver_request request = {
        live_circuit(mc->live),  &mc->system,     &mc->variation,    mc->outputs,
        arguments->output_count, arguments->runs, arguments->method, arguments->kernels,
        (enum form_kind)mc->form};
    if (!solver_prepare(command->arena, &request, &mc->team, &mc->solver, command->error)) {
        return false;
    }
    mc->report.solver = &mc->solver;
    mc->report.notes = mc->notes;
    mc->report.note_count = collect_notes(command->arena, &mc->solver, mc->notes);
    mc_print_plan(&command->printer, &mc->report);
    return true;
}

static bool write_rows(void *context, const struct sample_block *block, struct error *error) {
    const struct mc *mc = context;
    mc_write_csv_rows(mc->csv->stream, &mc->report, block);
    return output_file_check(mc->csv, error);
}

static bool sample(struct mc *mc) {
    const struct run_request request = {&mc->solver,
                                        mc->report.seed,
                                        mc->arguments.runs,
                                        &mc->progress.done,
                                        mc->csv ? write_rows : NULL,
                                        mc};
    if (mc->csv) {
        mc_write_csv_header(mc->csv->stream, &mc->report);
    }
    progress_stage(&mc->progress, "runs", mc->arguments.runs);
    return run_monte_carlo(mc->command->arena, &request, &mc->team, &mc->report.result,
                           mc->command->error);
}

/* Whether the results stand as asked for. They are published either way. */
static bool judge(struct mc *mc, struct error *verdict) {
    struct mc_report *report = &mc->report;
    if (report->result.runs < mc->arguments.runs) {
        return FAIL(verdict, ERROR_INTERRUPTED,
                    "interrupted; the results are those of the first %ld of %ld runs",
                    report->result.runs, mc->arguments.runs);
    }
    const long samples =
        mc->arguments.verify < mc->arguments.runs ? mc->arguments.verify : mc->arguments.runs;
    progress_stage(&mc->progress, "verifying", 0);
    if (!mc_verify(mc->live, &mc->arguments.analysis, samples, &mc->team, report, verdict)) {
        return false;
    }
    return report->worst_difference <= intolerable_difference ||
           FAIL(verdict, ERROR_MISMATCH,
                "verify: ngspice's own result differs by %.2g. Trust neither until you know why; "
                "values many decades apart can defeat either solver, and optran can leave "
                "ngspice's op unsettled",
                report->worst_difference);
}

static void set_variables(const struct mc *mc) {
    struct arena *arena = mc->command->arena;
    const char *values[] = {
        method_name(mc->solver.strategy.method),
        arena_format(arena, "%d", mc->solver.update.reduction.order),
        arena_format(arena, "%ld", mc->report.result.runs),
        mc->report.verified ? arena_format(arena, "%.6g", mc->report.worst_difference) : NULL,
        form_names[mc->solver.form],
    };
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        host_set_variable(mc->command->host, variables[i], values[i]);
    }
}

static bool write_xml(const struct mc *mc, int status) {
    const struct command *command = mc->command;
    struct xml *xml = begin_report(command, status);
    if (xml) {
        mc_write_xml(xml, &mc->report);
    }
    return xml && xml_finish(xml, command->error);
}

static bool publish(const struct mc *mc, int status) {
    const struct command *command = mc->command;
    mc_print_results(&command->printer, &mc->report);
    if (mc->report.worst_difference > promised_difference && status == 0) {
        say(&command->printer,
            "  note:   that is more than %g. Very high gains and outputs near zero magnify "
            "rounding, in ngspice too",
            promised_difference);
    }
    set_variables(mc);
    if (!host_load_plot(command->host, mc_write_rawfile, &mc->report, command->error) ||
        (mc->csv && !output_file_commit(mc->csv, command->error)) ||
        (command->xml_file && !write_xml(mc, status))) {
        return false;
    }
    say(&command->printer, "  plot:   %s_nom, _mean, _std, _min, _max, _p1, _p5, _p50, _p95, _p99",
        mc->outputs[0].name);
    return true;
}

static bool run(struct command *command) {
    struct mc mc = {.command = command, .form = FORM_AUTO};
    /* A script must not take the last run's values for this one's. */
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        host_set_variable(command->host, variables[i], NULL);
    }
    if (!take_choice(command, "form", form_names, COUNT_OF(form_names), &mc.form) ||
        !take_file_option(command, "csv", output_file_open, &mc.csv) ||
        !mc_arguments_parse(command->arena, command->words, command->word_count, &mc.arguments,
                            command->error)) {
        return false;
    }
    mc.report.seed = (uint64_t)mc.arguments.seed;
    mc.report.jobs = (int)mc.arguments.jobs;
    mc.team = progress_team(&mc.progress, command, mc.report.jobs);
    if (!read_circuit(&mc) || !prepare(&mc) || !sample(&mc)) {
        return false;
    }
    struct error verdict = {0};
    const bool stands = judge(&mc, &verdict);
    if (!publish(&mc, stands ? 0 : error_status(verdict.code))) {
        return false;
    }
    *command->error = verdict;
    return stands;
}

const struct verb mc_verb = {
    "mc",
    run,
    "Monte Carlo on a linear circuit, in op or ac",
    "topo mc ANALYSIS OUTPUT... [PATTERN=TOLERANCE...] [OPTION=VALUE...]\n"
    "  Monte Carlo on a linear circuit, with the results of ngspice's own analysis.\n"
    "  Example: topo mc ac dec 50 100 1meg v(out) r*=1% c*=5%:uniform runs=10000\n"
    "  ANALYSIS     op, or ac dec|oct|lin POINTS START STOP\n"
    "  OUTPUT       v(node), v(a,b), i(vsource); in ac the magnitude, or vdb vp vr vi\n"
    "  PATTERN=...  tolerances for this run, after those of topo tol; see 'topo help tol'\n"
    "  runs=1000    the number of samples\n"
    "  seed=1       a sample depends only on the seed, its number and the parts' names\n"
    "  method=auto  update (few parts vary), refactor (most do), or the cheaper of them\n"
    "  verify=K     ngspice redoes the first K samples; the worst difference is printed\n"
    "  jobs=N       threads; by default one for each core\n"
    "  at=FREQ      the frequency for the table and csv=; by default the last\n"
    "  csv=FILE     a row for each sample; xml=FILE for the statistics\n"
    "  simd=auto    portable, avx2 or avx512\n"
    "  Leaves a plot with out_nom, out_mean, out_std, out_min, out_max, out_p1, out_p5,\n"
    "  out_p50, out_p95 and out_p99 for v(out), and sets $topo_method, $topo_order,\n"
    "  $topo_runs and $topo_verify. Ctrl-C stops it and keeps the finished runs.",
};
