#include <stdlib.h>
#include <string.h>

#include "montecarlo/linear.h"
#include "montecarlo/normal.h"
#include "montecarlo/run.h"
#include "montecarlo/sampler.h"
#include "support.h"

enum { COUNT = 20001 };

static void the_normal_quantile_inverts_erfc(void **state) {
    (void)state;
    for (int step = 0; step < 4000; step++) {
        const double p = 0.5 * pow(0.99, step);
        assert_close(0.5 * erfc(-normal_quantile(p) / M_SQRT2), p, 1e-13);
    }
    assert_close(normal_quantile(0.975), 1.959963984540054, 1e-15);
    assert_true(normal_quantile(0x1p-53) > -3 * 2.75);
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A percentile must lie between the sorted values `slack` places to either side. */
static void check_tally(struct arena *arena, double *values, double knee, int slack) {
    struct tally *whole = NEW(arena, struct tally, 2);
    struct tally *pieces = whole + 1;
    whole->knee = pieces->knee = knee;
    tally_add(whole, values, COUNT);
    for (int first = 0; first < COUNT; first += TALLY_CHUNK) {
        tally_add(pieces, values + first,
                  COUNT - first < TALLY_CHUNK ? COUNT - first : TALLY_CHUNK);
    }
    assert_memory_equal(whole, pieces, sizeof *whole);

    long double mean = 0;
    long double squares = 0;
    for (int i = 0; i < COUNT; i++) {
        mean += values[i];
    }
    mean /= COUNT;
    for (int i = 0; i < COUNT; i++) {
        squares += (values[i] - mean) * (values[i] - mean);
    }
    qsort(values, COUNT, sizeof *values, ascending);
    assert_close(whole->mean, (double)mean, 1e-12);
    assert_close(tally_deviation(whole), (double)sqrtl(squares / (COUNT - 1)), 1e-7);
    assert_true(whole->min == values[0] && whole->max == values[COUNT - 1]);
    for (int percent = 1; percent < 100; percent++) {
        const int place = percent * (COUNT - 1) / 100;
        const double estimate = tally_percentile(whole, percent);
        assert_true(estimate >= values[place - slack] && estimate <= values[place + slack]);
    }
}

static void tallies_agree_with_sorting(void **state) {
    static double values[5][COUNT];
    random_seed(7);
    for (int i = 0; i < COUNT; i++) {
        const double z = normal_quantile(random_between(1e-9, 1 - 1e-9));
        values[0][i] = 1e6 + 1e-3 * z;
        values[1][i] = exp(10 * z);
        values[2][i] = 0.3 + z;
        values[4][i] = 1e-200 * (10 + z);
        values[3][i] = -5 - i; /* each chunk extends the range */
    }
    check_tally(*state, values[0], 0, 30);
    check_tally(*state, values[4], 0, 30);
    check_tally(*state, values[1], 0, 30);
    check_tally(*state, values[2], 2, 30);
    check_tally(*state, values[3], 20, 10);
}

static void few_equal_or_infinite_values(void **state) {
    struct tally *tally = NEW(*state, struct tally, 3);
    tally_add(&tally[0], (double[]){0.1}, 1);
    tally_add(&tally[0], (double[]){0.1, 0.1}, 2);
    assert_true(tally[0].mean == 0.1 && tally_deviation(&tally[0]) == 0 &&
                tally_percentile(&tally[0], 5) == 0.1);
    tally_add(&tally[1], (double[]){3, 1}, 2);
    assert_close(tally_percentile(&tally[1], 25), 1.5, 0);
    tally[2].knee = INFINITY;
    tally_add(&tally[2], (double[]){-INFINITY, -INFINITY, -INFINITY}, 3);
    assert_true(tally_percentile(&tally[2], 50) == -INFINITY);
}

static struct bench bench;

static void prepare_a_circuit(struct arena *arena) {
    struct error error;
    random_seed(8);
    bench_randomize(&bench, arena);
    bench_finish(&bench, 5, "*=30%:uniform");
    assert_true(bench_prepare(&bench, METHOD_AUTO, "auto", &error));
}

static bool check_block(void *context, const struct sample_block *block, struct error *error) {
    (void)error;
    long *seen = context;
    assert_int_equal(block->first, *seen);
    *seen += block->count;
    if (block->count > 0) {
        struct lanes parts[MOST_ELEMENTS];
        const int last = block->count - 1;
        draw_batch(&bench.variation, &(struct draws){.seed = 9}, (*seen - 1) / LANES, parts);
        assert_true(block->parts[last] == parts[0].at[last % LANES]);
        assert_close(block->readings[4 * block->stride + last],
                     cabs(bench_solve(&bench, 4, parts, last % LANES)), 1e-10);
    }
    return true;
}

/* With `seen`, each block is checked. */
static bool run(struct arena *arena, long runs, const struct team *team, long *seen,
                struct ledger *ledger, struct error *error) {
    struct study *study = NEW(arena, struct study, 1);
    struct evaluator evaluator;
    enum ending ending = FINISHED;
    *study = (struct study){.variation = bench.variation,
                            .draws = {.seed = 9, .runs = runs},
                            .output_count = 1,
                            .signals = {&bench.output, 1, 0}};
    assert_true(axis_of_sweep(&bench.system.sweep, NAN, &study->axis, error));
    assert_true(linear_evaluator(arena, &bench.solver, study, team, NULL, &evaluator));
    const struct run_request request = {
        study, &evaluator, {0, runs}, .sink = seen ? check_block : NULL, .context = seen};
    return run_monte_carlo(arena, &request, ledger, &ending, error);
}

static void a_run_is_the_same_for_any_job_count(void **state) {
    prepare_a_circuit(*state);
    struct ledger results[2];
    for (int i = 0; i < 2; i++) {
        long seen = 0;
        struct error error;
        assert_true(run(*state, 40003, &(struct team){.jobs = 1 + 4 * i}, i ? &seen : NULL,
                        &results[i], &error));
        assert_int_equal(seen, 40003 * i);
    }
    assert_memory_equal(results[0].summaries, results[1].summaries, 5 * sizeof(struct summary));
}

struct countdown {
    atomic_bool stop;
    int polls;
};

static void count_down(void *context) {
    struct countdown *countdown = context;
    if (countdown->polls-- == 0) {
        atomic_store(&countdown->stop, true);
    }
}

static void a_stopped_run_equals_a_shorter_one(void **state) {
    prepare_a_circuit(*state);
    struct countdown countdown = {false, 1500};
    const struct team team = {3, &countdown.stop, count_down, &countdown};
    long seen = 0;
    struct ledger stopped;
    struct ledger shorter;
    struct error error;
    assert_true(run(*state, MAX_RUNS, &team, &seen, &stopped, &error));
    assert_int_equal(seen, stopped.runs);
    assert_true(stopped.runs > 0 && stopped.runs < MAX_RUNS);

    assert_true(run(*state, stopped.runs, &(struct team){.jobs = 1}, NULL, &shorter, &error));
    assert_memory_equal(stopped.summaries, shorter.summaries, 5 * sizeof(struct summary));

    assert_false(run(*state, shorter.runs, &team, NULL, &stopped, &error));
    assert_int_equal(error.code, ERROR_INTERRUPTED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(the_normal_quantile_inverts_erfc),
        ARENA_TEST(tallies_agree_with_sorting),
        ARENA_TEST(few_equal_or_infinite_values),
        ARENA_TEST(a_run_is_the_same_for_any_job_count),
        ARENA_TEST(a_stopped_run_equals_a_shorter_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
