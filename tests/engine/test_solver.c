/* Both methods, with every instruction set that this processor has, against a dense solver. */
#include "circuit/solvable.h"
#include "montecarlo/batch.h"
#include "montecarlo/sampler.h"
#include "support.h"

static struct bench bench;

/* Gives the number of fresh solves that the batch needed. */
static long check_batch(enum method method, const char *simd, const struct lanes *parts) {
    struct error error;
    struct batch batch;
    assert_true(bench_prepare(&bench, method, simd, &error));
    assert_true(batch_init(bench.arena, &bench.solver, &bench.solver.strategy, &batch));
    batch_load(&batch, parts);
    for (int point = 0; point < bench.system.sweep.count; point++) {
        assert_close(bench.solver.nominal[point], bench_solve(&bench, point, NULL, 0), 1e-10);
        assert_true(batch_solve(&batch, point, LANES, 1, &error));
        for (int lane = 0; lane < LANES; lane++) {
            assert_close(lane_get(batch.responses, lane), bench_solve(&bench, point, parts, lane),
                         1e-9);
        }
    }
    return batch.fresh_solves;
}

static struct lanes *draw(void) {
    struct lanes *parts = NEW(bench.arena, struct lanes, bench.variation.count);
    draw_batch(&bench.variation, &(struct draws){.seed = 1}, 0, parts);
    return parts;
}

static void random_circuits(void **state) {
    static const char *const sets[] = {"portable", "avx2", "avx512"};
    long fresh_solves = 0;
    long solves = 0;
    random_seed(6);
    for (int trial = 0; trial < 240; trial++) {
        bench_randomize(&bench, *state);
        const char *rules = "v0=0%";
        for (int i = 0; i < bench.circuit.element_count; i++) {
            if (random_below(5) <= trial % 5) {
                rules = arena_format(*state, "%s %s=90%%:uniform", rules, bench.elements[i].name);
            }
        }
        bench_finish(&bench, trial % 4 ? 3 : 0, rules);
        struct error error;
        assert_true(require_solvable_topology(&bench.circuit, &bench.system, &error));
        struct lanes *parts = draw();
        /* Lane 0 changes nothing, and lane 1 every other part. */
        for (int p = 0; p < bench.variation.count; p++) {
            parts[p].at[0] = parts[p].at[p % 2] = bench.variation.parts[p].nominal;
        }
        const char *simd = kernels_choose(sets[trial % 3]) ? sets[trial % 3] : "portable";
        fresh_solves +=
            check_batch(METHOD_UPDATE, simd, parts) + check_batch(METHOD_REFACTOR, simd, parts);
        solves += 2L * LANES * bench.system.sweep.count;
        arena_release(*state);
    }
    /* The fallback must not be what makes this test pass. */
    assert_true(fresh_solves < solves / 200);
}

static void inductors_in_a_varied_loop(void **state) {
    bench_start(&bench, *state, 3);
    bench_add(&bench, CURRENT_SOURCE, 0, 2, 1);
    bench_add(&bench, RESISTOR, 1, 0, 1);
    bench_add(&bench, INDUCTOR, 1, 2, 1)->weight = 0.5;
    bench_add(&bench, INDUCTOR, 3, 2, 2);
    bench_add(&bench, CAPACITOR, 3, 1, 1);
    bench_add(&bench, RESISTOR, 3, 0, 1);
    bench_finish(&bench, 5, "l*=90%:uniform c*=90%:uniform");
    assert_int_equal(check_batch(METHOD_UPDATE, "auto", draw()), 0);
    assert_int_equal(bench.solver.update.reduction.order, 2);
}

/* The first pivot is 1 + g, and the matrix is regular even where that is 0. */
static void start_with_fragile_pivots(struct arena *arena) {
    bench_start(&bench, arena, 2);
    bench_add(&bench, CURRENT_SOURCE, 0, 1, 1);
    bench_add(&bench, CURRENT_SOURCE, 0, 2, 0.3);
    bench_add(&bench, RESISTOR, 1, 2, 1);
    bench_add(&bench, VCCS, 1, 0, 3)->control = (struct edge){1, 0};
    bench_add(&bench, VCCS, 2, 0, 3)->control = (struct edge){2, 0};
    bench_finish(&bench, 0, "g*=10%");
}

static void a_collapsed_pivot_is_solved_again(void **state) {
    start_with_fragile_pivots(*state);
    struct lanes *parts = draw();
    parts[0].at[3] = parts[1].at[3] = -1;
    parts[0].at[9] = parts[1].at[9] = -1 + 1e-13;
    assert_int_equal(check_batch(METHOD_REFACTOR, "auto", parts), 2);
    check_batch(METHOD_UPDATE, "auto", parts);
}

