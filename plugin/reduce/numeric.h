/* A smaller network of resistors and capacitors in the place of a large one. */
#ifndef NGTOPO_REDUCE_NUMERIC_H
#define NGTOPO_REDUCE_NUMERIC_H

#include "base/parallel.h"
#include "reduce/scope.h"
#include "reduce/ticer.h"

struct reduction_request {
    const struct circuit *circuit;
    const struct scope *scope;
    bool is_complete;     /* whatever the fill-in */
    double highest_hertz; /* 0: only exact steps */
    double margin;        /* how many times higher a node's own frequency must be */
    const struct team *team;
};

struct reduced {
    struct wires wires;
    bool *stays;     /* of each unknown */
    int quick_nodes; /* that went by the approximation */
    struct deviation deviation;
};

bool reduce_numerically(struct arena *arena, const struct reduction_request *request,
                        struct reduced *reduced, struct error *error);

/* Takes the parts that are gone out of the netlist, and adds rtopo1, ctopo1 and so on. */
bool write_reduced(const struct reduction_request *request, const struct reduced *reduced,
                   struct netlist *netlist);

#endif
