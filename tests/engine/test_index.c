/* Diagnosis and repair against exact pencils, exhaustive search, and the paper's examples. */
#include <stdlib.h>

#include "graph/sets.h"
#include "index/diagnosis.h"
#include "index/repair.h"
#include "pencil_oracle.h"
#include "support.h"

static const struct team alone = {.jobs = 1};
static const struct goal goals[] = {{true, true, false}, {true, false, false}, {false, true, true}};

enum mix { PASSIVE, WITH_NULLORS, WITH_GAINS, MIXES };

/* A number of circuits. NGTOPO_EFFORT multiplies it for a longer search. */
static int rounds(int count) {
    const char *effort = getenv("NGTOPO_EFFORT");
    return count * (effort ? (int)strtol(effort, NULL, 10) : 1);
}

static void add_nullor(struct bench *bench, struct edge output, struct edge input) {
    const int inner = bench->circuit.unknown_count++;
    bench->unknowns[inner] = (struct unknown){"x", false};
    struct element *nullator = bench_add(bench, VCCS, GROUND, inner, 1);
    struct element *norator = bench_add(bench, VCCS, output.from, output.to, 1);
    nullator->name = "g.x.gnullator";
    nullator->control = input;
    norator->name = "g.x.gnorator";
    norator->control = (struct edge){inner, GROUND};
}

static void add_gain(struct bench *bench, int nodes, struct edge ends, double value) {
    const struct element *other = &bench->elements[random_below(bench->circuit.element_count)];
    const enum element_kind kind = (enum element_kind)(VCVS + random_below(other->branch ? 4 : 2));
    bench_add(bench, kind, ends.from, ends.to, random_below(2) ? value : -value)->control =
        kind >= CCCS ? (struct edge){other->branch, GROUND} : random_pair(nodes);
}

static void couple_last_two(struct bench *bench) {
    int found[2];
    int count = 0;
    for (int i = bench->circuit.element_count - 1; i >= 0 && count < 2; i--) {
        if (bench->elements[i].kind == INDUCTOR) {
            found[count++] = i;
        }
    }
    if (count == 2) {
        struct element *coupling = bench_add(bench, COUPLING, 0, 0, random_below(2) ? 1 : 0.5);
        coupling->inductors[0] = found[0];
        coupling->inductors[1] = found[1];
    }
}

/* With few different values they often cancel; with many, hardly ever. Every node is used. */
static struct network random_network(struct bench *bench, struct arena *arena, enum mix mix,
                                     int most_nodes, bool cancels) {
    static const enum element_kind kinds[] = {RESISTOR, RESISTOR,       CAPACITOR,     CAPACITOR,
                                              INDUCTOR, VOLTAGE_SOURCE, CURRENT_SOURCE};
    const int nodes = 1 + random_below(most_nodes);
    bench_start(bench, arena, nodes);
    for (int i = 0, count = nodes + random_below(nodes + 2); i < count; i++) {
        const struct edge ends =
            i < nodes ? (struct edge){i + 1, (i + 2 + random_below(nodes)) % (nodes + 1)}
                      : random_pair(nodes);
        const int root = 1 + random_below(cancels ? 2 : 3000);
        const enum element_kind kind = kinds[random_below(COUNT_OF(kinds))];
        if (mix == PASSIVE || i == 0 || random_below(4)) {
            bench_add(bench, kind, ends.from, ends.to, kind == INDUCTOR ? root * root : root);
        } else if (mix == WITH_NULLORS) {
            add_nullor(bench, ends, random_pair(nodes));
        } else {
            add_gain(bench, nodes, ends, root);
        }
    }
    if (mix == WITH_GAINS && cancels) {
        couple_last_two(bench);
    }
    struct network network;
    assert_true(network_begin(arena, &bench->circuit, &network));
    return network;
}

static void show(const struct circuit *circuit) {
    for (const struct element *e = circuit->elements;
         e < circuit->elements + circuit->element_count; e++) {
        print_error("%s %d %d (%d %d) [%d] %g\n", e->name, e->ends.from, e->ends.to,
                    e->control.from, e->control.to, e->branch, e->value);
    }
}

static void check_on(const struct circuit *circuit, int actual, int expected, int line) {
    if (actual != expected) {
        show(circuit);
        print_error("%d is not %d\n", actual, expected);
        _fail(__FILE__, line);
    }
}

#define assert_on(network, actual, expected) check_on((network).circuit, actual, expected, __LINE__)

