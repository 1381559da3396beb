/* A flat circuit as the simulator holds it now.
 * Unknowns are node voltages and branch currents, numbered as in ngspice. Unknown 0 is ground. */
#ifndef NGTOPO_CIRCUIT_CIRCUIT_H
#define NGTOPO_CIRCUIT_CIRCUIT_H

#include <stdbool.h>

#include "graph/graph.h"

enum { GROUND = 0 };

enum element_kind {
    RESISTOR,
    CAPACITOR,
    INDUCTOR,
    COUPLING,
    VCVS,
    VCCS,
    CCCS,
    CCVS,
    VOLTAGE_SOURCE,
    CURRENT_SOURCE,
    OTHER_DEVICE, /* known only through the matrix */
};

enum linearity {
    LINEAR,
    LINEAR_IN_AC, /* its small-signal response does not depend on the bias */
    NOT_LINEAR,
    NO_AC_MODEL, /* ngspice has no valid frequency response for it */
};

enum origin {
    AS_WRITTEN,     /* the user's, or all that stands for one under its written_name */
    FORMULA_FACTOR, /* its value is a factor, 1 or so, on the formula that the user wrote */
    ADDED,          /* ngspice made it, for a probe, an option or a formula */
};

enum waveform { STEADY, SMOOTH, WITH_EDGES };

struct element {
    const char *name;
    enum origin origin;
    const char *written_name; /* what the user wrote to get it */
    const char *description;  /* the kind of device, in words */
    enum element_kind kind;
    enum linearity linearity;
    struct edge ends;    /* its nodes; current flows through it from `from` to `to` */
    struct edge control; /* the nodes that E and G sense; for F and H, {current, GROUND} */
    int branch;          /* the unknown of its own current, if it has one */
    int inductors[2];    /* for K: indices of elements */

    /* `value` is what the netlist or `alter` would say. With multiplier, scale and temperature the
     * equations see weight * value; weight / value for R; weight * value * sqrt(L1 L2) for K. */
    double value;
    double weight;
    double ac_magnitude, ac_radians; /* sources */
    bool is_random;                  /* a source with trnoise or trrandom */
    bool has_ac_resistance;          /* ac= replaces the value in AC analysis */
    bool has_traits;                 /* a resistor that is noiseless, or drifts with temperature */

    /* Independent sources, and devices that act as one. Set with the network. */
    enum waveform waveform;
    double start_value;   /* of the waveform, at time 0 */
    double shortest_time; /* its fastest edge, or 1 / omega; 0 if unknown */
    int series_node;      /* an RF port's node between its resistor and its source */
};

struct unknown {
    const char *name;
    bool is_current;
};

struct circuit {
    const char *title;
    int unknown_count; /* ground included */
    struct unknown *unknowns;
    int element_count;
    struct element *elements;
};

/* The unknown of that name and type, in any letter case, or -1. O(unknowns). */
int circuit_find_unknown(const struct circuit *circuit, const char *name, bool is_current);

/* The same for an element. O(elements). */
int circuit_find_element(const struct circuit *circuit, const char *name);

/* The first element whose equations depend on the operating point in this analysis, or NULL. */
const struct element *first_nonlinear(const struct circuit *circuit, bool is_ac);

const struct element *first_without_ac_model(const struct circuit *circuit);
bool has_noise_source(const struct circuit *circuit);

static inline bool element_is_source(const struct element *element) {
    return element->kind == VOLTAGE_SOURCE || element->kind == CURRENT_SOURCE;
}

/* The value that a tolerance acts on: for a source in AC analysis, its AC magnitude. */
static inline double element_value(const struct element *element, bool is_ac) {
    return is_ac && element_is_source(element) ? element->ac_magnitude : element->value;
}

#endif
