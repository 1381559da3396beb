/* A model's determinant as a decision diagram: one level for each arc, and one node for each
 * sub-determinant that differs from the others (after Shi's graph-pair diagrams, 2013). */
#ifndef NGTOPO_SYMBOLIC_DIAGRAM_H
#define NGTOPO_SYMBOLIC_DIAGRAM_H

#include "base/parallel.h"
#include "symbolic/model.h"

/* A reference is 0 for zero, or plus or minus 1 + the place of a node in the next level. */
struct node {
    int without, with; /* the level's arc */
};

struct level {
    int arc;
    int count;
    struct node *nodes;
};

/* The first level is the port's, with one node or, if the determinant vanishes, none. After the
 * last level there is one node, whose value is 1. */
struct diagram {
    struct model model;
    int level_count;
    struct level *levels;
    int widest;
    long node_count;
};

/* For a settled model. Fails with ERROR_UNSUPPORTED, within seconds, if it would be too large. */
bool diagram_build(struct arena *arena, const struct model *model, const struct team *team,
                   struct diagram *diagram, struct error *error);

/* The same in lowest terms: without the arcs on which the quotient does not depend. Fails with
 * ERROR_CIRCUIT if the denominator vanishes. The model need not be settled. */
bool diagram_of_quotient(struct arena *arena, const struct model *model, const enum arc_fate *fates,
                         const struct team *team, struct diagram *diagram, struct error *error);

static inline int node_place(int reference) {
    return (reference < 0 ? -reference : reference) - 1;
}

static inline const struct arc *level_arc(const struct diagram *diagram, int level) {
    return &diagram->model.arcs.items[diagram->levels[level].arc];
}

#endif