static struct diagnosis diagnosis_of(struct arena *arena, const struct network *network,
                                     bool is_strict) {
    static const struct plan plan = {.needs_operating_point = true};
    struct diagnosis diagnosis;
    struct error error;
    assert_true(diagnose(arena, network, &plan, is_strict, &alone, &diagnosis, &error));
    return diagnosis;
}

static void the_index_is_that_of_the_pencil(void **state) {
    static struct bench bench;
    int seen[5] = {0};
    for (int seed = 0; seed < rounds(3000); seed++) {
        random_seed((uint64_t)seed);
        const bool is_strict = seed % 2;
        const struct network network =
            random_network(&bench, *state, (enum mix)(seed % MIXES), 6, seed % 5 < 3);
        const struct diagnosis found = diagnosis_of(*state, &network, is_strict);
        const struct verdict exact = judge_pencil(&network, is_strict);
        assert_on(network, found.index, exact.index);
        assert_on(network, found.complexity, exact.complexity);
        assert_on(network, found.has_operating_point, exact.has_operating_point);
        assert_on(network, found.counts[SEVERITY_ERROR] > 0, !exact.has_operating_point);
        assert_on(network, exact.index > 1 && found.findings.count == 0, false);
        seen[exact.index < 3 ? exact.index + 1 : 4]++;
        arena_release(*state);
    }
    for (int i = 0; i < COUNT_OF(seen); i++) {
        assert_true(seen[i] > 0);
    }
}

static bool meets(struct arena *arena, const struct network *base, const struct additions *added,
                  struct goal goal) {
    struct network network;
    assert_true(network_with(arena, base, added, &network));
    const struct verdict exact = judge_pencil(&network, goal.is_strict);
    return exact.index >= 0 && (!goal.wants_index_one || exact.index <= 1) &&
           (!goal.wants_operating_point || exact.has_operating_point);
}

static struct repair repair_of(struct arena *arena, const struct network *network,
                               struct goal goal) {
    struct repair repair;
    struct error error;
    assert_true(repair_find(arena, network, goal, &alone, &repair, &error));
    return repair;
}

static void every_repair_reaches_its_goal(void **state) {
    static struct bench bench;
    for (int seed = 0; seed < rounds(1200); seed++) {
        random_seed((uint64_t)seed);
        const struct goal goal = goals[seed / MIXES % COUNT_OF(goals)];
        const struct network network =
            random_network(&bench, *state, (enum mix)(seed % MIXES), 5, seed % 5 < 2);
        const struct repair repair = repair_of(*state, &network, goal);
        assert_on(network, repair.is_reached, true);
        assert_on(network, meets(*state, &network, &repair.additions, goal), true);
        assert_on(network, repair.additions.count == 0,
                  meets(*state, &network, &(struct additions){0}, goal));
        arena_release(*state);
    }
}

static bool is_node(const struct network *network, int unknown) {
    bool is_end = unknown == GROUND;
    for (int b = 0; b < network->branches.count; b++) {
        const struct edge ends = network->branches.items[b].ends;
        is_end |= ends.from == unknown || ends.to == unknown;
    }
    return is_end;
}

/* Tries every way to add up to `more` resistors, in series or between two nodes. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as `more` */
static bool can_be_met(struct arena *arena, const struct network *base, struct additions added,
                       int more, struct goal goal) {
    if (meets(arena, base, &added, goal) || more == 0) {
        return more > 0 || meets(arena, base, &added, goal);
    }
    struct network network;
    assert_true(network_with(arena, base, &added, &network));
    bool found = false;
    added.room = 0;
    for (int k = 0; !found && k < 2 * base->branches.count; k++) {
        struct additions next = added;
        add_in_series(arena, base, &network, (struct pin){k / 2, k % 2 ? PIN_TO : PIN_FROM}, AT_DC,
                      &next);
        found = can_be_met(arena, base, next, more - 1, goal);
    }
    for (int a = 0; a < network.unknown_count; a++) {
        for (int b = 0; !found && b < a && is_node(&network, a); b++) {
            struct additions next = added;
            APPEND(arena, next, (struct addition){.ends = {a, b}});
            found = is_node(&network, b) && can_be_met(arena, base, next, more - 1, goal);
        }
    }
    return found;
}

