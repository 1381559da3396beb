/* Which random sources a spec's variance comes from, by a linear fit. */
#ifndef NGTOPO_MONTECARLO_RANKING_H
#define NGTOPO_MONTECARLO_RANKING_H

#include "montecarlo/study.h"

/* Sums of products over the samples that have every spec. Column 0 is the constant 1, the sources
 * follow, and then the specs. With many sources, their products with each other are left out. */
struct ranking {
    const struct study *study;
    int columns;
    bool is_joint;
    double *sums, *squares;
    double *products; /* [spec, or every column if is_joint][column] */
    struct lanes *values;
};

struct share {
    int source;
    double share; /* negative if the spec falls as the source rises */
};

/* False when out of memory. */
bool ranking_init(struct arena *arena, const struct study *study, struct ranking *ranking);

void ranking_add(struct ranking *ranking, const struct sample_block *block);

/* Every source, the largest share first. What they leave of 1 is not linear in any of them. NULL
 * when out of memory. */
struct share *ranking_shares(struct arena *arena, const struct ranking *ranking, int spec);

#endif
