/* Sparse bases against the paper's figures, dense products, and enumeration of all bases. */
#include <string.h>

#include "basis/descent.h"
#include "basis/orient.h"
#include "basis/search.h"
#include "basis/start.h"
#include "graph/sets.h"
#include "support.h"

enum { A = 1, B, C, D, E, MOST_EDGES = 48, WORK = 2000000 };

static const struct edge figure_1[] = {{A, 0}, {B, 0}, {B, 0}, {C, 0}, {D, 0},
                                       {C, D}, {B, C}, {A, E}, {E, 0}, {A, B}};
static const bool figure_1_tree[] = {[5] = true, true, true, true, true};

static struct search_result search(struct arena *arena, const struct basis_problem *problem,
                                   enum algorithm algorithm, const bool *tree) {
    struct search_result result;
    struct error error;
    assert_true(basis_search(arena, problem, (struct search_options){algorithm, WORK, tree},
                             &result, &error));
    return result;
}

static void figure_1_goes_from_25_to_13(void **state) {
    const struct basis_problem problem = {LOOPS, .graph = {6, 10, figure_1}};
    for (enum algorithm algorithm = BEST; algorithm <= HYBRID; algorithm++) {
        const struct search_result result = search(*state, &problem, algorithm, figure_1_tree);
        assert_int_equal(result.first_sigma, 25);
        assert_int_equal(result.basis.sigma, 13);
    }
    struct basis basis = search(*state, &problem, FUNDAMENTAL, figure_1_tree).basis;
    struct int_list trace = {0};
    shorten_rows(&basis, &trace);
    assert_int_equal(trace.count, 4);
    assert_memory_equal(trace.items, ((int[]){19, 15, 13, 13}), sizeof(int[4]));
}

static void k6_reaches_44(void **state) {
    struct edge edges[15];
    for (int a = 0, count = 0; a < 6; a++) {
        for (int b = a + 1; b < 6; b++) {
            edges[count++] = (struct edge){a, b};
        }
    }
    const struct basis_problem problem = {LOOPS, .graph = {6, 15, edges}};
    assert_true(search(*state, &problem, MESH, NULL).basis.sigma <= 48);
    assert_true(search(*state, &problem, BEST, NULL).basis.sigma <= 44);
}

static uint64_t mask_of(const struct int_list *row) {
    uint64_t mask = 0;
    for (int k = 0; k < row->count; k++) {
        mask ^= UINT64_C(1) << row->items[k];
    }
    return mask;
}

static long sigma_of(const struct basis_problem *problem, const uint64_t *rows, int count) {
    uint64_t counted = 0;
    for (int e = 0; e < problem->graph.edge_count; e++) {
        counted |= (uint64_t)(!problem->is_free || !problem->is_free[e]) << e;
    }
    long sigma = 0;
    for (int k = 0; k < count * count; k++) {
        bool has_entry = k / count == k % count || rows[k / count] & rows[k % count] & counted;
        for (int c = 0; c < problem->couplings.edge_count; c++) {
            const struct edge pair = problem->couplings.edges[c];
            has_entry |= rows[k / count] >> pair.from & rows[k % count] >> pair.to & 1;
        }
        sigma += has_entry;
    }
    return sigma;
}

static bool are_independent(const uint64_t *rows, int count) {
    uint64_t reduced[MOST_EDGES];
    for (int i = 0; i < count; i++) {
        reduced[i] = rows[i];
        for (int k = 0; k < i; k++) {
            reduced[i] ^= reduced[i] & reduced[k] & -reduced[k] ? reduced[k] : 0;
        }
        if (reduced[i] == 0) {
            return false;
        }
    }
    return true;
}

/* With self-loops, parallel edges, several components, free edges and couplings. */
static struct basis_problem random_problem(struct arena *arena, enum basis_kind kind, int vertices,
                                           int count, int *rank) {
    struct edge *edges = NEW(arena, struct edge, count);
    struct edge *couplings = NEW(arena, struct edge, 2);
    bool *is_free = NEW(arena, bool, count);
    int *sets = sets_new(arena, vertices);
    *rank = 0;
    for (int e = 0; sets && e < count; e++) {
        edges[e] = (struct edge){random_below(vertices), random_below(vertices)};
        couplings[e % 2] = (struct edge){random_below(count), random_below(count)};
        is_free[e] = random_below(12) == 0;
        *rank += sets_join(sets, edges[e].from, edges[e].to) == (kind == CUTS);
    }
    return (struct basis_problem){
        kind, {vertices, count, edges}, is_free, {0, count > 1 ? random_below(3) : 0, couplings}};
}

static int sign_at(const struct signs *signs, int row, int edge) {
    for (int k = signs->start[edge]; k < signs->start[edge + 1]; k++) {
        if (signs->steps[k].edge == row) {
            return signs->steps[k].sign;
        }
    }
    return 0;
}

