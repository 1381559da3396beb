/* The search for a sparse basis, from its start to its end. */
#ifndef NGTOPO_BASIS_SEARCH_H
#define NGTOPO_BASIS_SEARCH_H

#include "base/error.h"
#include "basis/basis.h"

enum algorithm {
    BEST,
    NEAREST,
    ROW_LENGTH,
    HYBRID,
    MESH, /* for cuts its dual, the nodal basis */
    EXHAUSTIVE,
    FUNDAMENTAL,
    NODAL, /* with the lowest vertex of each component as its reference; for loops, MESH */
    ALGORITHMS,
};

extern const char *const algorithm_names[ALGORITHMS];

struct search_options {
    enum algorithm algorithm;
    long work;        /* about 2e8 a second */
    const bool *tree; /* optional: start from the fundamental basis that prefers these edges */
};

struct search_result {
    struct basis basis;
    long first_sigma; /* of the basis that it started from */
    bool is_optimal, is_cut_short;
};

bool basis_search(struct arena *arena, const struct basis_problem *problem,
                  struct search_options options, struct search_result *result, struct error *error);

#endif
