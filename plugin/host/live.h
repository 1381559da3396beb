/* ngspice's current circuit, as it is now. Closing it leaves it as it was found. */
#ifndef NGTOPO_HOST_LIVE_H
#define NGTOPO_HOST_LIVE_H

#include "circuit/device_matrix.h"
#include "circuit/netlist.h"
#include "circuit/network.h"
#include "circuit/plan.h"
#include "circuit/sweep.h"
#include "host/host.h"
#include "montecarlo/variation.h"

struct live;

/* Has ngspice set the circuit up, without solving it, and reads its elements. Releasing the
 * arena closes it. NULL on failure. */
struct live *live_open(struct arena *arena, struct host *host, struct error *error);

const struct circuit *live_circuit(const struct live *live);
struct sweep_rules live_sweep_rules(const struct live *live);

/* The branches of every device. It also sets the elements' waveforms. Nothing is solved. */
bool live_network(struct live *live, struct network *network, struct error *error);

bool live_plan(struct live *live, struct plan *plan, struct error *error);

/* The lines of the deck's .control blocks. */
bool live_commands(struct live *live, struct text_list *commands, struct error *error);

/* The flat deck, with the options and saves in effect, but with values as they were written. */
bool live_netlist(struct live *live, struct netlist *netlist, struct error *error);

/* Makes an edited netlist the current circuit, and opens it. Whatever was altered in `live` is
 * first written into the netlist. On failure it gives NULL, and `live` is still current. */
struct live *live_replace(struct live *live, struct netlist *netlist, struct error *error);

/* Removes what live_replace() gave, and makes `live` current again. */
void live_revert(struct live *live, struct live *replacement);

/* ngspice's operating point, ground included. NULL if it finds none. For this once the
 * listed elements have these values. */
const double *live_operating_point(struct live *live, const struct int_list *elements,
                                   const double *values);

/* ngspice's own matrix and right-hand side at each point. A nonlinear circuit is taken at its
 * operating point, and only for `ac`. For `op` it also sets each source's value to the one in
 * effect, which for a source with no DC value is its waveform at time 0. */
bool live_snapshot(struct live *live, const struct analysis *analysis, const struct sweep *sweep,
                   struct linear_system *system, struct error *error);

/* After a live_snapshot() for `ac`: the matrix of each device that is no plain element, and of what
 * belongs to no element. Costs the size of the whole matrix for each. */
bool live_device_matrices(struct live *live, struct device_matrices *devices, struct error *error);

/* Gives every unknown at a point, ground included, or NULL with an error. */
typedef const double complex *live_solver(void *context, int point, struct error *error);

/* Runs ngspice's own command with `solve` in the place of its simulator, so that the plot, saves,
 * measurements and a library's callbacks are as ever. With NULL, ngspice solves it too. */
bool live_analyse(struct live *live, const struct analysis *analysis, const struct sweep *sweep,
                  live_solver *solve, void *context, struct error *error);

/* Whether a formula reads `hertz`, so that the operating point moves with the frequency. */
bool live_uses_hertz(const struct live *live);

/* Gets every unknown, ground included, at one point of ngspice's analysis. */
typedef void live_observer(void *context, int point, double scale, const double complex *x);

/* Has ngspice run the analysis with each part at values[p]. No plot is made. */
bool live_resimulate(struct live *live, const struct analysis *analysis,
                     const struct variation *variation, const double *values,
                     live_observer *observe, void *context, struct error *error);

#endif
