/* The extraction-contraction algorithm (Linear Algebra and its Applications 1, 1968). */
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/mix.h"
#include "graph/narrow.h"
#include "reduce/algebra.h"

/* The search for a good order may cost so many edges of networks, and the last resort so many. */
enum {
    SEARCH_WORK = 3000000,
    MOST_WORK = 400000000,
    MOST_STEPS = 4000000,
    MOST_TRIES = 200,
    DEEPEST = 2000,
    TERMINAL_PRICE = 60
};

/* Edges run from the higher vertex to the lower. Inner vertices are taken from the highest down. */
struct net {
    struct admittance *edges;
    int count, inner_count;
};

struct reducer {
    struct algebra algebra;
    const struct cluster *cluster;
    const struct team *team;
    struct error *error;
    bool uses_series; /* below the top: they shorten a small network's formulas, but hinder reuse */
    struct memory solved;
    struct int_list answers; /* the polynomials of each network that was solved */
    int *degrees;
    long work_left;
    struct effort effort;
};

/* What has been taken off a network. */
struct peeled {
    int factor;
    int *direct; /* the edges between terminals */
};

static int from_the_top(const void *a, const void *b) {
    const struct admittance *x = a;
    const struct admittance *y = b;
    return x->ends.from != y->ends.from ? y->ends.from - x->ends.from
           : x->ends.to != y->ends.to   ? y->ends.to - x->ends.to
                                        : x->variable - y->variable;
}

/* Drops loops, adds parallel edges, and peels off those between terminals. */
static void tidy(struct reducer *reducer, struct net *net, struct peeled *peeled) {
    for (struct admittance *edge = net->edges; edge < net->edges + net->count; edge++) {
        edge->ends = edge->ends.from < edge->ends.to ? (struct edge){edge->ends.to, edge->ends.from}
                                                     : edge->ends;
    }
    qsort(net->edges, (size_t)net->count, sizeof *net->edges, from_the_top);
    reducer->work_left -= net->count + polynomial_count(reducer->cluster);
    int kept = 0;
    for (const struct admittance *edge = net->edges; edge < net->edges + net->count; edge++) {
        if (edge->ends.from == edge->ends.to) {
            continue;
        }
        int *sum = edge->ends.from < reducer->cluster->terminal_count
                       ? &peeled->direct[pair_place(edge->ends.from, edge->ends.to)]
                   : kept > 0 && same_ends(net->edges[kept - 1].ends, edge->ends)
                       ? &net->edges[kept - 1].variable
                       : NULL;
        if (sum) {
            *sum = multiply_add(&reducer->algebra, *sum, edge->variable, ONE);
        } else {
            net->edges[kept++] = *edge;
        }
    }
    net->count = kept;
}

/* Gives an inner vertex of the lowest degree, or -1 if one has been cut off. */
static int loosest_vertex(const struct reducer *reducer, const struct net *net) {
    int *degrees = reducer->degrees;
    int present = 0;
    int loosest = 0;
    memset(degrees, 0, (size_t)reducer->cluster->vertex_count * sizeof *degrees);
    for (int e = 0; e < net->count; e++) {
        degrees[net->edges[e].ends.from]++;
        degrees[net->edges[e].ends.to]++;
    }
    for (int v = reducer->cluster->terminal_count; v < reducer->cluster->vertex_count; v++) {
        present += degrees[v] > 0;
        loosest = degrees[v] > 0 && (!loosest || degrees[v] <= degrees[loosest]) ? v : loosest;
    }
    return present == net->inner_count ? loosest : -1;
}

/* Takes out a vertex with one or two edges. Every polynomial has their sum as a factor. */
static void bypass(struct reducer *reducer, struct net *net, int vertex, struct peeled *peeled) {
    struct admittance *found[2] = {NULL, NULL};
    for (struct admittance *edge = net->edges; edge < net->edges + net->count; edge++) {
        if (edge->ends.from == vertex || edge->ends.to == vertex) {
            found[found[0] != NULL] = edge;
        }
    }
    if (!found[0]) {
        return;
    }
    const int sum = multiply_add(&reducer->algebra, found[0]->variable,
                                 found[1] ? found[1]->variable : ZERO, ONE);
    if (found[1]) {
        *found[1] = (struct admittance){
            {other_end(found[0]->ends, vertex), other_end(found[1]->ends, vertex)},
            in_series(&reducer->algebra, found[0]->variable, found[1]->variable, sum)};
    }
    found[0]->ends = (struct edge){0, 0};
    peeled->factor = multiply_add(&reducer->algebra, ZERO, peeled->factor, sum);
    net->inner_count--;
}

static void peel(struct reducer *reducer, struct net *net, bool uses_series,
                 struct peeled *peeled) {
    for (;;) {
        tidy(reducer, net, peeled);
        const int vertex = loosest_vertex(reducer, net);
        peeled->factor = vertex < 0 ? ZERO : peeled->factor;
        if (vertex <= 0 || reducer->degrees[vertex] > 1 + uses_series) {
            return;
        }
        bypass(reducer, net, vertex, peeled);
    }
}

