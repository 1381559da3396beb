/* The reports of a Monte Carlo run: a table, a rawfile, XML, CSV and a picture. */
#ifndef NGTOPO_REPORT_MC_H
#define NGTOPO_REPORT_MC_H

#include "montecarlo/shard.h"
#include "report/printer.h"
#include "report/xml.h"

struct mc_report {
    const struct study *study;
    struct shard shard; /* its count is 0 for a whole run */
    struct ledger ledger;
    enum ending ending;
    int verified; /* samples that ngspice solved too */
    double worst_difference;
};

static inline const struct summary *mc_summary(const struct mc_report *report, int point,
                                               int output) {
    return &report->ledger.summaries[point * report->study->output_count + output];
}

/* `workers` says who solves the samples, or is NULL. */
void mc_print_method(const struct printer *printer, const struct study *study, const char *workers);
void mc_print_results(const struct printer *printer, const struct mc_report *report);

/* "at 1000 Hz", or for op "output". */
const char *mc_point_label(struct arena *arena, const struct axis *axis);

/* "1 to 2", "at least 1", "at most 2" or "no limit". */
const char *spec_limits(struct arena *arena, const struct spec *spec);

/* `data` is a struct mc_report. */
void mc_write_rawfile(FILE *stream, const void *data);

void mc_write_xml(struct xml *xml, const struct mc_report *report);

/* Leaves the element `spec` open. */
void open_spec_xml(struct xml *xml, const struct spec *spec);

void mc_write_csv_header(FILE *stream, const struct study *study);
void mc_write_csv_rows(FILE *stream, const struct study *study, const struct sample_block *block);

bool mc_write_svg(struct arena *arena, struct output_file *file, const struct mc_report *report,
                  struct error *error);

#endif
