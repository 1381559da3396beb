#include "commands/outcome.h"

bool outcome_begin(struct outcome *outcome, struct command *command, struct study *study) {
    *outcome = (struct outcome){command, study, .report = {.study = study}};
    forget_variables(command,
                     (const char *[]){"topo_method", "topo_order", "topo_runs", "topo_verify",
                                      "topo_form", "topo_bias", "topo_yield", "topo_yield_low",
                                      "topo_yield_high", "topo_failed", NULL});
    return take_file_option(command, "csv", output_file_open, &outcome->csv) &&
           take_file_option(command, "svg", output_file_open, &outcome->svg);
}

static bool write_samples(void *context, const struct sample_block *block, struct error *error) {
    struct outcome *outcome = context;
    if (outcome->csv) {
        mc_write_csv_rows(outcome->csv->stream, outcome->study, block);
    }
    if (outcome->shard) {
        shard_add(&outcome->shard_codec, outcome->study, block);
    }
    return (!outcome->csv || output_file_check(outcome->csv, error)) &&
           (!outcome->shard || output_file_check(outcome->shard, error));
}

bool outcome_collect(struct outcome *outcome, struct run_request request) {
    const struct command *command = outcome->command;
    struct mc_report *report = &outcome->report;
    request.sink = outcome->csv || outcome->shard ? write_samples : NULL;
    request.context = outcome;
    if (outcome->csv) {
        mc_write_csv_header(outcome->csv->stream, outcome->study);
    }
    if (outcome->shard) {
        shard_begin(&outcome->shard_codec, outcome->shard->stream, report->shard, outcome->study);
    }
    if (!run_monte_carlo(command->arena, &request, &report->ledger, &report->ending,
                         command->error)) {
        return false;
    }
    if (!outcome->shard || report->ending != FINISHED) {
        return true;
    }
    shard_end(&outcome->shard_codec, report->ledger.fresh_solves);
    return output_file_commit(outcome->shard, command->error);
}

static void judge_yield(const struct outcome *outcome, struct error *verdict) {
    const struct ledger *ledger = &outcome->report.ledger;
    const double required = outcome->study->required_yield;
    if (outcome->shard || verdict->code != ERROR_NONE) {
        return;
    }
    if (ledger->failed == ledger->runs) {
        error_record(verdict, ERROR_CIRCUIT, "ngspice solved none of the runs");
    } else if (ledger_yield(ledger) < required) {
        error_record(verdict, ERROR_CIRCUIT,
                     "the yield, %.5g%%, misses the %g%% that yield= asks for",
                     100 * ledger_yield(ledger), 100 * required);
    }
}

static void set_variables(const struct outcome *outcome) {
    const struct command *command = outcome->command;
    const struct study *study = outcome->study;
    const struct mc_report *report = &outcome->report;
    const struct interval interval = yield_interval(&report->ledger, study->confidence);
    host_set_variable(command->host, "topo_method", study->method.name);
    host_set_variable(command->host, "topo_form", study->method.form);
    host_set_variable(command->host, "topo_bias", study->method.bias);
    set_number(command, "topo_order", study->method.order);
    set_number(command, "topo_runs", (double)report->ledger.runs);
    set_number(command, "topo_failed", (double)report->ledger.failed);
    set_number(command, "topo_yield", ledger_yield(&report->ledger));
    set_number(command, "topo_yield_low", interval.low);
    set_number(command, "topo_yield_high", interval.high);
    if (report->verified > 0) {
        host_set_variable(command->host, "topo_verify",
                          arena_format(command->arena, "%.6g", report->worst_difference));
    }
}

static bool make_plot(const struct outcome *outcome) {
    const struct command *command = outcome->command;
    const struct study *study = outcome->study;
    const struct ledger *ledger = &outcome->report.ledger;
    if (!host_load_plot(command->host, mc_write_rawfile, &outcome->report, command->error)) {
        return false;
    }
    for (int s = 0; s < study->spec_count; s++) {
        for (enum statistic k = NOMINAL; k < STATISTICS; k++) {
            host_set_vector(
                command->host,
                arena_format(command->arena, "%s_%s", study->specs[s].name, statistic_name(k)),
                ledger->summaries[study_cells(study) + s].value[k]);
        }
        host_set_vector(command->host, arena_format(command->arena, "%s_cpk", study->specs[s].name),
                        ledger->specs[s].cpk);
    }
    say(&command->printer, "  plot:   %s_nom, _mean, _std, _min, _max, _p1, _p5, _p50, _p95, _p99",
        study->output_count ? study->signals.items[0].name : study->specs[0].name);
    return true;
}

static bool write_xml(const struct outcome *outcome, int status) {
    const struct command *command = outcome->command;
    struct xml *xml = begin_report(command, status);
    if (xml) {
        mc_write_xml(xml, &outcome->report);
    }
    return xml && xml_finish(xml, command->error);
}

static void add_note(const struct outcome *outcome, const char *note) {
    say(&outcome->command->printer, "  note:   %s", note);
    APPEND(outcome->command->arena, outcome->study->notes, note);
}

bool outcome_publish(struct outcome *outcome, struct error *verdict) {
    const struct command *command = outcome->command;
    const struct ledger *ledger = &outcome->report.ledger;
    const struct study *study = outcome->study;
    mc_print_results(&command->printer, &outcome->report);
    if (ledger->runs - ledger->failed > 1 && !ledger_varies(ledger)) {
        add_note(outcome, "nothing varies: every run gave the same result");
    }
    if (ledger_yield(ledger) >= study->required_yield &&
        yield_interval(ledger, study->confidence).low < study->required_yield) {
        add_note(outcome,
                 "the yield reaches yield=, but its interval does not; more runs would tell");
    }
    if (ledger->failed > 0) {
        host_print_error(command->host,
                         arena_format(command->arena, "Warning: topo %s: %ld of %ld runs failed",
                                      command->verb->name, ledger->failed, ledger->runs));
    }
    judge_yield(outcome, verdict);
    set_variables(outcome);
    if (!make_plot(outcome) ||
        (outcome->csv && !output_file_commit(outcome->csv, command->error)) ||
        (outcome->svg &&
         !mc_write_svg(command->arena, outcome->svg, &outcome->report, command->error)) ||
        (command->xml_file && !write_xml(outcome, error_status(verdict->code))) ||
        !study_store(outcome->study, &command->session->last, command->error)) {
        return false;
    }
    *command->error = *verdict;
    return verdict->code == ERROR_NONE;
}
