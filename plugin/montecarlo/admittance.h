/* Modified nodal analysis gives each inductor an equation of its own, where its change always
 * costs one order. As an admittance 1/sL between its nodes it can share a block with others. */
#ifndef NGTOPO_MONTECARLO_ADMITTANCE_H
#define NGTOPO_MONTECARLO_ADMITTANCE_H

#include "circuit/output.h"
#include "montecarlo/change.h"

/* Rewrites the terms of those inductors that lie on a cycle of varied parts. The nominal inductor
 * stays and the change stands beside it, so its unknown is no longer the whole current: inductors
 * that are coupled, sensed or printed are left alone, and so are all in a sweep through 0 Hz. */
bool prefer_admittances(const struct circuit *circuit, const struct linear_system *system,
                        const struct variation *variation, const struct output *outputs,
                        int output_count, struct change *change);

#endif
