/* Resistors added to a network. */
#ifndef NGTOPO_INDEX_ADDITION_H
#define NGTOPO_INDEX_ADDITION_H

#include "index/view.h"

enum pin_side { PIN_FROM, PIN_TO, NULLATOR_FROM, NULLATOR_TO };

struct pin {
    int branch;
    enum pin_side side;
};

/* Either a new branch between two nodes, or, if it moves pins, one from the node that they were on
 * to a new node that they are on now. With one pin that is a resistor in series. */
struct addition {
    struct edge ends;
    int moved_count;
    struct pin moved[2];
    bool for_dc, for_index;
    bool is_wire; /* a 0 V source for now: a place where a resistor may go */
};

struct additions LIST_OF(struct addition);

/* Addition j has the branch base->branches.count + j. */
static inline int addition_node(const struct network *base, int j) {
    return base->unknown_count + 2 * j;
}

/* The node that a pin is on. */
int pin_node(const struct network *network, struct pin pin);

/* A copy of `base` with the additions, whose values are ANY_VALUE. False when out of memory. */
bool network_with(struct arena *arena, const struct network *base,
                  const struct additions *additions, struct network *network);

/* Appends a resistor in series with a branch of `network`, which is `base` with the additions. */
void add_in_series(struct arena *arena, const struct network *base, const struct network *network,
                   struct pin pin, enum view_kind purpose, struct additions *additions);

/* Takes addition j out. Its new node, if it has one, falls together with the old one. */
void addition_remove(const struct network *base, struct additions *additions, int j);

/* Adds the fewest resistors that connect all nodes in two partitions at once: the larger of their
 * counts of classes, less one (Lemma 4 of Roebenack and Reissig). Either may be NULL. The first
 * counts as for_dc and the second as for_index. Resistors beside an inductor or a current source,
 * and from a source's negative end to ground, are preferred. O(size of the network). */
void join_partitions(struct arena *arena, const struct regions *regions, int *first, int *second,
                     struct additions *additions);

#endif
