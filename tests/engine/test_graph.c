#include "graph/blocks.h"
#include "graph/forest.h"
#include "graph/intersection.h"
#include "support.h"

enum { MOST_VERTICES = 8, MOST_EDGES = 10, TRIALS = 1500 };

static struct graph random_graph(struct arena *arena, int edge_count) {
    const int vertices = 1 + random_below(MOST_VERTICES);
    struct edge *edges = NEW(arena, struct edge, edge_count);
    for (int e = 0; e < edge_count; e++) {
        edges[e] = (struct edge){random_below(vertices), random_below(vertices)};
    }
    return (struct graph){vertices, edge_count, edges};
}

/* Of the edges whose bits are set, by relabelling. */
static int rank_of(const struct graph *graph, unsigned subset) {
    int label[MOST_VERTICES] = {0, 1, 2, 3, 4, 5, 6, 7};
    int rank = 0;
    for (int e = 0; e < graph->edge_count; e++) {
        const int from = label[graph->edges[e].from];
        const int to = label[graph->edges[e].to];
        if (subset >> e & 1U && from != to) {
            for (int v = 0; v < MOST_VERTICES; v++) {
                label[v] = label[v] == from ? to : label[v];
            }
            rank++;
        }
    }
    return rank;
}

static unsigned subset_of(const bool *flags, int count) {
    unsigned subset = 0;
    for (int e = 0; e < count; e++) {
        subset |= (unsigned)flags[e] << e;
    }
    return subset;
}

static void empty_graph_and_self_loop(void **state) {
    const struct graph graphs[] = {{0, 0, NULL}, {1, 0, NULL}, {1, 1, &(struct edge){0, 0}}};
    for (int g = 0; g < 3; g++) {
        struct blocks blocks;
        struct intersection common;
        assert_true(blocks_find(*state, &graphs[g], &blocks));
        assert_int_equal(blocks.count, graphs[g].edge_count);
        assert_true(intersect_forests(*state, &graphs[g], &graphs[g], SHARED_FIRST, &common));
        assert_int_equal(common.size, 0);
    }
}

static void every_edge_is_the_sum_of_its_path(void **state) {
    random_seed(1);
    for (int trial = 0; trial < TRIALS; trial++) {
        const struct graph graph = random_graph(*state, random_below(MOST_EDGES + 1));
        const bool usable[MOST_EDGES] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
        struct forest forest;
        assert_true(forest_grow(*state, &graph, usable, &forest));
        int tree_edges = 0;
        for (int e = 0; e < graph.edge_count; e++) {
            struct step steps[MOST_VERTICES];
            int balance[MOST_VERTICES] = {0};
            balance[graph.edges[e].from]--;
            balance[graph.edges[e].to]++;
            for (int k = forest_path(&forest, graph.edges[e], steps) - 1; k >= 0; k--) {
                assert_true(forest_has_edge(&forest, steps[k].edge));
                balance[graph.edges[steps[k].edge].from] += steps[k].sign;
                balance[graph.edges[steps[k].edge].to] -= steps[k].sign;
            }
            assert_memory_equal(balance, (int[MOST_VERTICES]){0}, sizeof balance);
            tree_edges += forest_has_edge(&forest, e);
        }
        assert_int_equal(tree_edges, rank_of(&graph, ~0U));
    }
}

static bool is_cycle(const struct graph *graph, unsigned subset) {
    const int size = __builtin_popcount(subset);
    bool minimal = rank_of(graph, subset) == size - 1;
    for (int e = 0; minimal && e < graph->edge_count; e++) {
        minimal = rank_of(graph, subset & ~(1U << e)) == size - 1;
    }
    return minimal;
}

static void a_block_holds_the_edges_that_share_a_cycle(void **state) {
    random_seed(2);
    for (int trial = 0; trial < TRIALS / 3; trial++) {
        const struct graph graph = random_graph(*state, random_below(MOST_EDGES + 1));
        unsigned together[MOST_EDGES] = {0};
        for (unsigned subset = 1; subset < 1U << graph.edge_count; subset++) {
            for (int e = is_cycle(&graph, subset) ? 0 : MOST_EDGES; e < graph.edge_count; e++) {
                together[e] |= subset >> e & 1U ? subset : 0;
            }
        }
        struct blocks blocks;
        assert_true(blocks_find(*state, &graph, &blocks));
        for (int e = 0; e < graph.edge_count; e++) {
            together[e] |= 1U << e;
            assert_int_equal(blocks.size[blocks.of_edge[e]], __builtin_popcount(together[e]));
            for (int f = 0; f < graph.edge_count; f++) {
                assert_int_equal(blocks.of_edge[e] == blocks.of_edge[f], together[e] >> f & 1U);
            }
        }
    }
}

static void intersection_equals_exhaustive_search(void **state) {
    random_seed(3);
    for (int trial = 0; trial < TRIALS; trial++) {
        const int count = random_below(MOST_EDGES + 1);
        const struct graph first = random_graph(*state, count);
        const struct graph second = random_graph(*state, count);
        int best = 0;
        for (unsigned subset = 0; subset < 1U << count; subset++) {
            const int size = __builtin_popcount(subset);
            if (size > best && rank_of(&first, subset) == size &&
                rank_of(&second, subset) == size) {
                best = size;
            }
        }
        struct intersection common;
        assert_true(intersect_forests(*state, &first, &second, SHARED_FIRST, &common));
        const unsigned chosen = subset_of(common.chosen, count);
        const unsigned split = subset_of(common.in_second, count);
        assert_int_equal(common.size, best);
        assert_int_equal(__builtin_popcount(chosen), best);
        assert_int_equal(rank_of(&first, chosen) + rank_of(&second, chosen), 2 * best);
        assert_int_equal(rank_of(&first, ~split) + rank_of(&second, split), best);
    }
}

static void a_long_ring_needs_no_deep_stack(void **state) {
    enum { LENGTH = 500000 };
    struct edge *edges = NEW(*state, struct edge, LENGTH);
    for (int e = 0; e < LENGTH; e++) {
        edges[e] = (struct edge){e, (e + 1) % LENGTH};
    }
    const struct graph ring = {LENGTH, LENGTH, edges};
    struct blocks blocks;
    struct intersection common;
    assert_true(blocks_find(*state, &ring, &blocks));
    assert_int_equal(blocks.count, 1);
    assert_true(intersect_forests(*state, &ring, &ring, SHARED_FIRST, &common));
    assert_int_equal(common.size, LENGTH - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(empty_graph_and_self_loop),
        ARENA_TEST(every_edge_is_the_sum_of_its_path),
        ARENA_TEST(a_block_holds_the_edges_that_share_a_cycle),
        ARENA_TEST(intersection_equals_exhaustive_search),
        ARENA_TEST(a_long_ring_needs_no_deep_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
