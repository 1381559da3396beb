/* The forest theorem, by backtracking. */
#include <string.h>

#include "reduce/cluster.h"

enum { MOST_EDGES = 200, POLL_STEPS = 1 << 22, STEPS_PER_TERM = 300 };

/* The forests of one polynomial: each tree holds one terminal, but for that of `pair`. */
struct listing {
    const struct cluster *cluster;
    struct edge pair; /* 0 and 0 for Q */
    int wanted;       /* edges */
    int above[MOST_EDGES + MOST_TERMINALS + 1];
    int chosen[MOST_EDGES], joined[MOST_EDGES], count;
    long terms_left, steps_left;
};

/* A tree's root is its lowest vertex, and so its terminal if it has one. */
static int root_of(const struct listing *listing, int vertex) {
    while (listing->above[vertex] != vertex) {
        vertex = listing->above[vertex];
    }
    return vertex;
}

static void try_edge(struct listing *listing, int e) {
    const struct edge ends = listing->cluster->edges.items[e].ends;
    const struct edge roots = {root_of(listing, ends.from), root_of(listing, ends.to)};
    const int higher = roots.from > roots.to ? roots.from : roots.to;
    if (roots.from != roots.to &&
        (higher >= listing->cluster->terminal_count || same_ends(roots, listing->pair))) {
        listing->above[higher] = other_end(roots, higher);
        listing->joined[listing->count] = higher;
        listing->chosen[listing->count++] = e;
    }
}

static void write_forest(struct listing *listing, struct formula *formula) {
    int factors[MOST_EDGES];
    for (int i = 0; i < listing->count; i++) {
        factors[i] = listing->cluster->edges.items[listing->chosen[i]].variable;
    }
    formula_term(formula, 1, 0, factors, listing->count);
    listing->terms_left--;
}

static bool too_many(struct error *error) {
    return FAIL(error, ERROR_UNSUPPORTED,
                "the network has too many forests to list; leave expand out");
}

/* So many edges without a cycle, and without a forbidden path, leave no tree without a terminal. */
static bool list(struct listing *listing, const struct team *team, struct formula *formula,
                 struct error *error) {
    for (int e = 0;;) {
        if (--listing->steps_left < 0 || listing->terms_left < 0) {
            return too_many(error);
        }
        if (listing->steps_left % POLL_STEPS == 0 && !team_poll(team, error)) {
            return false;
        }
        if (listing->count < listing->wanted &&
            listing->wanted - listing->count <= listing->cluster->edges.count - e) {
            try_edge(listing, e++);
            continue;
        }
        if (listing->count == listing->wanted) {
            write_forest(listing, formula);
        }
        if (listing->count == 0) {
            return true;
        }
        const int last = --listing->count;
        listing->above[listing->joined[last]] = listing->joined[last];
        e = listing->chosen[last] + 1;
    }
}

bool list_forests(const struct cluster *cluster, long most_terms, const struct team *team,
                  struct formula *formula, int *polynomials, struct error *error) {
    struct listing listing = {cluster, .terms_left = most_terms,
                              .steps_left = STEPS_PER_TERM * most_terms};
    if (cluster->edges.count > MOST_EDGES) {
        return too_many(error);
    }
    for (int v = 0; v < cluster->vertex_count; v++) {
        listing.above[v] = v;
    }
    for (int j = 0; j < cluster->terminal_count; j++) {
        for (int k = 0; k < j || k == 0; k++) {
            listing.pair = (struct edge){j, k};
            listing.wanted = cluster->vertex_count - cluster->terminal_count + (j > 0);
            if (!list(&listing, team, formula, error)) {
                return false;
            }
            polynomials[j > 0 ? pair_place(j, k) : 0] =
                formula->open_terms > 0 ? formula_step(formula, NULL) : ZERO;
        }
    }
    return !formula->arena->failed || FAIL_MEMORY(error);
}
