/* Disjoint sets with path halving: O(log n) amortised. A set is named by its lowest member. */
#ifndef NGTOPO_GRAPH_SETS_H
#define NGTOPO_GRAPH_SETS_H

#include "base/arena.h"

static inline int *sets_new(struct arena *arena, int count) {
    int *sets = NEW(arena, int, count);
    for (int i = 0; sets && i < count; i++) {
        sets[i] = i;
    }
    return sets;
}

static inline int sets_find(int *sets, int member) {
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

/* False if a and b were together already. */
static inline bool sets_join(int *sets, int a, int b) {
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

#endif
