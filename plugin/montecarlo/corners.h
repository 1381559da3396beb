/* The worst cases of each answer, with every source at a limit of its tolerance. */
#ifndef NGTOPO_MONTECARLO_CORNERS_H
#define NGTOPO_MONTECARLO_CORNERS_H

#include "montecarlo/study.h"

enum { MOST_CORNER_SOURCES = 300 };

struct corner {
    double value;
    int *levels; /* of each source: -1, 0 or 1 */
};

struct extremes {
    struct corner corners[2]; /* lowest, highest */
    bool *is_not_monotonic;   /* of each source */
    long unmeasured;          /* runs that failed, or lacked this feature */
};

/* Starts from the signs of the sensitivities, and then moves one source at a time to its other
 * limit or its middle for as long as that is worse. About 6 runs for each source and answer.
 * Correlations are ignored. `extremes` gets one for each answer. */
bool corners_find(struct arena *arena, const struct study *study, const struct evaluator *evaluator,
                  struct extremes *extremes, long *runs, struct error *error);

double part_at_corner(const struct part *part, const int *levels);

#endif
