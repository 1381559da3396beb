/* Solves a sweep in the chosen form, and checks each point in ngspice's own equations. */
#ifndef NGTOPO_FORMULATION_SOLUTION_H
#define NGTOPO_FORMULATION_SOLUTION_H

#include "base/parallel.h"
#include "formulation/choice.h"
#include "solve/residual.h"

struct solution {
    const struct choice *choice;
    const struct team *team;
    int fallbacks; /* points so far at which the nodal form had to stand in */

    int stretch, first, count; /* the points in hand */
    struct equations equations;
    double complex *x;
    struct point_solver *solvers;
};

/* False when out of memory. */
bool solution_init(struct arena *arena, const struct choice *choice, const struct team *team,
                   struct solution *solution);

/* Every unknown of ngspice at a point, or NULL on failure. Ask for the points in order. The result
 * does not depend on the number of jobs. */
const double complex *solution_at(struct solution *solution, int point, struct error *error);

/* Whether the chosen form alone, unrefined, gives these differences of unknowns to about 1e-11 at
 * both ends of the sweep and in its middle. False, too, when out of memory. */
bool form_is_accurate(const struct choice *choice, const struct edge *outputs, int count);

#endif
