/* Analyses in ngspice's own words: op, ac, dc and tran. */
#ifndef NGTOPO_CIRCUIT_SWEEP_H
#define NGTOPO_CIRCUIT_SWEEP_H

#include "base/error.h"
#include "circuit/system.h"

enum { MAX_SWEEP_POINTS = 100000, MOST_ANALYSIS_WORDS = 9 };

enum spacing { DECADES, OCTAVES, EVEN };

enum analysis_kind { OP, AC, DC, TRAN };

extern const char *const analysis_names[TRAN + 1];

struct analysis {
    enum analysis_kind kind;
    bool is_ac;
    enum spacing spacing;
    long steps;
    double start, stop; /* of ac and tran */
    double step;        /* of tran */
    int word_count;
    const char *const *words;
};

/* Reads an analysis from the first of `count` words. It tells in word_count how many it took. */
bool analysis_parse(const char *const *words, int count, struct analysis *analysis,
                    struct error *error);

/* What decides which frequencies an ngspice visits. */
struct sweep_rules {
    double reltol;         /* the last frequency may lie a little past the end */
    bool has_short_sweeps; /* less than a decade is swept in whole steps, not from end to end */
};

/* Those frequencies. The sweep has room for one more point, for sweep_include(). */
bool analysis_sweep(struct arena *arena, const struct analysis *analysis, struct sweep_rules rules,
                    struct sweep *sweep, struct error *error);

/* The point at a frequency within the sweep. It is appended if it is not there. Call it once. */
bool sweep_include(struct sweep *sweep, double hertz, int *point, struct error *error);

#endif
