/* A deck's own random functions: agauss, gauss, aunif, unif, and limit with two arguments. */
#ifndef NGTOPO_CIRCUIT_RANDOM_CALLS_H
#define NGTOPO_CIRCUIT_RANDOM_CALLS_H

#include "base/arena.h"

/* The line, in lower case, with 0 as the spread of each call. The same pointer if it has none. */
const char *without_spreads(struct arena *arena, const char *line);

#endif
