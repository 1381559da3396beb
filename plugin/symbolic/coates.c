/* The method of Yu and Lu: a 1-factor of the Coates graph takes one edge from each row and column.
 */
#include <stdlib.h>
#include <string.h>

#include "circuit/system.h"
#include "symbolic/polynomial.h"

enum { MOST_WORDS = 1 << 22, LARGEST_SIZE = 2000, POLL_STEPS = 1 << 22 };
static const long most_steps = 400000000;

/* An edge of the Coates graph: one arc's share of one entry of the matrix. */
struct share {
    int column, arc;
    long double coefficient;
};

struct shares LIST_OF(struct share);

/* The choice that has been made for one row. */
struct choice {
    int next;
    long double product; /* of the rows before */
};

struct walk {
    const struct alphabet *alphabet;
    struct shares *rows;
    int *last_row; /* of each column */
    bool *is_taken;
    struct choice *choices;
    uint64_t *code;
    struct polynomial found, spare;
    int *order;
    long room;
};

static int by_code(const void *a, const void *b, void *context) {
    const struct walk *walk = context;
    const long words = walk->alphabet->words;
    return code_compare(walk->found.codes + *(const int *)a * words,
                        walk->found.codes + *(const int *)b * words, (int)words);
}

static void collect_like_terms(struct walk *walk) {
    const long words = walk->alphabet->words;
    struct polynomial merged = walk->spare;
    for (int t = 0; t < walk->found.count; t++) {
        walk->order[t] = t;
    }
    qsort_r(walk->order, (size_t)walk->found.count, sizeof(int), by_code, walk);
    merged.count = 0;
    for (long t = 0, end = 0; t < walk->found.count; t = end) {
        long double sums[2] = {0, 0}; /* positive and negative apart, to judge what cancels */
        for (; end < walk->found.count && by_code(&walk->order[t], &walk->order[end], walk) == 0;
             end++) {
            const long double coefficient = walk->found.coefficients[walk->order[end]];
            sums[coefficient < 0] += coefficient;
        }
        memcpy(merged.codes + merged.count * words, walk->found.codes + walk->order[t] * words,
               (size_t)words * sizeof(uint64_t));
        merged.coefficients[merged.count] = sum_or_zero(sums[0], sums[1]);
        merged.count += merged.coefficients[merged.count] != 0;
    }
    walk->spare = walk->found;
    walk->found = merged;
}

static void take(const struct walk *walk, const struct share *share, bool is_taken) {
    const uint64_t *code = walk->alphabet->codes + (long)share->arc * walk->alphabet->words;
    walk->is_taken[share->column] = is_taken;
    for (int w = 0; w < walk->alphabet->words; w++) {
        walk->code[w] += is_taken ? code[w] : -code[w];
    }
}

/* The sign that this column adds to the permutation; 0 if it leaves another without a row. */
static int sign_of(const struct walk *walk, int row, int column) {
    int sign = 1;
    for (int other = 1; other <= walk->alphabet->model->size; other++) {
        if (other != column && !walk->is_taken[other] && walk->last_row[other] <= row) {
            return 0;
        }
        sign = other > column && walk->is_taken[other] ? -sign : sign;
    }
    return sign;
}

/* Moves one step in the search, and gives the row to go on with; 0 at the end. */
static int advance(struct walk *walk, int row) {
    const long words = walk->alphabet->words;
    struct choice *choice = &walk->choices[row];
    if (row > walk->alphabet->model->size) {
        memcpy(walk->found.codes + walk->found.count * words, walk->code,
               (size_t)words * sizeof(uint64_t));
        walk->found.coefficients[walk->found.count++] = choice->product;
    } else if (choice->next < walk->rows[row].count) {
        const struct share *share = &walk->rows[row].items[choice->next++];
        const int sign = walk->is_taken[share->column] ? 0 : sign_of(walk, row, share->column);
        if (sign) {
            take(walk, share, true);
            choice[1] = (struct choice){0, sign * choice->product * share->coefficient};
        }
        return row + (sign != 0);
    }
    if (--row > 0) {
        take(walk, &walk->rows[row].items[walk->choices[row].next - 1], false);
    }
    return row;
}

static bool give_up(struct error *error) {
    return FAIL(error, ERROR_UNSUPPORTED,
                "the Coates graph has too many 1-factors; leave method= out");
}

static bool enumerate(struct walk *walk, const struct team *team, struct error *error) {
    walk->choices[1].product = 1;
    long steps = 0;
    for (int row = 1; row > 0; row = advance(walk, row)) {
        if (walk->found.count == walk->room) {
            collect_like_terms(walk);
            steps += 20 * walk->room;
            if (walk->found.count > walk->room * 3 / 4) {
                return give_up(error);
            }
        }
        if (++steps > most_steps) {
            return give_up(error);
        }
        if (steps % POLL_STEPS == 0 && !team_poll(team, error)) {
            return false;
        }
    }
    collect_like_terms(walk);
    return true;
}

bool coates_expand(struct arena *arena, const struct alphabet *alphabet, const struct team *team,
                   struct polynomial *polynomial, struct error *error) {
    const struct model *model = alphabet->model;
    if (model->size > LARGEST_SIZE) {
        return give_up(error);
    }
    struct walk walk = {alphabet,
                        NEW(arena, struct shares, model->size + 1),
                        NEW(arena, int, model->size + 1),
                        NEW(arena, bool, model->size + 1),
                        NEW(arena, struct choice, model->size + 2),
                        NEW(arena, uint64_t, alphabet->words),
                        .room = MOST_WORDS / alphabet->words};
    walk.order = NEW(arena, int, walk.room);
    for (int a = 0; !arena->failed && a < model->arcs.count; a++) {
        const struct arc *arc = &model->arcs.items[a];
        struct stamp_entry entries[4];
        for (int e = stamp_entries(&(struct stamp){arc->rows, arc->columns, STATIC}, entries) - 1;
             e >= 0; e--) {
            const struct position at = entries[e].position;
            APPEND(arena, walk.rows[at.row],
                   (struct share){at.column, a, entries[e].sign * arc->coefficient});
            walk.last_row[at.column] =
                at.row > walk.last_row[at.column] ? at.row : walk.last_row[at.column];
        }
    }
    if (arena->failed || !polynomial_init(arena, alphabet, walk.room, &walk.found) ||
        !polynomial_init(arena, alphabet, walk.room, &walk.spare)) {
        return FAIL_MEMORY(error);
    }
    const bool ok = enumerate(&walk, team, error);
    *polynomial = walk.found;
    return ok;
}
