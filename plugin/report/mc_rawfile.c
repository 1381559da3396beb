/* ngspice's binary rawfile. An AC plot must be complex, or `meas ac` misreads it or crashes. */
#include <string.h>

#include "report/mc.h"

static void write_number(FILE *stream, double value, bool is_complex) {
    (void)fwrite((double[]){value, 0}, sizeof(double), is_complex ? 2 : 1, stream);
}

void mc_write_rawfile(FILE *stream, const void *data) {
    /* The plot's name decides whether ngspice calls it op1, ac1, dc1 or tran1. */
    static const char *const names[] = {"Operating Point", "AC", "DC transfer characteristic",
                                        "Transient"};
    const struct mc_report *report = data;
    const struct study *study = report->study;
    const struct axis *axis = &study->axis;
    const bool has_scale = axis->kind != OP || study->output_count == 0;
    const bool is_complex = axis->kind == AC;
    (void)fprintf(stream, "Title: %.*s\nPlotname: %s Monte Carlo\nFlags: %s\n",
                  (int)fmin(200, (double)strcspn(study->title, "\n")), study->title,
                  names[axis->kind], is_complex ? "complex" : "real");
    (void)fprintf(stream, "No. Variables: %d\nNo. Points: %d\nVariables:\n",
                  has_scale + study->output_count * STATISTICS, axis->count);
    int variable = 0;
    if (has_scale) {
        (void)fprintf(
            stream, "\t%d\t%s\t%s%s\n", variable++, axis->kind == OP ? "point" : axis->name,
            axis->kind == OP ? "notype" : axis->quantity, axis->is_logarithmic ? "\tgrid=3" : "");
    }
    for (int k = 0; k < study->output_count; k++) {
        for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
            (void)fprintf(stream, "\t%d\t%s_%s\t%s\n", variable++, study->signals.items[k].name,
                          statistic_name(s), study->signals.items[k].quantity);
        }
    }
    (void)fputs("Binary:\n", stream);
    for (int point = 0; point < axis->count; point++) {
        if (has_scale) {
            write_number(stream, axis->values[point], is_complex);
        }
        for (int k = 0; k < study->output_count; k++) {
            for (enum statistic s = NOMINAL; s < STATISTICS; s++) {
                write_number(stream, mc_summary(report, point, k)->value[s], is_complex);
            }
        }
    }
}
