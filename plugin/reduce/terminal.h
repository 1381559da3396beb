/* The terminal network of resistors, inductors and capacitors, as formulas. */
#ifndef NGTOPO_REDUCE_TERMINAL_H
#define NGTOPO_REDUCE_TERMINAL_H

#include "circuit/circuit.h"
#include "reduce/cluster.h"

struct terminal_request {
    const struct circuit *circuit;
    const bool *is_part;     /* of each element */
    const bool *is_terminal; /* of each unknown */
    long most_terms;         /* 0: a sequence of formulas; otherwise they are multiplied out */
    const struct team *team;
};

struct terminal_network {
    struct formula formula;           /* each result is an admittance */
    struct LIST_OF(struct edge) ends; /* of each result */
    struct effort effort;
    long operations;   /* after the parts' own admittances */
    double difference; /* from numerical elimination, at worst */
};

/* Fails with ERROR_MISMATCH unless the formulas pass that check. */
bool terminal_network_find(struct arena *arena, const struct terminal_request *request,
                           struct terminal_network *network, struct error *error);

#endif
