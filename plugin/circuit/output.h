/* Outputs as users name them: v(out), v(a,b), i(v1), and in AC vm, vdb, vp, vr, vi. */
#ifndef NGTOPO_CIRCUIT_OUTPUT_H
#define NGTOPO_CIRCUIT_OUTPUT_H

#include <complex.h>

#include "base/error.h"
#include "circuit/circuit.h"

enum reading { READ_REAL, READ_IMAGINARY, READ_MAGNITUDE, READ_DECIBELS, READ_PHASE };

struct output {
    const char *label;    /* as written: v(out) */
    const char *name;     /* for vectors and columns: out */
    const char *quantity; /* ngspice's vector type: voltage, current, decibel or phase */
    struct edge unknowns; /* the response is x[from] - x[to] */
    enum reading reading;
};

bool output_parse(struct arena *arena, const struct circuit *circuit, const char *text, bool is_ac,
                  struct output *output, struct error *error);

/* The number that stands for a response. A phase is in radians, within pi of the nominal
 * response's, so that samples on both sides of the cut at pi stay neighbours. */
double output_read(const struct output *output, double complex response, double complex nominal);

#endif