/* A circulation balances at each vertex. A cut is a difference of potentials that are 0 or 1. */
static void assert_oriented(const struct forest *forest, enum basis_kind kind,
                            const struct signs *signs, int row) {
    const struct graph *graph = &forest->graph;
    int at[MOST_EDGES] = {0};
    for (int place = 0; kind == CUTS && place < graph->vertex_count; place++) {
        const int v = forest->vertex_at[place];
        const int e = forest->parent_edge[v];
        at[v] = e < 0 ? 0
                      : at[other_end(graph->edges[e], v)] +
                            sign_at(signs, row, e) * (graph->edges[e].from == v ? 1 : -1);
        assert_in_range(at[v], 0, 1);
    }
    for (int e = 0; e < graph->edge_count; e++) {
        if (kind == CUTS) {
            assert_int_equal(at[graph->edges[e].from] - at[graph->edges[e].to],
                             sign_at(signs, row, e));
        } else {
            at[graph->edges[e].from] += sign_at(signs, row, e);
            at[graph->edges[e].to] -= sign_at(signs, row, e);
        }
    }
    for (int v = 0; kind == LOOPS && v < graph->vertex_count; v++) {
        assert_int_equal(at[v], 0);
    }
}

static void every_algorithm_gives_a_real_basis_with_its_true_sigma(void **state) {
    for (int seed = 0; seed < 300; seed++) {
        random_seed((uint64_t)seed);
        int rank = 0;
        const struct basis_problem problem =
            random_problem(*state, seed % 2 ? CUTS : LOOPS, 1 + random_below(14),
                           seed < 4 ? 0 : random_below(30), &rank);
        struct forest forest;
        long sigmas[ALGORITHMS] = {0};
        assert_true(forest_grow(*state, &problem.graph, NULL, &forest));
        for (enum algorithm algorithm = BEST; algorithm < ALGORITHMS; algorithm++) {
            const enum algorithm used = algorithm == EXHAUSTIVE && rank > 6 ? HYBRID : algorithm;
            const struct basis basis = search(*state, &problem, used, NULL).basis;
            uint64_t rows[MOST_EDGES] = {0};
            struct signs signs;
            assert_int_equal(basis.rows.count, rank);
            assert_true(basis_orient(*state, &basis, &forest, &signs));
            for (int i = 0; i < rank; i++) {
                rows[i] = mask_of(&basis.rows.items[i]);
                assert_oriented(&forest, problem.kind, &signs, i);
            }
            assert_true(are_independent(rows, rank));
            assert_int_equal(basis.sigma, sigma_of(&problem, rows, rank));
            sigmas[algorithm] = basis.sigma;
            assert_true(sigmas[BEST] <= basis.sigma || algorithm < MESH || algorithm == EXHAUSTIVE);
        }
        arena_release(*state);
    }
}

struct enumeration {
    const struct basis_problem *problem;
    int rank;
    uint64_t space[32], rows[5];
    long count, least;
};

/* NOLINTNEXTLINE(misc-no-recursion): five deep */
static void enumerate(struct enumeration *all, int depth, int first) {
    if (depth == all->rank) {
        const long sigma = sigma_of(all->problem, all->rows, depth);
        all->least = all->count++ == 0 || sigma < all->least ? sigma : all->least;
    }
    for (int v = first; depth < all->rank && depth < COUNT_OF(all->rows) && v < 1 << all->rank;
         v++) {
        all->rows[depth] = all->space[v];
        if (are_independent(all->rows, depth + 1)) {
            enumerate(all, depth + 1, v + 1);
        }
    }
}

static void the_default_is_the_optimum_up_to_five_rows(void **state) {
    static const long bases[] = {1, 1, 3, 28, 840, 83328};
    for (int seed = 0, tried = 0; tried < 120; seed++) {
        random_seed((uint64_t)seed);
        struct enumeration all = {0};
        const struct basis_problem problem =
            random_problem(*state, seed % 2 ? CUTS : LOOPS, 6, 4 + random_below(7), &all.rank);
        all.problem = &problem;
        if (all.rank <= 5) {
            const struct rows rows = search(*state, &problem, FUNDAMENTAL, NULL).basis.rows;
            for (int v = 1; v < 1 << all.rank; v++) {
                all.space[v] =
                    all.space[v & (v - 1)] ^ mask_of(&rows.items[__builtin_ctz((unsigned)v)]);
            }
            enumerate(&all, 0, 1);
            assert_int_equal(all.count, bases[all.rank]);
            assert_int_equal(search(*state, &problem, BEST, NULL).basis.sigma, all.least);
            assert_int_equal(search(*state, &problem, EXHAUSTIVE, NULL).basis.sigma, all.least);
            tried++;
        }
        arena_release(*state);
    }
}

static void a_grid_gets_its_meshes(void **state) {
    enum { SIDE = 30, CELLS = SIDE - 1 };
    static struct edge edges[2 * SIDE * CELLS];
    for (int k = 0; k < SIDE * CELLS; k++) {
        edges[k] = (struct edge){k, k + SIDE};
        edges[SIDE * CELLS + k] = (struct edge){k + k / CELLS, k + k / CELLS + 1};
    }
    const struct basis_problem problem = {LOOPS, .graph = {SIDE * SIDE, COUNT_OF(edges), edges}};
    const int meshes = CELLS * CELLS + 4 * CELLS * (CELLS - 1);
    assert_int_equal(search(*state, &problem, MESH, NULL).basis.sigma, meshes);
    assert_true(search(*state, &problem, BEST, NULL).basis.sigma <= meshes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(figure_1_goes_from_25_to_13),
        ARENA_TEST(k6_reaches_44),
        ARENA_TEST(every_algorithm_gives_a_real_basis_with_its_true_sigma),
        ARENA_TEST(the_default_is_the_optimum_up_to_five_rows),
        ARENA_TEST(a_grid_gets_its_meshes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
