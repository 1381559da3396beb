/* Seeded mutations of good input. Each parser must take it or say why not; `make sanitize` runs
 * this under ASan and UBSan. NGTOPO_EFFORT multiplies the rounds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/number.h"
#include "circuit/netlist.h"
#include "circuit/random_calls.h"
#include "circuit/sweep.h"
#include "montecarlo/kicad.h"
#include "montecarlo/ledger.h"
#include "montecarlo/shard.h"
#include "reduce/scope.h"
#include "support.h"
#include "symbolic/port.h"

enum { ROOM = 8192, MOST_EDITS = 4 };

struct bytes {
    char data[ROOM];
    size_t size;
};

struct tally_of_answers {
    int taken, refused;
};

static int rounds(int usual) {
    long effort = 1;
    if (getenv("NGTOPO_EFFORT")) {
        number_parse_count(getenv("NGTOPO_EFFORT"), 1, 100000, &effort);
    }
    return usual * (int)effort;
}

static void mutate(struct bytes *bytes) {
    static const char *const pieces[] = {
        "(",   ")",    "=", ",", " ",     "%",  ":",
        "[",   "]",    "*", "-", "1e999", "0",  "nan",
        "meg", "\xff", "{", "<", "&",     "\"", "99999999999999999999"};
    for (int edits = 1 + random_below(MOST_EDITS); edits > 0 && bytes->size > 0; edits--) {
        const size_t at = (size_t)random_below((int)bytes->size);
        const char *piece = pieces[random_below(COUNT_OF(pieces))];
        const size_t added = random_below(2) ? strlen(piece) : 0;
        const size_t dropped = (size_t)random_below(random_below(8) ? 2 : (int)(bytes->size - at));
        memmove(bytes->data + at + added, bytes->data + at + dropped, bytes->size - at - dropped);
        memcpy(bytes->data + at, piece, added);
        bytes->size += added - dropped;
    }
    bytes->data[bytes->size] = '\0';
}

/* On the heap, so that reading past its end shows. */
static char *mutant(struct arena *arena, const char *text) {
    struct bytes bytes = {.size = strlen(text)};
    memcpy(bytes.data, text, bytes.size + 1);
    mutate(&bytes);
    return (char *)arena_format(arena, "%s", bytes.data);
}

static struct text_list words_of(struct arena *arena, char *line) {
    struct text_list words = {0};
    for (char *rest = NULL; (line = strtok_r(line, " ", &rest)); line = NULL) {
        APPEND(arena, words, arena_format(arena, "%s", line));
    }
    return words;
}

static void count(struct tally_of_answers *tally, bool is_taken, struct error *error) {
    assert_true(is_taken ||
                (error->code != ERROR_NONE && error->code != ERROR_MEMORY && *error->message));
    tally->taken += is_taken;
    tally->refused += !is_taken;
    *error = (struct error){0};
}

static void small_circuit(struct bench *bench, struct arena *arena) {
    bench_start(bench, arena, 2);
    bench_add(bench, VOLTAGE_SOURCE, 1, 0, 1);
    bench_add(bench, RESISTOR, 1, 2, 1);
    bench_add(bench, CAPACITOR, 2, 0, 1);
    bench_finish(bench, 1, "r*=1%");
}

static void arguments(void **state) {
    static const char *const analyses[] = {"ac dec 10 1k 1meg", "tran 1u 1m 0 2u uic",
                                           "dc v0 0 5 0.1 r1 1 2 1"};
    static const char *const specs[] = {"gain vdb(1) at=1k min=3 max=9",
                                        "t meas when v(1)=0.5 rise=1",
                                        "b bandwidth v(1,2) from=1 to=2"};
    struct bench bench;
    struct tally_of_answers tally = {0};
    struct error error = {0};
    small_circuit(&bench, *state);
    random_seed(1);
    for (int round = rounds(3000); round > 0; round--) {
        struct arena arena = {0};
        struct analysis analysis;
        struct text_list words = words_of(&arena, mutant(&arena, analyses[round % 3]));
        count(&tally,
              analysis_parse(words.items, words.count, &analysis, &error) &&
                  analysis_sweep(&arena, &analysis, (struct sweep_rules){1e-3, round % 2},
                                 &(struct sweep){0}, &error),
              &error);
        words = words_of(&arena, mutant(&arena, specs[round % 3]));
        count(&tally, spec_parse(&arena, words.items, words.count, &(struct spec){0}, &error),
              &error);
        count(&tally,
              tolerance_parse(&arena, mutant(&arena, "@q*[bf]=20%:lot:uniform:corr=0.5"),
                              &(struct tolerance){0}, &error),
              &error);
        count(&tally,
              output_parse(&arena, &bench.circuit, mutant(&arena, "vdb(0,1)"), true,
                           &(struct output){0}, &error),
              &error);
        count(&tally,
              port_parse(&arena, &bench.circuit, mutant(&arena, round % 2 ? "zout(0,1)" : "i(v0)"),
                         "v0", &(struct port){0}, &error),
              &error);
        arena_release(&arena);
    }
    assert_true(tally.taken > 100 && tally.refused > 100);
}

