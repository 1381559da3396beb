#include "basis/search.h"

#include "basis/descent.h"
#include "basis/start.h"

/* A basis that is asked for by name may hold this many edges, and take this much work to score. */
static const long most_entries = 50000000;
static const long most_scoring = 4000000000;

const char *const algorithm_names[] = {"best", "nearest",    "rowlength",   "hybrid",
                                       "mesh", "exhaustive", "fundamental", "nodal"};

enum start { FROM_SHORT, FROM_MESH, FROM_TREE };

struct starter {
    struct arena *arena, *home; /* `home` holds the best so far */
    const struct basis_problem *problem;
    struct search_options options;
    struct basis *best;
};

static void try_start(struct starter *starter, enum start start) {
    const struct basis_problem *problem = starter->problem;
    const struct graph *graph = &problem->graph;
    const long work = starter->home ? starter->options.work / 4 : most_scoring;
    struct arena *arena = arena_nest(starter->arena);
    struct rows rows = {0};
    struct basis basis;
    bool ok = arena;
    if (ok && start == FROM_TREE) {
        ok = fundamental_rows(arena, problem, starter->options.tree,
                              starter->home ? work / 16 : most_entries, &rows);
    } else if (ok && problem->kind == CUTS) {
        rows = nodal_rows(arena, graph, starter->options.algorithm != NODAL);
    } else if (ok) {
        rows = start == FROM_MESH ? mesh_rows(arena, graph, starter->options.work / 4)
                                  : short_cycle_rows(arena, graph);
    }
    ok = ok && basis_init(arena, problem, rows, work, &basis);
    starter->arena->failed |= arena && arena->failed;
    struct arena *loser = arena;
    if (ok && (!starter->home || basis.sigma < starter->best->sigma)) {
        loser = starter->home;
        starter->home = arena;
        *starter->best = basis;
    }
    if (loser) {
        arena_release(loser);
    }
}

static void find_start(struct starter *starter) {
    const enum algorithm algorithm = starter->options.algorithm;
    const long mesh_work = 200L * starter->problem->graph.edge_count;
    if (algorithm == MESH || algorithm == NODAL) {
        try_start(starter, FROM_MESH);
    } else if (algorithm == FUNDAMENTAL || starter->options.tree) {
        try_start(starter, FROM_TREE);
    } else {
        try_start(starter, FROM_SHORT);
        if (starter->problem->kind == LOOPS && starter->options.work > mesh_work) {
            try_start(starter, FROM_MESH);
        }
        try_start(starter, FROM_TREE);
    }
}

static void improve(struct basis *basis, enum algorithm algorithm) {
    if (algorithm == ROW_LENGTH || algorithm == HYBRID || algorithm == BEST) {
        shorten_rows(basis, NULL);
    }
    if (algorithm == NEAREST || algorithm == HYBRID || algorithm == BEST) {
        descend_to_nearest(basis);
    }
}

bool basis_search(struct arena *arena, const struct basis_problem *problem,
                  struct search_options options, struct search_result *result,
                  struct error *error) {
    struct basis *basis = &result->basis;
    struct starter starter = {arena, NULL, problem, options, basis};
    find_start(&starter);
    if (arena->failed || !starter.home) {
        return arena->failed ? FAIL_MEMORY(error)
                             : FAIL(error, ERROR_UNSUPPORTED,
                                    "this basis is too dense to be written down; try another kind "
                                    "or algorithm");
    }
    const bool is_tiny = basis->rows.count <= MOST_ROWS_EXHAUSTED;
    if (options.algorithm == EXHAUSTIVE && !is_tiny) {
        return FAIL(error, ERROR_USAGE, "algo=exhaustive takes up to %d %s, and there are %d",
                    MOST_ROWS_EXHAUSTED, problem->kind == LOOPS ? "loops" : "cuts",
                    basis->rows.count);
    }
    result->first_sigma = basis->sigma;
    result->is_optimal = is_tiny && (options.algorithm == EXHAUSTIVE || options.algorithm == BEST);
    basis->work_left = options.work;
    improve(basis, options.algorithm);
    result->is_cut_short = !result->is_optimal && basis->work_left <= 0;
    if (result->is_optimal && !basis->arena->failed) {
        exhaust(basis);
    } else if (options.algorithm == BEST) {
        anneal(basis);
    }
    return !basis->arena->failed || FAIL_MEMORY(error);
}
