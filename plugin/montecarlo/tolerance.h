/* Tolerance rules: PATTERN=AMOUNT[:SUFFIX...]. */
#ifndef NGTOPO_MONTECARLO_TOLERANCE_H
#define NGTOPO_MONTECARLO_TOLERANCE_H

#include "base/error.h"
#include "base/list.h"

enum distribution { GAUSSIAN, UNIFORM };

struct tolerance {
    const char *text; /* the whole rule */
    const char *pattern;
    double amount; /* three sigma or the half-width: a fraction, unless is_absolute */
    bool is_absolute;
    bool is_lot;
    enum distribution distribution;
    double correlation; /* between any two of its parts */
};

struct tolerances LIST_OF(struct tolerance);

bool tolerance_parse(struct arena *arena, const char *text, struct tolerance *rule,
                     struct error *error);

#endif
