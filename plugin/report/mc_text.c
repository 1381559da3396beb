#include "report/mc.h"

const char *mc_reason(struct arena *arena, const struct solver *solver) {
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
                        method_name(other), ratio < 10, ratio);
}

void mc_print_plan(const struct printer *printer, const struct mc_report *report) {
    const struct solver *solver = report->solver;
    const struct solver_request *request = &solver->request;
    struct arena scratch = {0};
    say(printer, "topo mc: %ld run%s of %s, seed %llu", request->runs, plural(request->runs),
        report->analysis, (unsigned long long)report->seed);
    say(printer, "  parts:  %d, by %s", request->variation->count, report->rules);
    say(printer, "  method: %s, %s", method_name(solver->strategy.method),
        mc_reason(&scratch, solver));
    say(printer, "  size:   change of order %d; %d of %d unknowns kept; %d job%s, %s",
        solver->update.reduction.order, solver->condensed.pattern.size - 1,
        request->circuit->unknown_count - 1, report->jobs, plural(report->jobs),
        request->kernels->name);
    for (int n = 0; n < report->note_count; n++) {
        say(printer, "  note:   %s", report->notes[n]);
    }
    arena_release(&scratch);
}

void mc_print_results(const struct printer *printer, const struct mc_report *report) {
    const struct solver_request *request = &report->solver->request;
    const struct sweep *sweep = &request->system->sweep;
    const struct run_result *result = &report->result;
    struct arena scratch = {0};
    if (result->fresh_solves > 0) {
        say(printer, "  redone: %ld of %ld solves, with fresh pivots", result->fresh_solves,
            result->runs * sweep->count);
    }
    say(printer, "  %-18s %13s %13s %13s %13s %13s",
        sweep->is_ac ? arena_format(&scratch, "at %g Hz", sweep->hertz[report->at_point])
                     : "output",
        "nominal", "mean", "std", "min", "max");
    for (int k = 0; k < request->output_count; k++) {
        const double *value = mc_summary(report, report->at_point, k)->value;
        say(printer, "  %-18s %13.6g %13.6g %13.6g %13.6g %13.6g", request->outputs[k].label,
            value[NOMINAL], value[MEAN], value[DEVIATION], value[MINIMUM], value[MAXIMUM]);
    }
    if (report->verified > 0) {
        say(printer, "  verify: ngspice redid %d run%s; the worst relative difference is %.2g",
            report->verified, plural(report->verified), report->worst_difference);
    }
    arena_release(&scratch);
}