static void flat_netlists(void **state) {
    static const char *const lines[] = {"r1 1 2 1k m=2", "c2 2 0 c=1u", ".model d1 d(is=1e-14)",
                                        ".save v(2) @c2[i] l1#branch",
                                        ".param a={agauss(1,limit(2,3),3)}"};
    struct bench bench;
    struct network network;
    int parts = 0;
    small_circuit(&bench, *state);
    assert_true(network_begin(*state, &bench.circuit, &network));
    random_seed(2);
    for (int round = rounds(2000); round > 0; round--) {
        struct arena arena = {0};
        struct netlist netlist = {.arena = &arena};
        struct scope scope;
        for (int i = 0; i < COUNT_OF(lines); i++) {
            APPEND(&arena, netlist.lines, without_spreads(&arena, mutant(&arena, lines[i])));
        }
        assert_true(netlist_index(&netlist));
        assert_true(
            scope_find(&arena,
                       &(struct scope_request){&network,
                                               &netlist,
                                               {netlist.lines.items + 1, COUNT_OF(lines) - 1, 0},
                                               .takes_capacitors = true},
                       &scope, &(struct error){0}));
        parts += scope.is_part[1];
        netlist_move_pin(&netlist, random_below(COUNT_OF(lines)), random_below(3) - 1, "2",
                         "moved");
        netlist_set(&netlist, 0, random_below(4) - 1, "resistance", "4711");
        assert_non_null(strstr(netlist.lines.items[0], "4711"));
        arena_release(&arena);
    }
    assert_true(parts > 0);
}

static const char *as_file(struct arena *arena, int descriptor, const void *data, size_t size) {
    assert_true(ftruncate(descriptor, 0) == 0 &&
                pwrite(descriptor, data, size, 0) == (ssize_t)size);
    return arena_format(arena, "/proc/self/fd/%d", descriptor);
}

static void kicad_netlists(void **state) {
    static const char good[] =
        "<export><components><comp ref=\"R1\"><fields><field name=\"Tolerance\">\u00b1 0,5 "
        "%</field></fields></comp>"
        "<comp ref=\"C2\"><property name=\"tol\" value=\"+/-10%\"/></comp></components></export>";
    struct bench bench;
    struct tally_of_answers tally = {0};
    struct error error = {0};
    const int descriptor = memfd_create("fuzz", 0);
    small_circuit(&bench, *state);
    random_seed(3);
    for (int round = rounds(2000); round > 0; round--) {
        struct arena arena = {0};
        const char *text = mutant(&arena, good);
        count(&tally,
              kicad_read(&arena, as_file(&arena, descriptor, text, strlen(text)), &bench.circuit,
                         &(struct kicad_tolerances){0}, &error),
              &error);
        arena_release(&arena);
    }
    close(descriptor);
    assert_true(tally.taken > 10 && tally.refused > 100);
}

static bool merge(struct arena *arena, const struct text_list *paths, struct error *error) {
    static const struct team alone = {.jobs = 1};
    struct study study;
    struct evaluator evaluator;
    struct sample_block block;
    if (!shards_open(arena, paths, &alone, &study, &evaluator, error)) {
        return false;
    }
    assert_true(block_init(arena, &study, &evaluator, (int)study.draws.runs, true, &block));
    block.first = 0;
    block.count = (int)study.draws.runs;
    return evaluator.solve(evaluator.context, &block, error);
}

/* No damage may pass for the real thing. */
static void shard_files(void **state) {
    struct bytes good;
    FILE *file = fopen("tests/decks/stored/version1-1.shard", "rb");
    assert_non_null(file);
    good.size = fread(good.data, 1, ROOM / 2, file);
    (void)fclose(file);
    const int descriptor = memfd_create("fuzz", 0);
    struct error error;
    random_seed(4);
    for (int round = 0; round < rounds(2000); round++) {
        struct arena *arena = arena_nest(*state);
        struct bytes bytes = good;
        if (round % 2) {
            bytes.data[random_below((int)bytes.size)] = (char)random_below(256);
        } else if (round > 0) {
            mutate(&bytes);
        }
        const char *paths[] = {as_file(arena, descriptor, bytes.data, bytes.size),
                               "tests/decks/stored/version1-2.shard"};
        assert_int_equal(merge(arena, &(struct text_list){paths, 2, 0}, &error),
                         bytes.size == good.size && memcmp(bytes.data, good.data, good.size) == 0);
        arena_release(arena);
    }
    close(descriptor);
}

int main(void) {
    const struct CMUnitTest tests[] = {ARENA_TEST(arguments), ARENA_TEST(flat_netlists),
                                       ARENA_TEST(kicad_netlists), ARENA_TEST(shard_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