static void the_residual_alone_catches_lost_digits(void **state) {
    start_with_fragile_pivots(*state);
    struct lanes *parts = draw();
    parts[0].at[5] = parts[1].at[5] = -1 + 1e-9;
    struct error error;
    struct batch batch;
    assert_true(bench_prepare(&bench, METHOD_REFACTOR, "auto", &error));
    assert_true(batch_init(*state, &bench.solver, &bench.solver.strategy, &batch));
    batch_load(&batch, parts);
    batch_fill(&batch, 0);
    const struct point_plan *plan = bench.solver.strategy.points;
    assert_int_equal(batch_factor(&batch, plan->pivots, (struct lane_limits){NULL, 1e-12}), 1 << 5);
    assert_int_equal(batch_factor(&batch, plan->pivots, (struct lane_limits){plan->least_pivot, 1}),
                     1 << 5);
}

static void a_singular_sample_is_named(void **state) {
    start_with_fragile_pivots(*state);
    struct lanes *parts = draw();
    parts[0].at[4] = parts[1].at[4] = 0;
    for (enum method method = METHOD_UPDATE; method <= METHOD_REFACTOR; method++) {
        struct error error;
        struct batch batch;
        assert_true(bench_prepare(&bench, method, "auto", &error));
        assert_true(batch_init(*state, &bench.solver, &bench.solver.strategy, &batch));
        batch_load(&batch, parts);
        assert_true(batch_solve(&batch, 0, 4, 101, &error));
        assert_false(batch_solve(&batch, 0, 5, 101, &error));
        assert_string_equal(error.message,
                            "the values of run 105 make the circuit singular at 0 Hz");
    }
}

static void refactoring_drops_pivots_that_went_bad(void **state) {
    const struct pattern full = {2, (int[]){0, 2, 4}, (int[]){0, 1, 0, 1}};
    struct lu *lu = lu_new(*state, lu_analyse(*state, &full));
    const double diagonals[] = {4, 3, 1e-20, 0, 5};
    for (int i = 0; i < 5; i++) {
        const double d = diagonals[i];
        const double complex values[] = {d, 1, 1, d};
        double complex x[] = {d + 2, 1 + 2 * d};
        assert_int_equal(lu_refactor(lu, values), LU_FACTORED);
        lu_solve(lu, x, 1);
        assert_close(x[0], 1, 1e-14);
        assert_close(x[1], 2, 1e-14);
    }
    assert_int_equal(lu_refactor(lu, (double complex[]){1, 1, 1, 1}), LU_SINGULAR);
}

static void a_fixed_ladder_is_eliminated(void **state) {
    bench_start(&bench, *state, 20);
    for (int node = 1; node < 20; node++) {
        bench_add(&bench, RESISTOR, node, node + 1, 0.01);
        bench_add(&bench, CAPACITOR, node, 0, 0.1);
    }
    bench_add(&bench, VOLTAGE_SOURCE, 20, 0, 1);
    bench_finish(&bench, 3, "r0=90%:uniform");
    check_batch(METHOD_REFACTOR, "auto", draw());
    assert_int_equal(bench.solver.condensed.pattern.size, 3);
}

static void elimination_that_loses_accuracy_is_undone(void **state) {
    bench_start(&bench, *state, 3);
    bench_add(&bench, CURRENT_SOURCE, 0, 3, 1);
    bench_add(&bench, RESISTOR, 3, 0, 1);
    bench_add(&bench, INDUCTOR, 3, 2, 1e-13);
    bench_add(&bench, INDUCTOR, 2, 1, 1e-13);
    bench_add(&bench, RESISTOR, 1, 0, 3);
    bench_finish(&bench, 3, "r*=90%:uniform");
    check_batch(METHOD_REFACTOR, "auto", draw());
    assert_true(bench.solver.condensed.pattern.size > 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(random_circuits),
        ARENA_TEST(inductors_in_a_varied_loop),
        ARENA_TEST(a_collapsed_pivot_is_solved_again),
        ARENA_TEST(the_residual_alone_catches_lost_digits),
        ARENA_TEST(a_singular_sample_is_named),
        ARENA_TEST(refactoring_drops_pivots_that_went_bad),
        ARENA_TEST(a_fixed_ladder_is_eliminated),
        ARENA_TEST(elimination_that_loses_accuracy_is_undone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
