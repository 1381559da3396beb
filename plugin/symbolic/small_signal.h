/* Breaks a device's matrix down into arcs. */
#ifndef NGTOPO_SYMBOLIC_SMALL_SIGNAL_H
#define NGTOPO_SYMBOLIC_SMALL_SIGNAL_H

#include "circuit/device_matrix.h"
#include "symbolic/model.h"

enum { MOST_DEVICE_SYMBOLS = 24 };

/* With a formula, the arcs of the usual small-signal model become symbols such as gm_q1. Whatever
 * that model lacks stays as numbers, so nothing is lost. False when out of memory. */
bool add_device_arcs(struct arena *arena, const struct device_matrix *device, const char *name,
                     struct formula *formula, struct model *model);

#endif
