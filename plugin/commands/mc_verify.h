/* verify=K: ngspice solves the first K samples itself. */
#ifndef NGTOPO_COMMANDS_MC_VERIFY_H
#define NGTOPO_COMMANDS_MC_VERIFY_H

#include "host/live.h"
#include "report/mc.h"

/* Compares every output, as a complex number, at every point of the sweep, and sets `verified`
 * and `worst_difference` in the report as it goes. */
bool mc_verify(struct live *live, const struct analysis *analysis, long samples,
               const struct team *team, struct mc_report *report, struct error *error);

#endif