static uint64_t key_of(const struct reducer *reducer, const struct net *net) {
    uint64_t key = 0;
    for (const struct admittance *edge = net->edges; edge < net->edges + net->count; edge++) {
        key = mix(mix(key ^ ((uint64_t)edge->ends.from << 32 | (uint64_t)edge->ends.to)) ^
                  algebra_value(&reducer->algebra, edge->variable));
    }
    return key;
}

static bool too_large(struct error *error) {
    return FAIL(error, ERROR_UNSUPPORTED,
                "the network is too interwoven for formulas; leave symbolic out, or name more "
                "nodes that cut it into pieces");
}

/* With one inner vertex left, Q is the sum of its edges and each P the product of two. */
static void close_star(struct reducer *reducer, const struct net *net, int *polynomials) {
    polynomials[0] = net->count > 0 ? ZERO : ONE;
    for (const struct admittance *a = net->edges; a < net->edges + net->count; a++) {
        polynomials[0] = multiply_add(&reducer->algebra, polynomials[0], a->variable, ONE);
        for (const struct admittance *b = net->edges; b < a; b++) {
            polynomials[pair_place(a->ends.to, b->ends.to)] =
                multiply_add(&reducer->algebra, ZERO, a->variable, b->variable);
        }
    }
    reducer->effort.terminal_networks++;
}

/* NOLINTBEGIN(misc-no-recursion): the depth is limited */
static bool solve(struct reducer *reducer, const struct net *given, int depth, int *polynomials);

/* Each polynomial is that without the first edge, plus the edge times that with its ends joined. */
static bool split(struct reducer *reducer, struct net *net, int depth, int *polynomials,
                  int *joined) {
    const struct admittance edge = net->edges[0];
    struct net rest = {net->edges + 1, net->count - 1, net->inner_count};
    if (!solve(reducer, &rest, depth + 1, polynomials)) {
        return false;
    }
    for (int e = 0; e < rest.count && rest.edges[e].ends.from == edge.ends.from; e++) {
        rest.edges[e].ends.from = edge.ends.to;
    }
    rest.inner_count--;
    if (!solve(reducer, &rest, depth + 1, joined)) {
        return false;
    }
    for (int p = 0; p < polynomial_count(reducer->cluster); p++) {
        polynomials[p] = multiply_add(&reducer->algebra, polynomials[p], edge.variable, joined[p]);
    }
    return ++reducer->effort.networks % 1024 || team_poll(reducer->team, reducer->error);
}

static bool solve_once(struct reducer *reducer, struct net *net, int depth, int *polynomials,
                       int *room) {
    const int count = polynomial_count(reducer->cluster);
    const uint64_t key = key_of(reducer, net);
    const int *known = net->count > 0 ? memory_find(&reducer->solved, key) : NULL;
    if (known) {
        memcpy(polynomials, reducer->answers.items + *known, (size_t)count * sizeof(int));
        return true;
    }
    if (net->inner_count <= 1) {
        close_star(reducer, net, polynomials);
    } else if (!split(reducer, net, depth, polynomials, room)) {
        return false;
    }
    if (net->count > 0) {
        memory_store(reducer->algebra.scratch, &reducer->solved, key, reducer->answers.count);
    }
    for (int p = 0; p < count; p++) {
        APPEND(reducer->algebra.scratch, reducer->answers, polynomials[p]);
    }
    return !reducer->algebra.scratch->failed || FAIL_MEMORY(reducer->error);
}

static bool solve(struct reducer *reducer, const struct net *given, int depth, int *polynomials) {
    const int count = polynomial_count(reducer->cluster);
    if (reducer->work_left < 0 || depth > DEEPEST || reducer->algebra.values.count > MOST_STEPS) {
        return too_large(reducer->error);
    }
    struct arena scratch = {0};
    struct net net = {
        arena_copy(&scratch, given->edges, (size_t)given->count * sizeof *given->edges),
        given->count, given->inner_count};
    struct peeled peeled = {ONE, NEW(&scratch, int, 2 * count)};
    if (!net.edges || !peeled.direct) {
        arena_release(&scratch);
        return FAIL_MEMORY(reducer->error);
    }
    for (int p = 0; p < count; p++) {
        peeled.direct[p] = polynomials[p] = ZERO;
    }
    peel(reducer, &net, depth == 0 || reducer->uses_series, &peeled);
    const bool ok = peeled.factor == ZERO ||
                    solve_once(reducer, &net, depth, polynomials, peeled.direct + count);
    /* At the top the factor would only cancel. */
    const int factor = depth > 0 || peeled.factor == ZERO ? peeled.factor : ONE;
    for (int p = count - 1; ok && p >= 0; p--) {
        const int sum =
            multiply_add(&reducer->algebra, polynomials[p], peeled.direct[p], polynomials[0]);
        polynomials[p] = multiply_add(&reducer->algebra, ZERO, factor, sum);
    }
    arena_release(&scratch);
    return ok;
}
/* NOLINTEND(misc-no-recursion) */

