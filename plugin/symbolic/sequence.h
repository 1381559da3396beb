/* A decision diagram as a sequence of expressions. */
#ifndef NGTOPO_SYMBOLIC_SEQUENCE_H
#define NGTOPO_SYMBOLIC_SEQUENCE_H

#include "symbolic/diagram.h"

/* Adds a step for each node that needs one, and then N and D. Both carry the same powers of ten,
 * which keep the steps within a double near s = j omega. O(nodes). False when out of memory. */
bool sequence_write(const struct diagram *diagram, double omega, struct formula *formula);

#endif
