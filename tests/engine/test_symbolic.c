/* Determinants by decision diagram, by Coates graph and by elimination; terminal networks by
 * extraction and contraction, by their forests and as numbers. */
#include <math.h>
#include <string.h>

#include "reduce/cluster.h"
#include "reduce/elimination.h"
#include "reduce/ticer.h"
#include "support.h"
#include "symbolic/polynomial.h"
#include "symbolic/sequence.h"

enum { LARGEST = 40 };
static const struct team alone = {.jobs = 1};
typedef long double complex dense[LARGEST][LARGEST];

static void stamp(dense matrix, struct edge rows, struct edge columns, long double complex value) {
    matrix[rows.from][columns.from] += value;
    matrix[rows.from][columns.to] -= value;
    matrix[rows.to][columns.from] -= value;
    matrix[rows.to][columns.to] += value;
}

/* Clears column k of every other row. */
static void pivot_on(dense matrix, int k) {
    for (int i = 0; i < LARGEST; i++) {
        const long double complex factor = i == k ? 0 : matrix[i][k] / matrix[k][k];
        for (int j = 0; factor != 0 && j < LARGEST; j++) {
            matrix[i][j] -= factor * matrix[k][j];
        }
    }
}

static long double complex quotient_by_elimination(const struct model *model, long double complex s,
                                                   const long double complex *values) {
    dense matrix = {{0}};
    const struct arc *port = &model->arcs.items[PORT];
    const int border = model->size + 1;
    for (int a = PORT + 1; a < model->arcs.count; a++) {
        stamp(matrix, model->arcs.items[a].rows, model->arcs.items[a].columns,
              arc_weight(&model->arcs.items[a], s, values));
    }
    stamp(matrix, port->rows, (struct edge){border, 0}, 1);
    stamp(matrix, (struct edge){border, 0}, port->columns, -1);
    for (int k = 1; k < border; k++) {
        pivot_on(matrix, k);
    }
    return matrix[border][border];
}

static struct model random_model(struct arena *arena, struct formula *symbols) {
    struct model model = {.size = 1 + random_below(6)};
    assert_true(formula_init(arena, LARGEST, symbols));
    APPEND(
        arena, model.arcs,
        (struct arc){random_pair(model.size), random_pair(model.size), 1, 0, NO_VARIABLE, false});
    for (int a = 1, count = model.size + 1 + random_below(9); a < count; a++) {
        struct arc arc = {a <= model.size ? (struct edge){a, random_below(a)}
                                          : random_pair(model.size),
                          .coefficient = 1, .power = random_below(3) == 0};
        arc.columns = a <= model.size || random_below(2) ? arc.rows : random_pair(model.size);
        arc.variable =
            random_below(5) ? formula_part(symbols, "x", random_between(0.5, 2)) : NO_VARIABLE;
        arc.coefficient = arc.variable == NO_VARIABLE ? random_between(0.5, 2) : 1;
        arc.is_inverse = arc.variable != NO_VARIABLE && !arc.power && random_below(2);
        APPEND(arena, model.arcs, arc);
    }
    return model;
}

static void assert_quotient(const struct model *model, const struct formula *formula) {
    const long double complex s = 0.3 + 0.8 * I;
    const int count = formula->variables.count;
    long double complex *values = NEW(formula->arena, long double complex, count);
    formula_evaluate(formula, s, values);
    assert_close((double complex)(1 + values[count - 2] / values[count - 1]),
                 (double complex)(1 + quotient_by_elimination(model, s, values)), 1e-10);
}

static void every_method_gives_the_determinant(void **state) {
    random_seed(1);
    for (int round = 0; round < 300; round++) {
        struct arena *arena = arena_nest(*state);
        struct formula symbols;
        struct diagram diagram;
        struct alphabet alphabet;
        struct forecast forecast = {0};
        struct polynomial both[2];
        struct error error;
        double terms[2];
        const struct model model = random_model(arena, &symbols);
        assert_true(diagram_of_quotient(arena, &model, NULL, &alone, &diagram, &error));
        assert_true(alphabet_of(arena, &diagram.model, &alphabet) &&
                    diagram_forecast(&diagram, &forecast));
        assert_true(diagram_expand(arena, &diagram, &alphabet, &alone, &both[0], &error));
        assert_true(coates_expand(arena, &alphabet, &alone, &both[1], &error));
        assert_int_equal(both[0].count, both[1].count);
        assert_memory_equal(both[0].codes, both[1].codes,
                            (size_t)(both[0].count * alphabet.words) * sizeof(uint64_t));
        for (int k = 0; k < 3; k++) {
            struct formula formula = formula_branch(&symbols, arena);
            assert_true(k < 2 ? polynomial_write(&alphabet, &both[k], &formula, terms)
                              : sequence_write(&diagram, 1, &formula));
            assert_quotient(&model, &formula);
        }
        assert_true(forecast.is_exact ? terms[1] == forecast.terms[1]
                                      : terms[1] <= forecast.terms[1]);
        arena_release(arena);
    }
}

