/* The order of the reduced system against the exact rank of the change. */
#include <string.h>

#include "support.h"

/* Random amounts modulo this prime miss the generic rank with a chance of about 1e-8. */
static const uint64_t prime = 2147483647;

typedef uint64_t exact_matrix[MOST_UNKNOWNS][MOST_UNKNOWNS];

static void add_exactly(exact_matrix a, struct edge rows, struct edge columns, uint64_t amount) {
    const int row[] = {rows.from, rows.to};
    const int column[] = {columns.from, columns.to};
    for (int i = 0; i < 4; i++) {
        uint64_t *entry = &a[row[i / 2]][column[i % 2]];
        *entry = (*entry + (i / 2 == i % 2 ? amount : prime - amount)) % prime;
    }
}

/* Without ground's row and column. */
static int exact_rank(exact_matrix a) {
    bool used[MOST_UNKNOWNS] = {false};
    int rank = 0;
    for (int column = 1; column < MOST_UNKNOWNS; column++) {
        int pivot = 1;
        while (pivot < MOST_UNKNOWNS && (used[pivot] || a[pivot][column] == 0)) {
            pivot++;
        }
        if (pivot == MOST_UNKNOWNS) {
            continue;
        }
        used[pivot] = true;
        rank++;
        for (int row = 1; row < MOST_UNKNOWNS; row++) {
            const uint64_t factor = used[row] ? 0 : a[row][column];
            for (int k = column; factor != 0 && k < MOST_UNKNOWNS; k++) {
                a[row][k] = (a[row][k] * a[pivot][column] + (prime - factor) * a[pivot][k]) % prime;
            }
        }
    }
    return rank;
}

static uint64_t random_amount(void) {
    return 1 + random_bits() % (prime - 1);
}

static struct edge random_edge(int vertices) {
    return (struct edge){random_below(vertices), random_below(vertices)};
}

static void any_mix_of_stamps(void **state) {
    static exact_matrix a;
    int needing_both_forms = 0;
    random_seed(4);
    for (int trial = 0; trial < 1500; trial++) {
        struct stamp stamps[60];
        const int vertices = 2 + random_below(30);
        const int count = random_below(60);
        memset(a, 0, sizeof a);
        for (int s = 0; s < count; s++) {
            /* Crowding some edges onto few vertices makes the two graphs' ranks differ. */
            const int style = random_below(3);
            stamps[s].rows = random_edge(style == 0 && vertices > 3 ? 3 : vertices);
            stamps[s].columns = style == 1                ? random_edge(vertices > 3 ? 3 : vertices)
                                : style == 2 && trial % 2 ? stamps[s].rows
                                                          : random_edge(vertices);
            add_exactly(a, stamps[s].rows, stamps[s].columns, random_amount());
        }
        struct reduction reduction;
        assert_true(reduction_find(*state, vertices, stamps, count, &reduction));
        assert_true(reduction_express(*state, vertices, stamps, count, &reduction));
        assert_int_equal(reduction.order, exact_rank(a));
        needing_both_forms +=
            reduction.current_count > 0 && reduction.current_count < reduction.order;
        arena_release(*state);
    }
    assert_true(needing_both_forms > 300);
}

static bool is_coupled(const struct bench *bench, int index) {
    for (int i = 0; i < bench->circuit.element_count; i++) {
        const struct element *e = &bench->elements[i];
        if (e->kind == COUPLING && (e->inductors[0] == index || e->inductors[1] == index)) {
            return true;
        }
    }
    return false;
}

/* With every free inductor as an admittance, and one amount for both halves of a coupling. */
static int rank_of_change(const struct bench *bench) {
    static exact_matrix a;
    memset(a, 0, sizeof a);
    const int *part_of = bench->variation.part_of;
    for (int i = 0; i < bench->circuit.element_count; i++) {
        const struct element *e = &bench->elements[i];
        const struct edge branch = {e->branch, GROUND};
        const uint64_t amount = random_amount();
        if (e->kind == COUPLING) {
            const struct edge first = {bench->elements[e->inductors[0]].branch, GROUND};
            const struct edge second = {bench->elements[e->inductors[1]].branch, GROUND};
            if (part_of[i] >= 0 || part_of[e->inductors[0]] >= 0 || part_of[e->inductors[1]] >= 0) {
                add_exactly(a, first, second, amount);
                add_exactly(a, second, first, amount);
            }
        } else if (part_of[i] < 0 || element_is_source(e)) {
            continue;
        } else if (e->kind <= INDUCTOR) {
            const struct edge edge = is_coupled(bench, i) ? branch : e->ends;
            add_exactly(a, edge, edge, amount);
        } else {
            add_exactly(a, e->branch ? branch : e->ends, e->control, amount);
        }
    }
    return exact_rank(a);
}

static void random_circuits(void **state) {
    static struct bench bench;
    random_seed(5);
    for (int trial = 0; trial < 400; trial++) {
        struct error error;
        bench_randomize(&bench, *state);
        const char *rules = "r1=1%";
        for (int i = 0; i < bench.circuit.element_count; i++) {
            rules = random_below(3) < trial % 4
                        ? arena_format(*state, "%s %s=1%%", rules, bench.elements[i].name)
                        : rules;
        }
        bench_finish(&bench, 1, rules);
        assert_true(bench_prepare(&bench, METHOD_UPDATE, "auto", &error));
        assert_int_equal(bench.solver.update.reduction.order, rank_of_change(&bench));
        arena_release(*state);
    }
}

static void assert_shape(struct arena *arena, const struct stamp *stamps, int count, int order,
                         int currents) {
    struct reduction reduction;
    assert_true(reduction_find(arena, 11, stamps, count, &reduction));
    assert_true(reduction_express(arena, 11, stamps, count, &reduction));
    assert_int_equal(reduction.order, order);
    assert_int_equal(reduction.current_count, currents);
}

#define PASSIVE(a, b)                                                                              \
    { {a, b}, {a, b}, STATIC }

static void the_papers_examples(void **state) {
    const struct stamp first[] = {PASSIVE(3, 4), PASSIVE(3, 8), PASSIVE(3, 9), PASSIVE(4, 8),
                                  PASSIVE(4, 9), PASSIVE(8, 9), PASSIVE(4, 5)};
    const struct stamp vertical[] = {PASSIVE(5, 10), {{6, 0}, {5, 10}, STATIC}};
    const struct stamp horizontal[] = {PASSIVE(6, 0), {{6, 0}, {5, 10}, STATIC}};
    const struct stamp third[] = {PASSIVE(1, 0), PASSIVE(1, 2), PASSIVE(2, 0)};
    assert_shape(*state, first, 7, 4, 4);
    assert_shape(*state, vertical, 2, 1, 0);
    assert_shape(*state, horizontal, 2, 1, 1);
    assert_shape(*state, third, 3, 2, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(any_mix_of_stamps),
        ARENA_TEST(random_circuits),
        ARENA_TEST(the_papers_examples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
