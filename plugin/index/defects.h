/* What makes the resistive network of a view singular. */
#ifndef NGTOPO_INDEX_DEFECTS_H
#define NGTOPO_INDEX_DEFECTS_H

#include "base/parallel.h"
#include "index/view.h"

enum shape {
    ISLAND,       /* nodes whose common voltage nothing sets, or whose currents cannot balance */
    LOOP,         /* branches whose voltages cannot balance, or whose loop current nothing sets */
    TANGLE,       /* singular through its controls, whatever the values */
    CANCELLATION, /* singular through its values */
};

struct defect {
    enum shape shape;
    struct int_list nodes, branches;
    bool has_nullators; /* a loop runs through the inputs of its NORATOR branches */
};

struct defects LIST_OF(struct defect);

/* Finds every defect, and mends each in the view. The graph gives those that no value could
 * cure, in about linear time; exact rank then decides the active regions. */
bool defects_find(struct arena *arena, struct view *view, const struct team *team,
                  struct defects *defects, struct error *error);

/* The first of those two steps. False when out of memory, here and below. */
bool defects_in_graph(struct arena *arena, struct view *view, struct defects *defects);

/* Islands that lie wholly among the suspected nodes, and loops of suspected branches, whatever
 * controls them. Nothing is mended. */
bool defects_among(struct arena *arena, const struct view *view, const bool *suspected_nodes,
                   const bool *suspected_branches, struct defects *defects);

void defect_mend(struct view *view, const struct defect *defect);

#endif
