/* The cost model: the work for one sample at one point, in multiply-adds across lanes. */
#ifndef NGTOPO_MONTECARLO_COST_H
#define NGTOPO_MONTECARLO_COST_H

#include "montecarlo/refactor.h"
#include "montecarlo/update.h"

double refactor_work(const struct refactor *refactor);

/* With its table's cost shared among the runs. */
double update_work(const struct update *update, const struct condensed *condensed, long runs);

/* A solve with fresh pivots. */
double fresh_work(const struct refactor *refactor);

#endif
