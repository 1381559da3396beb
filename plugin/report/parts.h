/* Reports on tolerances and on the parts that they vary. */
#ifndef NGTOPO_REPORT_PARTS_H
#define NGTOPO_REPORT_PARTS_H

#include "montecarlo/variation.h"
#include "report/printer.h"
#include "report/xml.h"

/* A line for each part, up to `most`. */
void print_parts(const struct printer *printer, const struct variation *variation, int most);

/* Each rule with the number of parts that it governs, on one line. */
const char *describe_rules(struct arena *arena, const struct tolerance *rules, int count,
                           const struct variation *variation);

void write_parts_xml(struct xml *xml, const struct variation *variation);

/* <value name="r1" is="1010"/> for each part. */
void write_values_xml(struct xml *xml, const struct variation *variation, const double *values);

void write_notes_xml(struct xml *xml, const struct text_list *notes);

#endif