static void no_smaller_repair_exists(void **state) {
    static struct bench bench;
    int searched = 0;
    for (int seed = 0; seed < rounds(450); seed++) {
        random_seed((uint64_t)seed + 5000);
        const enum mix mix = (enum mix)(seed % MIXES);
        const struct goal goal = goals[seed / MIXES % COUNT_OF(goals)];
        const struct network network = random_network(&bench, *state, mix, 4, false);
        const struct repair repair = repair_of(*state, &network, goal);
        const int count = repair.additions.count;
        assert_on(network, repair.is_minimal || mix != PASSIVE, true);
        if (repair.is_minimal && count >= 2 && count <= 3) {
            assert_on(network, can_be_met(*state, &network, (struct additions){0}, count - 1, goal),
                      false);
            searched++;
        }
        arena_release(*state);
    }
    assert_true(searched >= 50);
}

/* Without nullors a normal tree is greedy. Each source or capacitor that it leaves out, and each
 * inductor, current source or missing branch that it needs, costs one resistor. */
static int outside_a_normal_tree(struct arena *arena, const struct circuit *circuit) {
    int *sets = sets_new(arena, circuit->unknown_count);
    int count = 0;
    for (int i = 0; sets && i < 2 * circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i % circuit->element_count];
        const bool holds = element->kind == VOLTAGE_SOURCE || element->kind == CAPACITOR;
        if (i < circuit->element_count ? holds : element->kind == RESISTOR) {
            count += !sets_join(sets, element->ends.from, element->ends.to) && holds;
        }
    }
    for (int i = 1; sets && i < circuit->unknown_count; i++) {
        count += !circuit->unknowns[i].is_current && sets_join(sets, i, GROUND);
    }
    return count;
}

static void the_count_is_that_of_the_papers_corollary(void **state) {
    static struct bench bench;
    for (int seed = 0; seed < rounds(400); seed++) {
        random_seed((uint64_t)seed);
        const struct network network = random_network(&bench, *state, PASSIVE, 12, false);
        assert_on(network, repair_of(*state, &network, goals[2]).additions.count,
                  outside_a_normal_tree(*state, &bench.circuit));
        arena_release(*state);
    }
}

static void assert_needs(struct bench *bench, int count) {
    struct network network;
    assert_true(network_begin(bench->arena, &bench->circuit, &network));
    assert_int_equal(diagnosis_of(bench->arena, &network, true).index, -1);
    const struct repair repair = repair_of(bench->arena, &network, goals[2]);
    assert_int_equal(repair.additions.count, count);
    assert_true(repair.is_minimal && meets(bench->arena, &network, &repair.additions, goals[2]));
}

static void example_2_op_amps_with_inputs_in_parallel(void **state) {
    static struct bench bench;
    bench_start(&bench, *state, 4);
    bench_add(&bench, VOLTAGE_SOURCE, 1, GROUND, 1);
    bench_add(&bench, RESISTOR, 1, 2, 3);
    bench_add(&bench, RESISTOR, 2, 3, 5);
    bench_add(&bench, RESISTOR, 2, 4, 7);
    bench_add(&bench, RESISTOR, 3, 4, 11);
    add_nullor(&bench, (struct edge){3, GROUND}, (struct edge){2, GROUND});
    add_nullor(&bench, (struct edge){4, GROUND}, (struct edge){2, GROUND});
    assert_needs(&bench, 1);
}

/* The paper's node 2 is ground, and its node 6 is 2 here. */
static void example_3_optical_coupler(void **state) {
    static struct bench bench;
    bench_start(&bench, *state, 5);
    bench_add(&bench, VOLTAGE_SOURCE, 1, GROUND, 1);
    add_nullor(&bench, (struct edge){3, 5}, (struct edge){1, 5});
    add_nullor(&bench, (struct edge){4, 2}, (struct edge){GROUND, 2});
    bench_add(&bench, RESISTOR, 5, 2, 3);
    bench_add(&bench, INDUCTOR, 3, 4, 4);
    assert_needs(&bench, 2);
}

static void nothing_and_a_self_loop(void **state) {
    static struct bench bench;
    struct network network;
    bench_start(&bench, *state, 0);
    assert_true(network_begin(*state, &bench.circuit, &network));
    assert_int_equal(diagnosis_of(*state, &network, false).findings.count, 0);
    bench_add(&bench, VOLTAGE_SOURCE, GROUND, GROUND, 1);
    assert_needs(&bench, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(nothing_and_a_self_loop),
        ARENA_TEST(the_index_is_that_of_the_pencil),
        ARENA_TEST(every_repair_reaches_its_goal),
        ARENA_TEST(no_smaller_repair_exists),
        ARENA_TEST(the_count_is_that_of_the_papers_corollary),
        ARENA_TEST(example_2_op_amps_with_inputs_in_parallel),
        ARENA_TEST(example_3_optical_coupler),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