static struct cluster random_cluster(struct formula *formula) {
    struct cluster cluster = {.terminal_count = 2 + random_below(3)};
    cluster.vertex_count = cluster.terminal_count + 1 + random_below(5);
    for (int e = 0, count = cluster.vertex_count + random_below(7); e < count; e++) {
        const int inner =
            cluster.terminal_count + random_below(cluster.vertex_count - cluster.terminal_count);
        struct edge ends = {inner, e < cluster.terminal_count ? e : random_below(inner)};
        if (e >= cluster.terminal_count && e < cluster.vertex_count) {
            ends = (struct edge){e, e - 1};
        }
        APPEND(formula->arena, cluster.edges,
               (struct admittance){ends, formula_part(formula, "y", random_between(0.5, 2))});
    }
    return cluster;
}

static double complex polynomial_value(const long double complex *values, int polynomial) {
    return polynomial < 0 ? polynomial == ONE : (double complex)values[polynomial];
}

static void contraction_equals_the_forest_theorem(void **state) {
    random_seed(2);
    for (int round = 0; round < 60; round++) {
        struct arena *arena = arena_nest(*state);
        struct formula formula;
        struct effort effort = {0};
        struct error error;
        int found[2][LARGEST];
        assert_true(formula_init(arena, LARGEST, &formula));
        const struct cluster cluster = random_cluster(&formula);
        assert_true(extract_and_contract(&cluster, &alone, &formula, found[0], &effort, &error));
        assert_true(list_forests(&cluster, 100000, &alone, &formula, found[1], &error));
        long double complex *values = NEW(arena, long double complex, formula.variables.count);
        formula_evaluate(&formula, 0, values);
        for (int p = 1; p < polynomial_count(&cluster); p++) {
            assert_close(
                polynomial_value(values, found[0][p]) / polynomial_value(values, found[0][0]),
                polynomial_value(values, found[1][p]) / polynomial_value(values, found[1][0]),
                1e-12);
        }
        arena_release(arena);
    }
}

static struct wires random_wires(struct arena *arena, int nodes, bool has_capacitors) {
    struct wires wires = {0};
    for (int w = 1, count = nodes + random_below(2 * nodes); w < count; w++) {
        const bool is_capacitor = has_capacitors && w >= nodes && random_below(4);
        APPEND(arena, wires,
               (struct wire){w < nodes ? (struct edge){w, random_below(w)} : random_pair(nodes - 1),
                             is_capacitor ? 0 : pow(10, random_between(-2, 2)),
                             is_capacitor ? random_between(0.1, 1) : 0, w});
    }
    return wires;
}

static void terminal_matrix(const struct wires *wires, int terminals, dense matrix) {
    memset(matrix, 0, sizeof(dense));
    for (const struct wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
        assert_true(wire->conductance >= 0 && wire->capacitance >= 0);
        stamp(matrix, wire->ends, wire->ends, wire->conductance);
    }
    for (int k = terminals; k < LARGEST; k++) {
        if (matrix[k][k] != 0) {
            pivot_on(matrix, k);
        }
    }
}

static void assert_equivalent(const struct wires *a, const struct wires *b, int terminals) {
    dense matrices[2];
    terminal_matrix(a, terminals, matrices[0]);
    terminal_matrix(b, terminals, matrices[1]);
    for (int i = 0; i < terminals * terminals; i++) {
        assert_true(cabsl(matrices[0][i / terminals][i % terminals] -
                          matrices[1][i / terminals][i % terminals]) <= 1e-11);
    }
}

static void elimination_keeps_what_the_terminals_see(void **state) {
    random_seed(3);
    for (int round = 0; round < 200; round++) {
        const int nodes = 3 + random_below(LARGEST - 3);
        const int terminals = 2 + random_below(nodes / 2);
        const bool is_complete = round % 2;
        const struct wires before = random_wires(*state, nodes, false);
        struct wires after = before;
        struct error error;
        bool stays[LARGEST] = {0};
        memset(stays, true, (size_t)terminals);
        assert_true(eliminate_nodes(*state, nodes, is_complete, &alone, stays, &after, &error));
        assert_true(is_complete ? !memchr(stays + terminals, true, (size_t)(nodes - terminals))
                                : after.count <= before.count);
        assert_equivalent(&before, &after, terminals);
    }
}

static void quick_nodes_stay_passive_and_exact_at_dc(void **state) {
    int gone = 0;
    random_seed(4);
    for (int round = 0; round < 100; round++) {
        const int nodes = 6 + random_below(20);
        const struct wires before = random_wires(*state, nodes, true);
        struct wires after = before;
        bool stays[LARGEST] = {true, true, true};
        assert_true(eliminate_quick_nodes(*state, nodes, 1e-2, stays, &after));
        assert_equivalent(&before, &after, 3);
        gone += memchr(stays, false, (size_t)nodes) != NULL;
    }
    assert_true(gone > 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(every_method_gives_the_determinant),
        ARENA_TEST(contraction_equals_the_forest_theorem),
        ARENA_TEST(elimination_keeps_what_the_terminals_see),
        ARENA_TEST(quick_nodes_stay_passive_and_exact_at_dc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
