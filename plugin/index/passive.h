/* The fewest resistors for the passive regions, for DC and for the index together. */
#ifndef NGTOPO_INDEX_PASSIVE_H
#define NGTOPO_INDEX_PASSIVE_H

#include "index/addition.h"

/* `dc` and `instant` are views without mends; either may be NULL. One resistor can bridge a
 * cut-set of each view, so the larger of their counts is enough. Of the voltage sources, as many
 * stay whole as close no loop with inductors and none with capacitors, which is a matroid
 * intersection. Appends to empty `additions`. False when out of memory. */
bool repair_passive(struct arena *arena, const struct view *dc, const struct view *instant,
                    struct additions *additions);

#endif
