#include "support.h"

#include <stdlib.h>
#include <string.h>

int arena_setup(void **state) {
    *state = calloc(1, sizeof(struct arena));
    return *state == NULL;
}

int arena_teardown(void **state) {
    arena_release(*state);
    free(*state);
    return 0;
}

static uint64_t random_state;

void random_seed(uint64_t seed) {
    random_state = seed;
}

/* SplitMix64. */
uint64_t random_bits(void) {
    uint64_t z = random_state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

int random_below(int limit) {
    return (int)(random_bits() % (uint64_t)limit);
}

double random_between(double low, double high) {
    return low + (high - low) * (double)(random_bits() >> 11) * 0x1p-53;
}

void check_close(double complex actual, double complex expected, double relative, const char *file,
                 int line) {
    if (!(cabs(actual - expected) <= relative * cabs(expected))) {
        print_error("%.17g%+.17gj is not %.17g%+.17gj\n", creal(actual), cimag(actual),
                    creal(expected), cimag(expected));
        _fail(file, line);
    }
}

static int add_unknown(struct bench *bench, const char *name, bool is_current) {
    assert_true(bench->circuit.unknown_count < MOST_UNKNOWNS);
    bench->unknowns[bench->circuit.unknown_count] = (struct unknown){name, is_current};
    return bench->circuit.unknown_count++;
}

static int add_node(struct bench *bench) {
    return add_unknown(bench, arena_format(bench->arena, "%d", bench->circuit.unknown_count),
                       false);
}

void bench_start(struct bench *bench, struct arena *arena, int nodes) {
    *bench = (struct bench){.arena = arena,
                            .circuit = {.unknowns = bench->unknowns, .elements = bench->elements}};
    while (bench->circuit.unknown_count <= nodes) {
        add_node(bench);
    }
}

struct element *bench_add(struct bench *bench, enum element_kind kind, int from, int to,
                          double value) {
    const int index = bench->circuit.element_count++;
    assert_true(index < MOST_ELEMENTS);
    struct element *element = &bench->elements[index];
    *element =
        (struct element){.name = arena_format(bench->arena, "%c%d", "rclkegfhvi"[kind], index),
                         .kind = kind,
                         .ends = {from, to},
                         .value = value,
                         .weight = 1,
                         .ac_magnitude = value};
    element->written_name = element->name;
    if (kind == INDUCTOR || kind == VCVS || kind == CCVS || kind == VOLTAGE_SOURCE) {
        element->branch =
            add_unknown(bench, arena_format(bench->arena, "%s#branch", element->name), true);
    }
    return element;
}

struct edge random_pair(int nodes) {
    const int from = random_below(nodes + 1);
    return (struct edge){from, (from + 1 + random_below(nodes)) % (nodes + 1)};
}

static void add_random_element(struct bench *bench, int nodes, int *last_inductor) {
    static const enum element_kind kinds[] = {RESISTOR, CAPACITOR, INDUCTOR, INDUCTOR,      VCVS,
                                              VCCS,     CCCS,      CCVS,     CURRENT_SOURCE};
    const enum element_kind kind = kinds[random_below(sizeof kinds / sizeof *kinds)];
    struct edge ends = random_pair(nodes);
    /* In series with a resistor, so that no loop of sources forms. */
    if (kind == INDUCTOR || kind == VCVS || kind == CCVS) {
        const int inner = add_node(bench);
        bench_add(bench, RESISTOR, inner, ends.to, random_between(0.5, 2));
        ends.to = inner;
    }
    const bool is_active = kind >= VCVS && kind <= CCVS;
    struct element *element =
        bench_add(bench, kind, ends.from, ends.to, random_between(0.5, 2) * (is_active ? 0.1 : 1));
    element->weight = kind == VCVS || kind == CCVS ? 1 : random_between(0.5, 2);
    element->ac_radians = random_between(0, 6);
    element->control = kind == CCCS || kind == CCVS
                           ? (struct edge){bench->elements[0].branch, GROUND}
                           : random_pair(nodes);
    if (kind == INDUCTOR) {
        const int index = bench->circuit.element_count - 1;
        if (*last_inductor >= 0 && random_below(2)) {
            struct element *coupling =
                bench_add(bench, COUPLING, GROUND, GROUND, random_between(-0.2, 0.2));
            coupling->inductors[0] = *last_inductor;
            coupling->inductors[1] = index;
        }
        *last_inductor = index;
    }
}

void bench_randomize(struct bench *bench, struct arena *arena) {
    const int nodes = 2 + random_below(7);
    bench_start(bench, arena, nodes);
    const int feed = add_node(bench);
    bench_add(bench, VOLTAGE_SOURCE, feed, GROUND, 1);
    bench_add(bench, RESISTOR, feed, 1, 1);
    for (int node = 1; node <= nodes; node++) {
        bench_add(bench, RESISTOR, node, random_below(node), random_between(0.5, 2));
    }
    int last_inductor = -1;
    for (int more = random_below(14); more > 0; more--) {
        add_random_element(bench, nodes, &last_inductor);
    }
}

/* The matrix with the right-hand side as its last column. */
typedef long double complex dense[MOST_UNKNOWNS][MOST_UNKNOWNS + 1];

static void put(dense a, struct edge rows, struct edge columns, long double complex amount) {
    a[rows.from][columns.from] += amount;
    a[rows.from][columns.to] -= amount;
    a[rows.to][columns.from] -= amount;
    a[rows.to][columns.to] += amount;
}

static void load_element(const struct bench *bench, const double *values, int i,
                         long double complex s, dense a) {
    const struct element *e = &bench->elements[i];
    const struct edge branch = {e->branch, GROUND};
    const struct edge rhs = {bench->circuit.unknown_count, GROUND};
    const long double amount = (long double)e->weight * values[i];
    const double complex phasor = bench->system.sweep.is_ac ? cexp(e->ac_radians * I) : 1;
    if (e->branch != GROUND) {
        put(a, e->ends, branch, 1);
        put(a, branch, e->ends, 1);
    }
    if (e->kind == RESISTOR || e->kind == CAPACITOR) {
        put(a, e->ends, e->ends,
            e->kind == RESISTOR ? (long double)e->weight / values[i] : s * amount);
    } else if (e->kind == INDUCTOR) {
        put(a, branch, branch, -s * amount);
    } else if (e->kind == COUPLING) {
        const struct edge first = {bench->elements[e->inductors[0]].branch, GROUND};
        const struct edge second = {bench->elements[e->inductors[1]].branch, GROUND};
        const long double mutual = amount * sqrt(values[e->inductors[0]] * values[e->inductors[1]]);
        put(a, first, second, -s * mutual);
        put(a, second, first, -s * mutual);
    } else if (element_is_source(e)) {
        put(a, e->branch ? branch : e->ends, rhs, (e->branch ? amount : -amount) * phasor);
    } else {
        put(a, e->branch ? branch : e->ends, e->control, e->branch ? -amount : amount);
    }
}

static void load_dense(const struct bench *bench, const struct lanes *parts, int lane, double omega,
                       dense a) {
    double values[MOST_ELEMENTS];
    for (int i = 0; i < bench->circuit.element_count; i++) {
        const int p = parts ? bench->variation.part_of[i] : -1;
        values[i] = p < 0 ? bench->elements[i].value : parts[p].at[lane];
    }
    memset(a, 0, sizeof(dense));
    for (int i = 0; i < bench->circuit.element_count; i++) {
        load_element(bench, values, i, omega * I, a);
    }
    for (int i = 0; i <= bench->circuit.unknown_count; i++) {
        a[GROUND][i] = a[i % MOST_UNKNOWNS][GROUND] = 0;
    }
    a[GROUND][GROUND] = 1;
}

static void make_system(struct bench *bench, int points) {
    static dense a;
    static struct position positions[MOST_UNKNOWNS * MOST_UNKNOWNS];
    const int size = bench->circuit.unknown_count;
    struct linear_system *system = &bench->system;
    system->sweep = (struct sweep){points > 0, false, points > 0 ? points : 1,
                                   NEW(bench->arena, double, points + 1)};
    for (int point = 0; point < points; point++) {
        system->sweep.hertz[point] = pow(10, point - (points - 1) / 2.0) / (2 * M_PI);
    }
    system->lumped = NEW(bench->arena, double complex, size *size);
    system->rhs = NEW(bench->arena, double complex, size);
    load_dense(bench, NULL, 0, points > 0, a);
    int count = 0;
    for (int column = 0; column < size; column++) {
        system->rhs[column] = (double complex)a[column][size];
        for (int row = 0; row < size; row++) {
            if (a[row][column] != 0) {
                system->lumped[count] = (double complex)a[row][column];
                positions[count++] = (struct position){row, column};
            }
        }
    }
    assert_true(pattern_build(bench->arena, size, positions, count, &system->pattern));
}

void bench_finish(struct bench *bench, int points, const char *rules) {
    make_system(bench, points);
    struct error error;
    struct tolerance *parsed = NEW(bench->arena, struct tolerance, MOST_ELEMENTS);
    int count = 0;
    for (char *rest = (char *)arena_format(bench->arena, "%s", rules); rest;) {
        assert_true(tolerance_parse(bench->arena, strsep(&rest, " "), &parsed[count++], &error));
    }
    const struct variation_request request = {&bench->circuit, points > 0, parsed,
                                              .rule_count = count};
    assert_true(variation_build(bench->arena, &request, &bench->variation, &error));
    assert_true(
        output_parse(bench->arena, &bench->circuit, "v(1)", points > 0, &bench->output, &error));
}

bool bench_prepare(struct bench *bench, enum method method, const char *simd, struct error *error) {
    const struct solver_request request = {
        &bench->circuit, &bench->system,       &bench->variation, &bench->output, 1, 1000,
        method,          kernels_choose(simd), FORM_MNA};
    return solver_prepare(bench->arena, &request, &(struct team){.jobs = 2}, &bench->solver, error);
}

double complex bench_solve(const struct bench *bench, int point, const struct lanes *parts,
                           int lane) {
    static dense a;
    const int size = bench->circuit.unknown_count;
    load_dense(bench, parts, lane, sweep_omega(&bench->system.sweep, point), a);
    /* From the last unknown down, so that the first, the output, is left alone in its row. */
    for (int k = size - 1; k > 0; k--) {
        int best = k;
        for (int row = 1; row < k; row++) {
            best = cabsl(a[row][k]) > cabsl(a[best][k]) ? row : best;
        }
        for (int column = 1; column <= size; column++) {
            const long double complex held = a[k][column];
            a[k][column] = a[best][column];
            a[best][column] = held;
        }
        for (int row = 1; row < k; row++) {
            const long double complex factor = a[row][k] / a[k][k];
            for (int column = 1; factor != 0 && column <= size; column++) {
                a[row][column] -= factor * a[k][column];
            }
        }
    }
    return (double complex)(a[1][size] / a[1][1]);
}
