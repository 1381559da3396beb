/* The equations (G + sC) x = 0 of some regions, in exact arithmetic, and their null spaces. */
#ifndef NGTOPO_INDEX_PENCIL_H
#define NGTOPO_INDEX_PENCIL_H

#include "index/kernel.h"
#include "index/view.h"

/* value * s^power times the stamp of `rows` and `columns`, whose ends are places. */
struct term {
    struct edge rows, columns;
    int power;
    residue value;
};

struct pencil {
    int size;                   /* places are 1..size, and 0 is ground */
    int *place;                 /* of each unknown; 0 if it is left out */
    struct int_list unknown_at; /* for a capacitor's own unknowns, -1 - its branch */
    struct LIST_OF(struct term) terms;
};

/* The regions marked in `scope`. Controls from one region to another are left out unless
 * `joins_regions`. False when out of memory. */
bool pencil_build(struct arena *arena, const struct view *view, const bool *scope,
                  bool joins_regions, struct pencil *pencil);

/* The kernel of G + sC. Place p is support[p - 1], here and below. */
bool pencil_kernel_at(struct arena *arena, const struct pencil *pencil, residue s, bool of_rows,
                      const struct team *team, struct kernel *kernel, struct error *error);

/* The solutions of C x[0] = 0 and G x[j - 1] + C x[j] = 0 for j < length. Each Jordan block at
 * infinity adds the lesser of its size and `length` to their dimension, and x[0] is not zero only
 * for blocks of at least that size. */
bool pencil_chains(struct arena *arena, const struct pencil *pencil, int length, bool of_rows,
                   const struct team *team, struct kernel *kernel, struct error *error);

#endif
