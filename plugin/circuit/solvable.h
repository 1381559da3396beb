/* Refusals that can name their cause before any equation is solved. */
#ifndef NGTOPO_CIRCUIT_SOLVABLE_H
#define NGTOPO_CIRCUIT_SOLVABLE_H

#include "base/error.h"
#include "circuit/system.h"

/* Fails, naming nodes or elements, if a part of the circuit floats or if voltage sources (and at
 * DC inductors) form a loop, at any point of the sweep. Rounding can hide both from a solver. */
bool require_solvable_topology(const struct circuit *circuit, const struct linear_system *system,
                               struct error *error);

#endif
