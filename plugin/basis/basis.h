/* A basis of a graph's cycles or cuts, modulo 2, with its sparsity coefficient kept up to date.
 * After L. O. Chua and L. K. Chen, "On optimally sparse cycle and coboundary basis for a linear
 * graph" (Berkeley memorandum ERL-M359, 1972). Failures only set arena->failed. */
#ifndef NGTOPO_BASIS_BASIS_H
#define NGTOPO_BASIS_BASIS_H

#include <stdint.h>

#include "base/list.h"
#include "graph/graph.h"

enum basis_kind { LOOPS, CUTS };

struct basis_problem {
    enum basis_kind kind;
    struct graph graph;
    const bool *is_free;    /* optional: edges, such as shorts, that give no entry when shared */
    struct graph couplings; /* its vertices are edges: `to` acts on the equation of `from` */
};

/* Each row is a set of edges. */
struct rows LIST_OF(struct int_list);

struct basis {
    struct arena *arena;
    const struct basis_problem *problem;
    struct rows rows;         /* each ascending */
    struct int_list *columns; /* the rows that hold each edge */
    long sigma;               /* entries of the matrix, couplings included: the paper's Theorem 1 */
    uint64_t hash;            /* the same for the same rows in any order */
    long work_left;           /* in entries looked at; searches stop at 0 */

    struct adjacency coupled;
    long visit, *seen[2];
    struct int_list sum; /* of the move last judged */
};

/* Takes over the rows. False, too, if scoring them would take more than `work`. */
bool basis_init(struct arena *arena, const struct basis_problem *problem, struct rows rows,
                long work, struct basis *basis);

/* Replaces the list by the other rows that share an edge with this one. Adding any other row to it
 * can only raise sigma. */
void basis_partners(struct basis *basis, int row, struct int_list *partners);

/* A move adds row `other` to `row`, and is its own inverse. */
struct move {
    int row, other;
};

/* What a move would add to sigma. It leaves the new row in basis->sum. */
int move_cost(struct basis *basis, struct move move);

void move_make(struct basis *basis, struct move move);

/* The hash that the move last judged would give. */
uint64_t hash_after(const struct basis *basis, struct move move);

static inline bool basis_has_work(const struct basis *basis) {
    return basis->work_left > 0 && !basis->arena->failed;
}

#endif
