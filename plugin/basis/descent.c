#include "basis/descent.h"

#include <math.h>
#include <stdlib.h>

#include "base/mix.h"

enum { SMALL_BASIS = 40, WIDE_PLATEAU = 2000, LOCAL_PLATEAU = 8, VISITED_SLOTS = 4096 };
enum { COOLINGS = 24, MOVES_PER_ROW = 300 };

struct moves LIST_OF(struct move);

/* The shortest successor that the paper accepts: shorter and no worse, or as long and better. */
static bool shorten_row(struct basis *basis, int row, struct int_list *partners) {
    const int length = basis->rows.items[row].count;
    struct move best = {row, -1};
    int shortest = length + 1;
    basis_partners(basis, row, partners);
    sort_ints(partners->items, partners->count);
    for (int k = 0; k < partners->count && basis_has_work(basis); k++) {
        if (basis->rows.items[partners->items[k]].count > 2 * length) {
            continue;
        }
        const int cost = move_cost(basis, (struct move){row, partners->items[k]});
        if (basis->sum.count < shortest && cost < (basis->sum.count < length)) {
            shortest = basis->sum.count;
            best.other = partners->items[k];
        }
    }
    if (best.other >= 0) {
        move_make(basis, best);
    }
    return best.other >= 0;
}

static int longest_first(const void *a, const void *b, void *context) {
    const struct int_list *rows = context;
    const int difference = rows[*(const int *)b].count - rows[*(const int *)a].count;
    return difference ? difference : *(const int *)a - *(const int *)b;
}

void shorten_rows(struct basis *basis, struct int_list *trace) {
    struct int_list partners = {0};
    int *order = NEW(basis->arena, int, basis->rows.count);
    for (int i = 0; order && i < basis->rows.count; i++) {
        order[i] = i;
    }
    for (bool has_moved = order; has_moved && basis_has_work(basis);) {
        has_moved = false;
        qsort_r(order, (size_t)basis->rows.count, sizeof *order, longest_first, basis->rows.items);
        for (int i = 0; i < basis->rows.count && basis_has_work(basis); i++) {
            const bool moves = shorten_row(basis, order[i], &partners);
            has_moved |= moves;
            if (moves && trace) {
                APPEND(basis->arena, *trace, (int)basis->sigma);
            }
        }
    }
}

struct plateau {
    struct basis *basis;
    struct int_list scope, partners;
    struct moves level; /* the moves that keep sigma, of each basis on the way here */
    int bases_left;
    uint64_t round;
    struct {
        uint64_t hash, round;
    } visited[VISITED_SLOTS];
};

static bool is_first_visit(struct plateau *plateau, uint64_t hash) {
    uint64_t slot = hash % VISITED_SLOTS;
    for (; plateau->visited[slot].round == plateau->round; slot = (slot + 1) % VISITED_SLOTS) {
        if (plateau->visited[slot].hash == hash) {
            return false;
        }
    }
    plateau->visited[slot].hash = hash;
    plateau->visited[slot].round = plateau->round;
    return true;
}

/* Makes the best move of a row if that lowers sigma. Those that keep it are listed. */
static bool improve_row(struct plateau *plateau, int row) {
    struct basis *basis = plateau->basis;
    struct move best = {row, -1};
    int lowest = 0;
    basis_partners(basis, row, &plateau->partners);
    for (int k = 0; k < plateau->partners.count && basis_has_work(basis); k++) {
        const struct move move = {row, plateau->partners.items[k]};
        const int cost = move_cost(basis, move);
        if (cost < lowest) {
            lowest = cost;
            best = move;
        } else if (cost == 0) {
            APPEND(basis->arena, plateau->level, move);
        }
    }
    if (lowest < 0) {
        move_make(basis, best);
    }
    return lowest < 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than bases_left */
static bool explore(struct plateau *plateau) {
    struct basis *basis = plateau->basis;
    const int first = plateau->level.count;
    for (int i = 0; i < plateau->scope.count; i++) {
        if (improve_row(plateau, plateau->scope.items[i])) {
            return true;
        }
    }
    for (int m = plateau->level.count - 1;
         m >= first && plateau->bases_left > 0 && basis_has_work(basis); m--) {
        const struct move move = plateau->level.items[m];
        move_cost(basis, move);
        if (is_first_visit(plateau, hash_after(basis, move))) {
            plateau->bases_left--;
            move_make(basis, move);
            if (explore(plateau)) {
                return true;
            }
            move_make(basis, move);
        }
    }
    plateau->level.count = first;
    return false;
}

static bool leave_plateau(struct plateau *plateau, int bases) {
    plateau->round++;
    plateau->bases_left = bases;
    plateau->level.count = 0;
    is_first_visit(plateau, plateau->basis->hash);
    return explore(plateau);
}

static bool leave_plateaus(struct plateau *plateau) {
    struct basis *basis = plateau->basis;
    const bool is_small = basis->rows.count <= SMALL_BASIS;
    bool has_left = false;
    plateau->scope.count = 0;
    for (int row = 0; row < basis->rows.count && basis_has_work(basis); row++) {
        if (!is_small) {
            basis_partners(basis, row, &plateau->scope);
        }
        APPEND(basis->arena, plateau->scope, row);
        has_left |= !is_small && leave_plateau(plateau, LOCAL_PLATEAU);
    }
    return is_small ? leave_plateau(plateau, WIDE_PLATEAU) : has_left;
}

void descend_to_nearest(struct basis *basis) {
    struct plateau *plateau = NEW(basis->arena, struct plateau, 1);
    for (bool has_moved = plateau; has_moved && basis_has_work(basis);) {
        has_moved = false;
        plateau->basis = basis;
        for (int row = 0; row < basis->rows.count && basis_has_work(basis); row++) {
            plateau->level.count = 0;
            has_moved |= improve_row(plateau, row);
        }
        has_moved = has_moved || leave_plateaus(plateau);
    }
}

/* One cooling. Every move since the best basis is then taken back. */
static void cool(struct basis *basis, long steps, uint64_t *seed, struct moves *since_best) {
    long best = basis->sigma;
    for (long step = 0; step < steps && basis_has_work(basis); step++) {
        const uint64_t bits = mix((*seed)++);
        const int row = (int)(bits % (uint64_t)basis->rows.count);
        const struct int_list *edges = &basis->rows.items[row];
        const struct int_list *column =
            &basis->columns[edges->items[(bits >> 24) % (uint64_t)edges->count]];
        const struct move move = {row, column->items[(bits >> 44) % (uint64_t)column->count]};
        const double temperature = 1.5 * (1 - (double)step / (double)steps);
        basis->work_left--;
        if (move.other != row &&
            move_cost(basis, move) <= -temperature * log((double)(mix(bits) | 1) * 0x1p-64)) {
            move_make(basis, move);
            APPEND(basis->arena, *since_best, move);
        }
        if (basis->sigma <= best) {
            best = basis->sigma;
            since_best->count = 0;
        }
    }
    while (since_best->count > 0 && !basis->arena->failed) {
        move_make(basis, since_best->items[--since_best->count]);
    }
}

void anneal(struct basis *basis) {
    const long steps = (long)MOVES_PER_ROW * basis->rows.count;
    const long work_per_step = 50;
    struct moves since_best = {0};
    uint64_t seed = 0;
    for (int round = 0; round < COOLINGS && basis->work_left > steps * work_per_step; round++) {
        cool(basis, steps, &seed, &since_best);
    }
}
