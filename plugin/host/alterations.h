/* Inside host/: ngspice keeps no record of `alter` and `altermod`. They show as differences between
 * the live circuit and one freshly read from its deck. */
#ifndef NGTOPO_HOST_ALTERATIONS_H
#define NGTOPO_HOST_ALTERATIONS_H

#include "host/simulator.h"

struct comparison {
    const struct live *altered, *fresh;
    struct netlist *netlist;

    /* One parameter often moves others that were not given. So at first only the first difference
     * of each instance or model is written. */
    bool writes_all;
    const char *difference;    /* the last one found, or NULL */
    struct text_list commands; /* that would make each of them */
};

/* Writes the altered values into the netlist. False when out of memory. */
bool carry_alterations(struct comparison *comparison);

#endif
