/* verify=K: ngspice solves the first K samples itself. */
#ifndef NGTOPO_COMMANDS_MC_VERIFY_H
#define NGTOPO_COMMANDS_MC_VERIFY_H

#include "commands/experiment.h"
#include "report/mc.h"

/* Compares every output at every point of the sweep, and sets `verified` and `worst_difference`
 * in the report as it goes. With method=resim it has nothing to do. */
bool mc_verify(struct experiment *experiment, long samples, struct mc_report *report,
               struct error *error);

#endif