/* Numbers the inner vertices so that, taken from the top, few are half done at a time. */
static bool arrange(struct arena *scratch, const struct cluster *cluster, int seed,
                    struct net *net) {
    const int count = cluster->edges.count;
    const int terminals = cluster->terminal_count;
    struct item *items = NEW(scratch, struct item, count);
    int *numbers = NEW(scratch, int, cluster->vertex_count);
    for (int e = 0; items && e < count; e++) {
        const struct edge ends = cluster->edges.items[e].ends;
        items[e] = (struct item){
            {ends.from < terminals ? 0 : ends.from, ends.to < terminals ? 0 : ends.to}};
    }
    int width = 0;
    const int *order = items
                           ? narrow_order(scratch, items, count, cluster->vertex_count,
                                          (uint64_t)seed, seed < 2 ? 1 + 20000 / count : 1, &width)
                           : NULL;
    *net =
        (struct net){arena_copy(scratch, cluster->edges.items, (size_t)count * sizeof *net->edges),
                     count, cluster->vertex_count - terminals};
    if (!order || !numbers || !net->edges) {
        return false;
    }
    for (int i = 2 * count - 1, next = terminals; i >= 0; i--) {
        struct edge *ends = &net->edges[order[i / 2]].ends;
        int *vertex = i % 2 ? &ends->to : &ends->from;
        if (*vertex >= terminals) {
            numbers[*vertex] = numbers[*vertex] ? numbers[*vertex] : next++;
            *vertex = numbers[*vertex];
        }
    }
    return true;
}

/* Odd seeds use series steps throughout. */
static bool attempt(struct reducer *reducer, int seed, struct formula *formula, int *polynomials) {
    struct arena scratch = {0};
    struct net net;
    reducer->algebra = (struct algebra){formula, &scratch, .first = formula->variables.count};
    reducer->uses_series = seed % 2;
    reducer->degrees = NEW(&scratch, int, reducer->cluster->vertex_count);
    const bool ok = ((reducer->degrees && arrange(&scratch, reducer->cluster, seed, &net)) ||
                     FAIL_MEMORY(reducer->error)) &&
                    solve(reducer, &net, 0, polynomials) &&
                    (!formula->arena->failed || FAIL_MEMORY(reducer->error));
    arena_release(&scratch);
    reducer->algebra = (struct algebra){0};
    return ok;
}

/* The operations that a seed gives, and some for each terminal network; LONG_MAX if the work runs
 * out. */
static long rehearse(struct reducer *reducer, int seed, int *polynomials) {
    struct arena scratch = {0};
    struct formula draft = {.arena = &scratch};
    struct cluster cluster = *reducer->cluster;
    const struct cluster *original = reducer->cluster;
    cluster.edges.items = arena_copy(&scratch, cluster.edges.items,
                                     (size_t)cluster.edges.count * sizeof *cluster.edges.items);
    for (int e = 0; cluster.edges.items && e < cluster.edges.count; e++) {
        cluster.edges.items[e].variable = formula_step(&draft, NULL);
    }
    reducer->cluster = &cluster;
    const bool ok =
        cluster.edges.items && !scratch.failed && attempt(reducer, seed, &draft, polynomials);
    for (int p = 0; ok && p < polynomial_count(&cluster); p++) {
        if (polynomials[p] >= 0) {
            APPEND(&scratch, draft.results, polynomials[p]);
        }
    }
    const long operations =
        ok && !scratch.failed
            ? formula_operations(&draft, 0) + TERMINAL_PRICE * reducer->effort.terminal_networks
            : LONG_MAX;
    reducer->cluster = original;
    arena_release(&scratch);
    return operations;
}

bool extract_and_contract(const struct cluster *cluster, const struct team *team,
                          struct formula *formula, int *polynomials, struct effort *effort,
                          struct error *error) {
    const struct reducer fresh = {.cluster = cluster, .team = team, .error = error};
    long work_left = SEARCH_WORK;
    long fewest = LONG_MAX;
    int best = 0;
    for (int seed = 0; seed < MOST_TRIES && work_left > 0; seed++) {
        struct reducer reducer = fresh;
        reducer.work_left = work_left;
        const long operations = rehearse(&reducer, seed, polynomials);
        best = operations < fewest ? seed : best;
        fewest = operations < fewest ? operations : fewest;
        work_left = reducer.effort.networks > 0 ? reducer.work_left : 0;
    }
    struct reducer reducer = fresh;
    reducer.work_left = MOST_WORK;
    const bool ok = attempt(&reducer, best, formula, polynomials);
    effort->networks += reducer.effort.networks;
    effort->terminal_networks += reducer.effort.terminal_networks;
    return ok;
}
