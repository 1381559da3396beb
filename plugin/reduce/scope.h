/* Which parts of a circuit a reduction may take, and which nodes must stay. */
#ifndef NGTOPO_REDUCE_SCOPE_H
#define NGTOPO_REDUCE_SCOPE_H

#include "base/error.h"
#include "circuit/netlist.h"
#include "circuit/network.h"

struct scope_request {
    const struct network *network;
    const struct netlist *netlist;
    struct text_list commands; /* that are still to run */
    struct text_list nodes;    /* patterns */
    bool takes_capacitors, takes_inductors;
};

struct scope {
    bool *is_part;     /* of each element */
    bool *is_terminal; /* of each unknown; so too are currents */
    int held_parts;    /* of the right kind, but named somewhere or more than a plain value */
};

/* A node stays if a pattern, a dot line or a command names it, or anything but a part touches it.
 * Fails if a pattern matches no node. */
bool scope_find(struct arena *arena, const struct scope_request *request, struct scope *scope,
                struct error *error);

#endif
