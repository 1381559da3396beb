#include "pencil_oracle.h"

#include <string.h>

#include "support.h"

enum { SIZE = 56, PRIME = 2147483629 };

/* Rows and columns count from 1, as 0 is ground. */
struct matrix {
    int64_t at[SIZE][SIZE];
};

struct equations {
    int size;
    struct matrix fixed, times_s;
    bool is_used[SIZE];
};

static int64_t inverse_of(int64_t a) {
    int64_t result = 1;
    for (int64_t power = PRIME - 2; power > 0; power /= 2, a = a * a % PRIME) {
        result = power % 2 ? result * a % PRIME : result;
    }
    return result;
}

static int64_t exact(double value) {
    return isnan(value) ? 1 + random_below(PRIME - 1)
                        : (llround(16 * value) + PRIME) % PRIME * inverse_of(16) % PRIME;
}

static void put(struct matrix *m, struct edge rows, struct edge columns, int64_t amount) {
    for (int k = 0; k < 4; k++) {
        int64_t *entry = &m->at[k / 2 ? rows.to : rows.from][k % 2 ? columns.to : columns.from];
        *entry = (*entry + (k / 2 == k % 2 ? amount : PRIME - amount)) % PRIME;
    }
}

static void put_branch(struct equations *equations, const struct branch *branch, bool is_strict) {
    const struct edge own = {branch->current, GROUND};
    if (branch->kind == RESISTANCE) {
        put(&equations->fixed, branch->ends, branch->ends,
            fabs(branch->value) < 1 ? exact(1 / branch->value) : inverse_of(exact(branch->value)));
    } else if (branch->kind == CAPACITANCE && is_strict) {
        const struct edge voltage = {++equations->size, GROUND};
        const struct edge current = {++equations->size, GROUND};
        assert_true(equations->size < SIZE);
        equations->is_used[voltage.from] = equations->is_used[current.from] = true;
        put(&equations->fixed, branch->ends, current, 1);
        put(&equations->fixed, current, branch->ends, 1);
        put(&equations->fixed, current, voltage, PRIME - 1);
        put(&equations->fixed, voltage, current, PRIME - 1);
        put(&equations->times_s, voltage, voltage, exact(branch->value));
    } else if (branch->kind == CAPACITANCE) {
        put(&equations->times_s, branch->ends, branch->ends, exact(branch->value));
    } else if (branch->kind != SET_CURRENT) {
        put(&equations->fixed, branch->ends, own, 1);
        put(&equations->fixed, own, branch->ends, branch->kind != NORATOR);
        put(&equations->times_s, own, own, branch->kind == INDUCTANCE ? exact(-branch->value) : 0);
    }
    equations->is_used[branch->ends.from] = equations->is_used[branch->ends.to] = true;
    equations->is_used[branch->current] = true;
}

static void write_equations(const struct network *network, bool is_strict,
                            struct equations *equations) {
    const struct branch *branches = network->branches.items;
    memset(equations, 0, sizeof *equations);
    equations->size = network->unknown_count - 1;
    assert_true(equations->size < SIZE);
    for (int b = 0; b < network->branches.count; b++) {
        put_branch(equations, &branches[b], is_strict);
    }
    for (int c = 0; c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        const struct branch *branch = &branches[control->branch];
        put(&equations->fixed,
            branch->current ? (struct edge){GROUND, branch->current} : branch->ends,
            control->senses, exact(control->gain));
        equations->is_used[control->senses.from] = equations->is_used[control->senses.to] = true;
    }
    for (int m = 0; m < network->mutuals.count; m++) {
        const struct mutual *mutual = &network->mutuals.items[m];
        const struct branch *pair[] = {&branches[mutual->branches[0]],
                                       &branches[mutual->branches[1]]};
        for (int k = 0; k < 2; k++) {
            put(&equations->times_s, (struct edge){pair[k]->current, GROUND},
                (struct edge){pair[1 - k]->current, GROUND},
                exact(-mutual->coupling * sqrt(pair[0]->value * pair[1]->value)));
        }
    }
    /* A number that the network has set aside becomes a state that touches nothing. */
    for (int i = 1; i <= equations->size; i++) {
        equations->fixed.at[i][i] += !equations->is_used[i];
        equations->times_s.at[i][i] += !equations->is_used[i];
    }
}

static void combine_rows(struct matrix *m, int size, int row, int64_t factor, int other) {
    for (int j = 1; j <= size; j++) {
        m->at[row][j] = (m->at[row][j] + factor * m->at[other][j]) % PRIME;
    }
}

/* Gauss and Jordan. Gives the rank of a; if that is full, b becomes its inverse times b. */
static int eliminate(int size, struct matrix a, struct matrix *b) {
    int rank = 0;
    for (int column = 1; column <= size; column++) {
        const int pivot = rank + 1;
        for (int row = pivot + 1; row <= size && !a.at[pivot][column]; row++) {
            combine_rows(&a, size, pivot, 1, row);
            combine_rows(b, size, pivot, 1, row);
        }
        const int64_t inverse = inverse_of(a.at[pivot][column]);
        if (inverse == 0) {
            continue;
        }
        combine_rows(&a, size, pivot, inverse - 1, pivot);
        combine_rows(b, size, pivot, inverse - 1, pivot);
        for (int row = 1; row <= size; row++) {
            const int64_t factor = PRIME - a.at[row][column];
            if (row != pivot && factor != PRIME) {
                combine_rows(&a, size, row, factor, pivot);
                combine_rows(b, size, row, factor, pivot);
            }
        }
        rank++;
    }
    return rank;
}

static struct matrix product_of(int size, const struct matrix *a, const struct matrix *b) {
    struct matrix result = {0};
    for (int i = 1; i <= size; i++) {
        for (int k = 1; k <= size; k++) {
            for (int j = 1; a->at[i][k] && j <= size; j++) {
                result.at[i][j] = (result.at[i][j] + a->at[i][k] * b->at[k][j]) % PRIME;
            }
        }
    }
    return result;
}

/* The index is the power of (sE + A)^-1 E at which its rank stops falling. */
struct verdict judge_pencil(const struct network *network, bool is_strict) {
    static struct equations equations;
    static struct matrix ignored;
    write_equations(network, is_strict, &equations);
    const int size = equations.size;
    struct verdict verdict = {-1, -1, eliminate(size, equations.fixed, &ignored) == size};
    const int64_t s = exact(ANY_VALUE);
    int spare = 0;
    for (int i = 1; i <= size; i++) {
        spare += !equations.is_used[i];
        for (int j = 1; j <= size; j++) {
            equations.fixed.at[i][j] =
                (equations.fixed.at[i][j] + s * equations.times_s.at[i][j]) % PRIME;
        }
    }
    if (eliminate(size, equations.fixed, &equations.times_s) < size) {
        return verdict;
    }
    struct matrix power = equations.times_s;
    for (int rank = size, last = -1; rank != last; verdict.index++) {
        last = rank;
        rank = eliminate(size, power, &ignored);
        power = product_of(size, &power, &equations.times_s);
        verdict.complexity = rank - spare;
    }
    return verdict;
}
