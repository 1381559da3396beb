/* Every device broken down into two-terminal branches and the controls between them. This needs
 * no operating point: a value that depends on one is ANY_VALUE.
 * Unknowns are the circuit's, followed by those that only the network has. */
#ifndef NGTOPO_CIRCUIT_NETWORK_H
#define NGTOPO_CIRCUIT_NETWORK_H

#include <math.h>

#include "base/list.h"
#include "circuit/circuit.h"

/* Not zero, and unrelated to every other value. For a resistance or capacitance, positive. */
#define ANY_VALUE ((double)NAN)

enum { NO_ELEMENT = -1 };

enum branch_kind {
    RESISTANCE,
    CAPACITANCE,
    INDUCTANCE,
    SET_VOLTAGE, /* to a source's value plus its controls */
    SET_CURRENT, /* the same; with neither it is an open circuit */
    NORATOR,     /* its one control is its nullator */
};

enum presence { ALWAYS, AT_DC_ONLY, EXCEPT_AT_DC };

struct branch {
    enum branch_kind kind;
    enum presence presence;
    struct edge ends;
    int current; /* the unknown of an INDUCTANCE, SET_VOLTAGE or NORATOR */
    int element;
    double value;     /* in ohms, farads or henries */
    bool is_internal; /* within a device, so that nothing can be put in series */
    bool is_leak;     /* gmin, tunnelling or rshunt: enough for ngspice, but hardly meant */
};

/* Adds gain * (x[senses.from] - x[senses.to]) to a branch's voltage if it has a `current`, and to
 * its current if not. With a gain of 0 it stands for pins that only watch. */
struct control {
    int branch;
    struct edge senses;
    int element;
    double gain;
    bool is_transistor_gain; /* ANY_VALUE beside a resistance: it cures faults, and causes none */
};

struct mutual {
    int branches[2];
    int element;
    double coupling;
};

struct network {
    const struct circuit *circuit;
    int unknown_count;
    struct LIST_OF(struct branch) branches;
    struct LIST_OF(struct control) controls;
    struct LIST_OF(struct mutual) mutuals;
    struct int_list guessed; /* unknown devices, taken to conduct at all their pins */
};

/* Begins a network with every element but those of kind OTHER_DEVICE. The two G sources of the
 * nullor subcircuit become one NORATOR. O(elements). False when out of memory. */
bool network_begin(struct arena *arena, const struct circuit *circuit, struct network *network);

/* Gives the branch's index. */
int network_add(struct arena *arena, struct network *network, struct branch branch);

/* Whether a deck can name this node: it is not inside a device. */
bool network_node_is_public(const struct network *network, int node);

/* Whether this element is half of a nullor subcircuit. */
bool element_is_nullor(const struct element *element);

/* An unknown of the branch that is not ground, if it has one. */
static inline int branch_anchor(const struct branch *branch) {
    return branch->current               ? branch->current
           : branch->ends.from != GROUND ? branch->ends.from
                                         : branch->ends.to;
}

#endif
