#include "report/mc.h"
#include "report/parts.h"

static void write_method(struct xml *xml, const struct mc_report *report) {
    const struct method_note *method = &report->study->method;
    xml_open(xml, "method");
    xml_text(xml, "name", method->name);
    xml_text(xml, "reason", method->reason);
    xml_integer(xml, "order", method->order);
    xml_integer(xml, "unknowns", method->unknowns);
    xml_integer(xml, "kept", method->kept);
    xml_integer(xml, "redone", report->ledger.fresh_solves);
    xml_text(xml, "bias", method->bias);
    xml_close(xml);
}

static void write_statistics(struct xml *xml, const struct summary *summary) {
    for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
        xml_real(xml, statistic_name(s), summary->value[s]);
    }
    xml_close(xml);
}

static void write_point(struct xml *xml, const char *element, const struct mc_report *report,
                        int point, int output) {
    static const char *const scales[] = {[AC] = "frequency", [DC] = "sweep", [TRAN] = "time"};
    const struct axis *axis = &report->study->axis;
    xml_open(xml, element);
    if (axis->kind != OP) {
        xml_real(xml, scales[axis->kind], axis->values[point]);
    }
    write_statistics(xml, mc_summary(report, point, output));
}

static void write_output(struct xml *xml, const struct mc_report *report, int k) {
    const struct study *study = report->study;
    xml_open(xml, "output");
    xml_text(xml, "name", study->signals.items[k].name);
    xml_text(xml, "label", study->signals.items[k].label);
    xml_text(xml, "quantity", study->signals.items[k].quantity);
    write_point(xml, "at", report, study->axis.at_point, k);
    for (int point = 0; study->axis.kind != OP && point < study->axis.count; point++) {
        write_point(xml, "point", report, point, k);
    }
    xml_close(xml);
}

static void write_finite(struct xml *xml, const char *name, double value) {
    if (isfinite(value)) {
        xml_real(xml, name, value);
    }
}

void open_spec_xml(struct xml *xml, const struct spec *spec) {
    xml_open(xml, "spec");
    xml_text(xml, "name", spec->name);
    xml_text(xml, "measure", spec->text);
    write_finite(xml, "min", spec->least);
    write_finite(xml, "max", spec->most);
}

static void write_spec(struct xml *xml, const struct mc_report *report, int s) {
    const struct study *study = report->study;
    const struct spec_result *result = &report->ledger.specs[s];
    open_spec_xml(xml, &study->specs[s]);
    xml_integer(xml, "below", result->below);
    xml_integer(xml, "above", result->above);
    xml_integer(xml, "missing", result->missing);
    write_finite(xml, "cpk", result->cpk);
    xml_open(xml, "at");
    write_statistics(xml, &report->ledger.summaries[study_cells(study) + s]);
    for (int i = 0; i < study->variation.sources.count; i++) {
        xml_open(xml, "share");
        xml_text(xml, "name", study->variation.sources.items[result->shares[i].source].name);
        xml_real(xml, "variance", fabs(result->shares[i].share));
        xml_integer(xml, "sign", result->shares[i].share < 0 ? -1 : 1);
        xml_close(xml);
    }
    xml_close(xml);
}

static void write_yield(struct xml *xml, const struct mc_report *report) {
    const struct study *study = report->study;
    const struct ledger *ledger = &report->ledger;
    const struct interval interval = yield_interval(ledger, study->confidence);
    struct arena scratch = {0};
    double *values = NEW(&scratch, double, study->variation.count);
    xml_open(xml, "yield");
    xml_real(xml, "value", ledger_yield(ledger));
    xml_real(xml, "low", interval.low);
    xml_real(xml, "high", interval.high);
    xml_real(xml, "confidence", study->confidence);
    xml_integer(xml, "passed", ledger->passed);
    xml_integer(xml, "failed", ledger->failed);
    for (int f = 0; values && f < ledger->failures.count; f++) {
        xml_open(xml, "failure");
        xml_integer(xml, "run", ledger->failures.items[f].sample + 1);
        xml_text(xml, "cause", fate_names[ledger->failures.items[f].fate]);
        draw_samples(&study->variation, &study->draws, ledger->failures.items[f].sample, 1, values,
                     1);
        write_values_xml(xml, &study->variation, values);
        xml_close(xml);
    }
    if (!values) {
        xml_fail(xml);
    }
    xml_close(xml);
    arena_release(&scratch);
}

void mc_write_xml(struct xml *xml, const struct mc_report *report) {
    const struct study *study = report->study;
    xml_open(xml, "mc");
    xml_text(xml, "circuit", study->title);
    xml_text(xml, "analysis", study->analysis);
    xml_integer(xml, "seed", (long)study->draws.seed);
    xml_integer(xml, "requested", study->draws.runs);
    xml_integer(xml, "runs", report->ledger.runs);
    xml_text(xml, "sampling", sampling_names[study->draws.sampling]);
    if (report->shard.count > 0) {
        xml_integer(xml, "shard", report->shard.number);
        xml_integer(xml, "shards", report->shard.count);
    }
    write_method(xml, report);
    write_parts_xml(xml, &study->variation);
    for (int k = 0; k < study->output_count; k++) {
        write_output(xml, report, k);
    }
    for (int s = 0; s < study->spec_count; s++) {
        write_spec(xml, report, s);
    }
    write_yield(xml, report);
    if (report->verified > 0) {
        xml_open(xml, "verify");
        xml_integer(xml, "runs", report->verified);
        xml_real(xml, "worst", report->worst_difference);
        xml_close(xml);
    }
    write_notes_xml(xml, &study->notes);
    xml_close(xml);
}
