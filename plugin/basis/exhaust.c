/* A vector of the space is a bit mask: the rows of the present basis that it sums. */
#include <string.h>

#include "basis/descent.h"

enum { VECTORS = 1 << MOST_ROWS_EXHAUSTED };

struct enumeration {
    int count;
    bool has_entry[VECTORS][VECTORS];
    int chosen[MOST_ROWS_EXHAUSTED], best[MOST_ROWS_EXHAUSTED];
    long least;
};

static int rows_of(const struct basis *basis, int edge) {
    int mask = 0;
    for (int k = 0; k < basis->columns[edge].count; k++) {
        mask |= 1 << basis->columns[edge].items[k];
    }
    return mask;
}

static void find_entries(const struct basis *basis, struct enumeration *all) {
    const struct basis_problem *problem = basis->problem;
    bool acts[VECTORS][VECTORS] = {0};
    for (int e = 0; e < problem->graph.edge_count; e++) {
        acts[rows_of(basis, e)][rows_of(basis, e)] |= !problem->is_free || !problem->is_free[e];
    }
    for (int c = 0; c < problem->couplings.edge_count; c++) {
        const struct edge pair = problem->couplings.edges[c];
        acts[rows_of(basis, pair.from)][rows_of(basis, pair.to)] = true;
    }
    const int size = 1 << all->count;
    for (int pair = 0; pair < size * size; pair++) {
        for (int k = 0; acts[pair / size][pair % size] && k < size * size; k++) {
            all->has_entry[k / size][k % size] |=
                __builtin_parity((unsigned)(k / size & pair / size)) &&
                __builtin_parity((unsigned)(k % size & pair % size));
        }
    }
}

/* Bit v of `span` is set if the vectors chosen so far can sum to v. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as there are rows */
static void extend(struct enumeration *all, int depth, uint64_t span, long sigma) {
    if (depth == all->count || depth == MOST_ROWS_EXHAUSTED) {
        all->least = sigma;
        memcpy(all->best, all->chosen, sizeof all->best);
        return;
    }
    for (int v = depth ? all->chosen[depth - 1] + 1 : 1; v < 1 << all->count; v++) {
        long with = sigma;
        for (int k = 0; k < depth; k++) {
            with += all->has_entry[v][all->chosen[k]] + all->has_entry[all->chosen[k]][v];
        }
        if (with < all->least && !(span >> v & 1)) {
            uint64_t wider = span;
            for (int u = 0; u < 1 << all->count; u++) {
                wider |= (span >> u & 1) << (u ^ v);
            }
            all->chosen[depth] = v;
            extend(all, depth + 1, wider, with);
        }
    }
}

void exhaust(struct basis *basis) {
    struct enumeration all = {.count = basis->rows.count, .least = basis->sigma};
    find_entries(basis, &all);
    extend(&all, 0, 1, all.count);
    struct rows rows = {0};
    for (int i = 0; all.least < basis->sigma && i < all.count; i++) {
        struct int_list row = {0};
        for (int e = 0; e < basis->problem->graph.edge_count; e++) {
            if (__builtin_parity((unsigned)(all.best[i] & rows_of(basis, e)))) {
                APPEND(basis->arena, row, e);
            }
        }
        APPEND(basis->arena, rows, row);
    }
    if (rows.count > 0) {
        basis_init(basis->arena, basis->problem, rows, INT64_MAX, basis);
    }
}
