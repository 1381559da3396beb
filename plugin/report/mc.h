/* The reports of a Monte Carlo run: a table, a rawfile, XML and CSV. */
#ifndef NGTOPO_REPORT_MC_H
#define NGTOPO_REPORT_MC_H

#include "montecarlo/run.h"
#include "report/printer.h"
#include "report/xml.h"

struct mc_report {
    const struct solver *solver;
    const char *analysis;
    const char *rules;
    uint64_t seed;
    int jobs;
    int sweep_points; /* the solver may have one more, for at= */
    int at_point;     /* the one that the table and the CSV show */
    struct run_result result;

    int verified; /* samples that ngspice solved too */
    double worst_difference;

    int note_count;
    const char **notes;
};

static inline const struct summary *mc_summary(const struct mc_report *report, int point,
                                               int output) {
    return &report->result.summaries[point * report->solver->request.output_count + output];
}

/* Why this method, in a sentence. */
const char *mc_reason(struct arena *arena, const struct solver *solver);

void mc_print_plan(const struct printer *printer, const struct mc_report *report);
void mc_print_results(const struct printer *printer, const struct mc_report *report);

/* `data` is a struct mc_report. */
void mc_write_rawfile(FILE *stream, const void *data);

void mc_write_xml(struct xml *xml, const struct mc_report *report);

void mc_write_csv_header(FILE *stream, const struct mc_report *report);
void mc_write_csv_rows(FILE *stream, const struct mc_report *report,
                       const struct sample_block *block);

#endif
