#include "report/mc.h"
#include "report/parts.h"

static void write_method(struct xml *xml, const struct mc_report *report) {
    const struct solver *solver = report->solver;
    struct arena scratch = {0};
    xml_open(xml, "method");
    xml_text(xml, "name", method_name(solver->strategy.method));
    xml_text(xml, "reason", mc_reason(&scratch, solver));
    xml_integer(xml, "order", solver->update.reduction.order);
    xml_integer(xml, "unknowns", solver->request.circuit->unknown_count - 1);
    xml_integer(xml, "kept", solver->condensed.pattern.size - 1);
    xml_integer(xml, "redone", report->result.fresh_solves);
    xml_close(xml);
    arena_release(&scratch);
}

static void write_point(struct xml *xml, const char *element, const struct mc_report *report,
                        int point, int output) {
    const struct sweep *sweep = &report->solver->request.system->sweep;
    xml_open(xml, element);
    if (sweep->is_ac) {
        xml_real(xml, "frequency", sweep->hertz[point]);
    }
    for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
        xml_real(xml, statistic_name(s), mc_summary(report, point, output)->value[s]);
    }
    xml_close(xml);
}

void mc_write_xml(struct xml *xml, const struct mc_report *report) {
    const struct solver_request *request = &report->solver->request;
    xml_open(xml, "mc");
    xml_text(xml, "circuit", request->circuit->title);
    xml_text(xml, "analysis", report->analysis);
    xml_integer(xml, "seed", (long)report->seed);
    xml_integer(xml, "requested", request->runs);
    xml_integer(xml, "runs", report->result.runs);
    write_method(xml, report);
    write_parts_xml(xml, request->variation);
    for (int k = 0; k < request->output_count; k++) {
        xml_open(xml, "output");
        xml_text(xml, "name", request->outputs[k].name);
        xml_text(xml, "label", request->outputs[k].label);
        xml_text(xml, "quantity", request->outputs[k].quantity);
        write_point(xml, "at", report, report->at_point, k);
        for (int point = 0; request->system->sweep.is_ac && point < report->sweep_points; point++) {
            write_point(xml, "point", report, point, k);
        }
        xml_close(xml);
    }
    if (report->verified > 0) {
        xml_open(xml, "verify");
        xml_integer(xml, "runs", report->verified);
        xml_real(xml, "worst", report->worst_difference);
        xml_close(xml);
    }
    for (int n = 0; n < report->note_count; n++) {
        xml_open(xml, "note");
        xml_content(xml, report->notes[n]);
        xml_close(xml);
    }
    xml_close(xml);
}
