/* ngspice's binary rawfile. An AC plot must be complex, or `meas ac` misreads it or crashes. */
#include "report/mc.h"

static void write_number(FILE *stream, double value, bool is_complex) {
    (void)fwrite((double[]){value, 0}, sizeof(double), is_complex ? 2 : 1, stream);
}

void mc_write_rawfile(FILE *stream, const void *data) {
    const struct mc_report *report = data;
    const struct solver_request *request = &report->solver->request;
    const struct sweep *sweep = &request->system->sweep;
    /* The plot's name decides whether ngspice calls it ac1 or op1. */
    (void)fprintf(stream, "Title: %.200s\nPlotname: %s Monte Carlo\nFlags: %s\n",
                  request->circuit->title, sweep->is_ac ? "AC" : "Operating Point",
                  sweep->is_ac ? "complex" : "real");
    (void)fprintf(stream, "No. Variables: %d\nNo. Points: %d\nVariables:\n",
                  sweep->is_ac + request->output_count * STATISTICS, report->sweep_points);
    int variable = 0;
    if (sweep->is_ac) {
        (void)fprintf(stream, "\t%d\tfrequency\tfrequency%s\n", variable++,
                      sweep->is_logarithmic ? "\tgrid=3" : "");
    }
    for (int k = 0; k < request->output_count; k++) {
        for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
            (void)fprintf(stream, "\t%d\t%s_%s\t%s\n", variable++, request->outputs[k].name,
                          statistic_name(s), request->outputs[k].quantity);
        }
    }
    (void)fputs("Binary:\n", stream);
    for (int point = 0; point < report->sweep_points; point++) {
        if (sweep->is_ac) {
            write_number(stream, sweep->hertz[point], true);
        }
        for (int k = 0; k < request->output_count; k++) {
            for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
                write_number(stream, mc_summary(report, point, k)->value[s], sweep->is_ac);
            }
        }
    }
}
