/* A connected set of inner nodes with its edges, and two ways to its terminal network. Between
 * terminals j and k that has the admittance P_jk / Q, with the polynomials of the forest theorem:
 * Q sums the forests with one terminal in each tree, and P_jk those in which j and k share one. */
#ifndef NGTOPO_REDUCE_CLUSTER_H
#define NGTOPO_REDUCE_CLUSTER_H

#include "base/parallel.h"
#include "graph/graph.h"
#include "symbolic/formula.h"

enum { MOST_TERMINALS = 40 };

struct admittance {
    struct edge ends;
    int variable;
};

/* The terminals are the first vertices. */
struct cluster {
    int terminal_count, vertex_count;
    struct LIST_OF(struct admittance) edges;
};

/* Polynomials are variables of a formula, or one of these. */
enum { ZERO = -1, ONE = -2 };

/* Q has place 0. */
static inline int pair_place(int j, int k) {
    return j > k ? 1 + j * (j - 1) / 2 + k : 1 + k * (k - 1) / 2 + j;
}

static inline int polynomial_count(const struct cluster *cluster) {
    return pair_place(cluster->terminal_count, 0);
}

struct effort {
    long networks;          /* that were split by an edge */
    long terminal_networks; /* in which that ended: no inner node, or a single star */
};

/* Extraction and contraction with series and parallel steps, in which a network that comes up again
 * is reused. Several orders are tried, and the shortest formulas kept. Adds to the effort. */
bool extract_and_contract(const struct cluster *cluster, const struct team *team,
                          struct formula *formula, int *polynomials, struct effort *effort,
                          struct error *error);

/* The same polynomials multiplied out, by listing the forests. Fails past `most_terms`. */
bool list_forests(const struct cluster *cluster, long most_terms, const struct team *team,
                  struct formula *formula, int *polynomials, struct error *error);

#endif
