/* The parsers, and the helpers under them. */
#include <string.h>

#include "base/number.h"
#include "circuit/sweep.h"
#include "support.h"

static void numbers(void **state) {
    (void)state;
    const struct {
        const char *text;
        double value;
    } good[] = {{"1", 1},          {"-2.5e3", -2500}, {"4.7K", 4700},
                {"1MEG", 1e6},     {"1m", 1e-3},      {"3\xc2\xb5", 3e-6},
                {"1mil", 25.4e-6}, {".5kHz", 500},    {"7f", 7e-15}};
    const char *const bad[] = {"",     " 1",    "k",      "nan", "inf",
                               "0x10", "1e999", "1e300t", "1,5", "1kk"};
    double value = 0;
    for (size_t i = 0; i < sizeof good / sizeof *good; i++) {
        assert_true(number_parse(good[i].text, "hz", &value));
        assert_close(value, good[i].value, 0);
    }
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_false(number_parse(bad[i], "hz", &value));
    }
}

static void tolerances(void **state) {
    struct tolerance rule;
    struct error error;
    assert_true(tolerance_parse(*state, "R.x1.*=2.5%:LOT:uniform", &rule, &error));
    assert_string_equal(rule.pattern, "R.x1.*");
    assert_true(rule.amount == 0.025 && rule.is_lot && rule.distribution == UNIFORM &&
                !rule.is_absolute);
    assert_true(tolerance_parse(*state, "vos=2m:abs", &rule, &error));
    assert_true(rule.amount == 2e-3 && !rule.is_lot && rule.distribution == GAUSSIAN &&
                rule.is_absolute);
    const char *const bad[] = {"",     "r1",     "=1%",    "r1=",      "r1=%",
                               "r1=1", "r1=1%%", "r1=1%:", "r1=1%:abs"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_false(tolerance_parse(*state, bad[i], &rule, &error));
        assert_int_equal(error.code, ERROR_USAGE);
    }
}

static const char *random_word(struct arena *arena) {
    static const char *const pieces[] = {"v", "i",   "db", "(", ")", ",", "1", "0", "=", "%",
                                         ":", "lot", "k",  "e", "-", ".", "*", "[", " ", "\xff"};
    const char *word = "";
    for (int count = random_below(7); count > 0; count--) {
        word =
            arena_format(arena, "%s%s", word, pieces[random_below(sizeof pieces / sizeof *pieces)]);
    }
    return word;
}

/* Under the sanitizers this also shows that nothing is read out of bounds. */
static void nonsense_is_refused_with_a_message(void **state) {
    static struct bench bench;
    random_seed(10);
    for (int trial = 0; trial < 20000; trial++) {
        bench_start(&bench, *state, 1);
        const char *words[] = {"ac", trial % 2 ? "dec" : "lin", "11", random_word(*state),
                               random_word(*state)};
        struct error errors[3] = {{0}};
        struct tolerance rule;
        struct output output;
        struct analysis analysis;
        struct sweep sweep;
        const bool accepted[] = {
            tolerance_parse(*state, words[3], &rule, &errors[0]),
            output_parse(*state, &bench.circuit, words[3], true, &output, &errors[1]),
            analysis_parse(words, 5, &analysis, &errors[2]) &&
                analysis_sweep(*state, &analysis, (struct sweep_rules){.reltol = 1e-3}, &sweep,
                               &errors[2]),
        };
        for (int i = 0; i < 3; i++) {
            assert_int_equal(accepted[i], errors[i].message[0] == '\0');
        }
        arena_release(*state);
    }
}

static void count_release(void *count) {
    ++*(int *)count;
}

static void an_arena_remembers_failure_and_releases_all(void **state) {
    struct arena *arena = *state;
    int released = 0;
    assert_true(arena_defer(arena_nest(arena), count_release, &released));
    assert_int_equal((uintptr_t)NEW(arena, char, 0) % 64, 0);
    assert_null(NEW(arena, double, -1));
    assert_non_null(NEW(arena, double, 1));
    assert_true(arena->failed);
    arena_release(arena);
    assert_int_equal(released, 1);
    assert_false(arena->failed);
}

static bool fail_from_forty(void *context, int index, int worker, struct error *error) {
    (void)worker;
    ((int *)context)[index]++;
    return index < 40 || FAIL(error, ERROR_CIRCUIT, "task %d", index);
}

static void a_parallel_loop_reports_its_first_failure(void **state) {
    (void)state;
    for (int jobs = 1; jobs <= 8; jobs++) {
        int visits[100] = {0};
        struct error error;
        assert_false(
            parallel_for(&(struct team){.jobs = jobs}, 100, fail_from_forty, visits, &error));
        assert_string_equal(error.message, "task 40");
        for (int index = 0; index <= 40; index++) {
            assert_int_equal(visits[index], 1);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(numbers),
        ARENA_TEST(tolerances),
        ARENA_TEST(nonsense_is_refused_with_a_message),
        ARENA_TEST(an_arena_remembers_failure_and_releases_all),
        ARENA_TEST(a_parallel_loop_reports_its_first_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
