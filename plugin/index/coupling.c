#include "index/coupling.h"

#include "graph/forest.h"

enum { LARGEST_SET = 2000, LARGEST_SHRUNK = 100 };

/* A coupling of 1 is legal, and rounding must not make it indefinite. */
static const double margin = 1e-10;

struct coupled_set {
    const struct network *network;
    int size;
    const int *branches;
    struct int_list mutuals;
    double *k, *factor; /* size x size */
    bool *is_joined;
    int *chosen; /* indices into branches */
};

/* The order of the first leading minor of k[chosen] + shift I that is not positive, or 0. */
static int failing_order(const struct coupled_set *set, int count, double shift) {
    for (int i = 0; i < count; i++) {
        double *row = &set->factor[(long)i * set->size];
        for (int j = 0; j <= i; j++) {
            const double *other = &set->factor[(long)j * set->size];
            double sum = set->k[(long)set->chosen[i] * set->size + set->chosen[j]];
            for (int m = 0; m < j; m++) {
                sum -= row[m] * other[m];
            }
            if (j == i && !(sum + shift > 0)) {
                return i + 1;
            }
            row[j] = j < i ? sum / other[j] : sqrt(sum + shift);
        }
    }
    return 0;
}

static int shrink(const struct coupled_set *set, int count) {
    for (int i = count - 2; i >= 0 && count <= LARGEST_SHRUNK; i--) {
        const int left_out = set->chosen[i];
        set->chosen[i] = set->chosen[count - 1];
        if (failing_order(set, count - 1, margin)) {
            count--;
        } else {
            set->chosen[i] = left_out;
        }
    }
    return count;
}

static void suggest(const struct coupled_set *set, int count, struct bad_coupling *bad) {
    for (int pair = 0; pair < count * count; pair++) {
        const long a = set->chosen[pair / count];
        const long b = set->chosen[pair % count];
        for (int m = 0; a < b && !set->is_joined[a * set->size + b] && m < count; m++) {
            const double through =
                set->k[a * set->size + set->chosen[m]] * set->k[b * set->size + set->chosen[m]];
            if (fabs(through) > fabs(bad->suggested)) {
                bad->uncoupled[0] = set->branches[a];
                bad->uncoupled[1] = set->branches[b];
                bad->suggested = through;
            }
        }
    }
}

static void record(struct arena *arena, const struct coupled_set *set, int count,
                   const struct forest *forest, struct couplings *couplings) {
    struct bad_coupling bad = {.uncoupled = {-1, -1}};
    bool *is_member = NEW(arena, bool, set->size);
    for (int i = 0; is_member && i < count; i++) {
        is_member[set->chosen[i]] = true;
        APPEND(arena, bad.branches, set->branches[set->chosen[i]]);
    }
    const int first = forest->place[set->branches[0]];
    for (int i = 0; is_member && i < set->mutuals.count; i++) {
        const int *pair = set->network->mutuals.items[set->mutuals.items[i]].branches;
        if (is_member[forest->place[pair[0]] - first] &&
            is_member[forest->place[pair[1]] - first]) {
            APPEND(arena, bad.mutuals, set->mutuals.items[i]);
        }
    }
    suggest(set, count, &bad);
    APPEND(arena, couplings->bad, bad);
}

/* Gives whether the set is positive definite. */
static bool factor_set(struct arena *arena, struct arena *scratch, struct coupled_set *set,
                       const struct forest *forest, struct couplings *couplings) {
    const long size = set->size;
    set->k = NEW(scratch, double, size *size);
    set->factor = NEW(scratch, double, size *size);
    set->is_joined = NEW(scratch, bool, size *size);
    set->chosen = NEW(scratch, int, size);
    if (scratch->failed) {
        return false;
    }
    for (int i = 0; i < size; i++) {
        set->chosen[i] = i;
        set->k[i * size + i] = 1;
    }
    const int first = forest->place[set->branches[0]];
    for (int i = 0; i < set->mutuals.count; i++) {
        const struct mutual *mutual = &set->network->mutuals.items[set->mutuals.items[i]];
        for (int side = 0; side < 2; side++) {
            const long at = (forest->place[mutual->branches[side]] - first) * size +
                            forest->place[mutual->branches[!side]] - first;
            set->k[at] += mutual->coupling;
            set->is_joined[at] = true;
        }
    }
    if (!failing_order(set, set->size, -margin)) {
        return true;
    }
    const int order = failing_order(set, set->size, margin);
    if (order > 0) {
        record(arena, set, shrink(set, order), forest, couplings);
    }
    return false;
}

/* Lists the set's mutuals, and gives whether its diagonal dominates. */
static bool collect_mutuals(struct arena *scratch, struct coupled_set *set,
                            const struct forest *forest) {
    bool dominates = true;
    for (int i = 0; i < set->size; i++) {
        const int branch = set->branches[i];
        double sum = 0;
        for (int k = forest->adjacency.start[branch]; k < forest->adjacency.start[branch + 1];
             k++) {
            const int m = forest->adjacency.edge[k];
            sum += fabs(set->network->mutuals.items[m].coupling);
            if (forest->graph.edges[m].from == branch &&
                (k == 0 || forest->adjacency.edge[k - 1] != m ||
                 forest->graph.edges[m].to != branch)) {
                APPEND(scratch, set->mutuals, m);
            }
        }
        dominates &= sum < 1 - margin;
    }
    return dominates;
}

static void check_set(struct arena *arena, const struct network *network,
                      const struct forest *forest, int root, struct couplings *couplings) {
    struct arena scratch = {0};
    struct coupled_set set = {.network = network,
                              .size = forest->size[root],
                              .branches = &forest->vertex_at[forest->place[root]]};
    bool is_definite = collect_mutuals(&scratch, &set, forest);
    if (!is_definite && set.size > LARGEST_SET && set.mutuals.count > 0) {
        APPEND(arena, couplings->unchecked, set.mutuals.items[0]);
        is_definite = true;
    }
    is_definite = is_definite || factor_set(arena, &scratch, &set, forest, couplings);
    for (int i = 0; i < set.size; i++) {
        couplings->is_degenerate[set.branches[i]] = !is_definite;
    }
    arena->failed |= scratch.failed;
    arena_release(&scratch);
}

bool couplings_check(struct arena *arena, const struct network *network,
                     struct couplings *couplings) {
    *couplings = (struct couplings){.is_degenerate = NEW(arena, bool, network->branches.count)};
    const int count = network->mutuals.count;
    if (count == 0) {
        return !arena->failed;
    }
    struct arena scratch = {0};
    struct edge *edges = NEW(&scratch, struct edge, count);
    bool *usable = NEW(&scratch, bool, count);
    for (int m = 0; !scratch.failed && m < count; m++) {
        const int *pair = network->mutuals.items[m].branches;
        edges[m] = (struct edge){pair[0], pair[1]};
        usable[m] = true;
    }
    struct forest forest;
    const bool ok = !scratch.failed && !arena->failed &&
                    forest_grow(&scratch, &(struct graph){network->branches.count, count, edges},
                                usable, &forest);
    for (int branch = 0; ok && branch < network->branches.count; branch++) {
        if (forest.root[branch] == branch) {
            check_set(arena, network, &forest, branch, couplings);
        }
    }
    arena_release(&scratch);
    return ok && !arena->failed;
}
