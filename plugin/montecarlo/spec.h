/* Measures of a response, and their limits. */
#ifndef NGTOPO_MONTECARLO_SPEC_H
#define NGTOPO_MONTECARLO_SPEC_H

#include "base/error.h"
#include "base/list.h"

enum measure {
    VALUE_AT,
    LOWEST,
    HIGHEST,
    PEAK_TO_PEAK,
    PEAK_PLACE,
    BANDWIDTH,
    PHASE_MARGIN, /* it reads two signals: the magnitude, then the phase */
    RISE_TIME,
    BY_MEAS, /* ngspice works these two out */
    BY_EXPRESSION,
};

struct spec {
    const char *name;
    const char *text; /* the measure as written, without its limits */
    enum measure measure;
    struct text_list words; /* the output; or what follows `meas TYPE NAME`, or `let NAME =` */
    double least, most;     /* infinite if not given */
    double at, from, to;    /* NaN if not given */
    int signal;             /* set with a study */
};

/* The words are NAME MEASURE... [min=] [max=]. They are copied. */
bool spec_parse(struct arena *arena, const char *const *words, int count, struct spec *spec,
                struct error *error);

/* One sample's response. Signal k at point i is y[k * signal_stride + i * point_stride]. */
struct trace {
    int count;
    const double *x, *y;
    long point_stride, signal_stride;
    bool is_logarithmic;
};

/* Interpolates in the first interval that holds x, searching on from *point. NaN if there is none.
 */
double trace_at(const struct trace *trace, int signal, double x, int *point);

/* For the measures before BY_MEAS. NaN if the response has no such feature. */
double spec_measure(const struct spec *spec, const struct trace *trace);

/* NaN does not pass. */
static inline bool spec_passes(const struct spec *spec, double value) {
    return value >= spec->least && value <= spec->most;
}

#endif
