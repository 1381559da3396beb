/* ngspice's current circuit, as it is now. Closing it leaves it as it was found. */
#ifndef NGTOPO_HOST_LIVE_H
#define NGTOPO_HOST_LIVE_H

#include "circuit/sweep.h"
#include "host/host.h"
#include "montecarlo/tolerance.h"

struct live;

/* Has ngspice set the circuit up, without solving it, and reads its elements. Releasing the
 * arena closes it. NULL on failure. */
struct live *live_open(struct arena *arena, struct host *host, struct error *error);

const struct circuit *live_circuit(const struct live *live);
double live_reltol(const struct live *live);

/* ngspice's own matrix and right-hand side at each point, for a circuit that require_linear()
 * accepts. For `op` it also sets each source's value to the one in effect, which for a source
 * with no DC value is its waveform at time 0. */
bool live_snapshot(struct live *live, const struct analysis *analysis, const struct sweep *sweep,
                   struct linear_system *system, struct error *error);

/* Gets every unknown, ground included, at one point of ngspice's analysis. */
typedef void live_observer(void *context, int point, double hertz, const double complex *x);

/* Has ngspice run the analysis with each part at values[p]. No plot is made. */
bool live_resimulate(struct live *live, const struct analysis *analysis,
                     const struct variation *variation, const double *values,
                     live_observer *observe, void *context, struct error *error);

#endif
