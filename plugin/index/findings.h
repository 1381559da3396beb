/* Inside index/: turns defects into findings. */
#ifndef NGTOPO_INDEX_FINDINGS_H
#define NGTOPO_INDEX_FINDINGS_H

#include "index/diagnosis.h"

struct describer {
    struct arena *arena;
    const struct plan *plan;
    struct diagnosis *diagnosis;
    struct graph pins; /* an edge for each branch, then each control, then each side of a K */
    struct adjacency adjacency;
    int stamp; /* of the finding in hand */
    int *node_stamps, *element_stamps;
};

/* All of these only set arena->failed when out of memory. */
struct finding finding_begin(struct describer *describer, enum fault fault, enum severity severity);
void finding_blame(struct describer *describer, struct finding *finding, int element);

void describe_defects(struct describer *describer, const struct view *view,
                      const struct defects *defects);

#endif
