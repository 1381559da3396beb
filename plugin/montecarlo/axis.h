/* The points at which a study keeps statistics. */
#ifndef NGTOPO_MONTECARLO_AXIS_H
#define NGTOPO_MONTECARLO_AXIS_H

#include "circuit/sweep.h"

enum { MOST_TIME_POINTS = 20001 };

struct axis {
    enum analysis_kind kind;
    const char *name, *quantity; /* of ngspice's scale vector; empty for op */
    bool is_logarithmic;
    int count;    /* the points of the sweep */
    int solved;   /* one more if at= lies between them */
    int at_point; /* the one that the table and the CSV show */
    double *values;
};

/* For op and ac. The sweep gets the point `at` too, unless that is NaN. */
bool axis_of_sweep(struct sweep *sweep, double at, struct axis *axis, struct error *error);

/* Multiples of the step, or of a longer one, and the stop time. False when out of memory. */
bool axis_of_transient(struct arena *arena, const struct analysis *analysis, struct axis *axis);

/* `values` has room for one more. */
void axis_of_dc(const struct analysis *analysis, double *values, int count, struct axis *axis);

/* For dc and tran: makes `at` the table's point, unless it is NaN. */
bool axis_include(struct axis *axis, double at, struct error *error);

bool axis_reaches(const struct axis *axis, double x);

const char *axis_unit(const struct axis *axis);

#endif
