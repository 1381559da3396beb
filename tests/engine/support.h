/* Seeded random numbers and circuits, and a dense solver that shares no code with the engine. */
#ifndef NGTOPO_TESTS_SUPPORT_H
#define NGTOPO_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "circuit/output.h"
#include "montecarlo/solver.h"

/* A test with a fresh arena as its state. */
int arena_setup(void **state);
int arena_teardown(void **state);
#define ARENA_TEST(test) cmocka_unit_test_setup_teardown(test, arena_setup, arena_teardown)

void random_seed(uint64_t seed);
uint64_t random_bits(void);
int random_below(int limit);
double random_between(double low, double high);

/* Two different nodes of 0..nodes. */
struct edge random_pair(int nodes);

#define assert_close(actual, expected, relative)                                                   \
    check_close(actual, expected, relative, __FILE__, __LINE__)
void check_close(double complex actual, double complex expected, double relative, const char *file,
                 int line);

enum { MOST_ELEMENTS = 64, MOST_UNKNOWNS = 64 };

/* A circuit with everything that the engine wants to know of it. It must stay where it is. */
struct bench {
    struct arena *arena;
    struct circuit circuit;
    struct element elements[MOST_ELEMENTS];
    struct unknown unknowns[MOST_UNKNOWNS];
    struct linear_system system;
    struct variation variation;
    struct output output;
    struct solver solver;
};

/* Nodes are the unknowns 1..nodes. */
void bench_start(struct bench *bench, struct arena *arena, int nodes);

/* The element is named by its kind's letter and its index: r0, v1, ... */
struct element *bench_add(struct bench *bench, enum element_kind kind, int from, int to,
                          double value);

/* A solvable circuit with every kind of element, whose time constants are about 1 s. */
void bench_randomize(struct bench *bench, struct arena *arena);

/* Makes the system, at 0 Hz or at `points` frequencies around 1 rad/s, and applies the rules,
 * which are separated by blanks. The output is the voltage of node 1. */
void bench_finish(struct bench *bench, int points, const char *rules);

bool bench_prepare(struct bench *bench, enum method method, const char *simd, struct error *error);

/* The output for one lane of the parts' values, by dense elimination in extended precision. */
double complex bench_solve(const struct bench *bench, int point, const struct lanes *parts,
                           int lane);

#endif
