/* Everything that is worked out once, so that solving a sample is cheap. Threads may share it. */
#ifndef NGTOPO_MONTECARLO_SOLVER_H
#define NGTOPO_MONTECARLO_SOLVER_H

#include "formulation/form.h"
#include "montecarlo/kernels.h"

/* The solver here knows the first three. */
enum method { METHOD_UPDATE, METHOD_REFACTOR, METHOD_AUTO, METHOD_RESIM, METHODS };

extern const char *const method_names[METHODS];

struct solver_request {
    const struct circuit *circuit;
    const struct linear_system *system;
    const struct variation *variation;
    const struct output *outputs;
    int output_count;
    long runs; /* for the cost model */
    enum method method;
    const struct kernels *kernels;
    enum form_kind form;
};

/* How the lanes are solved at one point. */
struct point_plan {
    const struct pivot_plan *pivots; /* NULL: every sample is solved afresh here */
    double *least_pivot;
};

/* One method, made ready. */
struct strategy {
    enum method method;
    struct point_plan *points;
    int most_factors;     /* entries of the largest LU */
    double suspect_share; /* of the trial samples, which needed a fresh solve */
};

struct solver {
    struct solver_request request;
    enum form_kind form;
    struct condensed condensed;
    struct edge *outputs; /* over the condensed unknowns */
    struct refactor refactor;
    struct update update;
    struct strategy strategy;
    double work[METHOD_AUTO]; /* the cost model's estimate for each method; infinite if unusable */
    double complex *nominal;  /* the responses, [point][output] */
};

/* The solver must stay where it is. Fails if the nominal circuit is singular. */
bool solver_prepare(struct arena *arena, const struct solver_request *request,
                    const struct team *team, struct solver *solver, struct error *error);

#endif
