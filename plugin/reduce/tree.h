/* Inside reduce/: the order of elimination, and how far it is worth going. */
#ifndef NGTOPO_REDUCE_TREE_H
#define NGTOPO_REDUCE_TREE_H

#include "reduce/wires.h"

/* All by place in a postorder of the elimination tree. The inner nodes come first. */
struct elimination_tree {
    int inner_count;
    int *node_at, *place; /* inverse to each other */
    int *parent;          /* -1 at a root */
    int *degree;          /* when its turn comes */
    bool *goes;           /* if it does, so does its whole subtree */
};

/* Constrained minimum degree, by CAMD. False when out of memory. */
bool plan_elimination(struct arena *arena, int node_count, const struct wires *wires,
                      const struct adjacency *adjacency, const bool *stays, bool is_complete,
                      struct elimination_tree *tree);

#endif
