/* The statistics of one output at one point. */
#ifndef NGTOPO_MONTECARLO_SUMMARY_H
#define NGTOPO_MONTECARLO_SUMMARY_H

#include "montecarlo/tally.h"

enum statistic { NOMINAL, MEAN, DEVIATION, MINIMUM, MAXIMUM, P1, P5, P50, P95, P99, STATISTICS };

struct summary {
    double value[STATISTICS];
};

/* As in vector names and XML attributes: nom, mean, std, min, max, p1, ... */
const char *statistic_name(enum statistic statistic);

struct summary summarize(const struct tally *tally, double nominal);

#endif
