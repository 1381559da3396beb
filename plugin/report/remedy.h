/* The reports of topo regularize. */
#ifndef NGTOPO_REPORT_REMEDY_H
#define NGTOPO_REPORT_REMEDY_H

#include "index/remedy.h"
#include "report/check.h"

void remedy_print(const struct printer *printer, const struct diagnosis *before,
                  const struct remedy *remedy, bool shows_all);

void remedy_write_xml(struct xml *xml, const char *goal, const struct remedy *remedy,
                      const struct diagnosis *before, const struct diagnosis *after);

#endif
