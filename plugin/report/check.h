/* The reports of topo check. */
#ifndef NGTOPO_REPORT_CHECK_H
#define NGTOPO_REPORT_CHECK_H

#include "report/faults.h"
#include "report/printer.h"
#include "report/xml.h"

/* Solvability, index and complexity, on one line. */
const char *check_summary(struct arena *arena, const struct diagnosis *diagnosis);

/* Findings down to the severity `mildest`. Long lists are cut unless `shows_all`. */
void check_print_findings(const struct printer *printer, const struct diagnosis *diagnosis,
                          enum severity mildest, bool shows_all);

void check_write_xml(struct xml *xml, const struct diagnosis *diagnosis);

/* The whole document: a vertex for each node and each element, with the faults marked. */
bool check_write_graphml(struct arena *arena, struct output_file *file,
                         const struct diagnosis *diagnosis, struct error *error);

#endif
