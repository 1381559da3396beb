#include "basis/basis.h"

#include "base/mix.h"

enum { ACROSS, DOWN };

static uint64_t hash_of(const struct int_list *row) {
    uint64_t hash = 0;
    for (int k = 0; k < row->count; k++) {
        hash ^= mix((uint64_t)row->items[k]);
    }
    return mix(hash);
}

static int count_unseen(struct basis *basis, int edge, int direction) {
    const struct int_list *column = &basis->columns[edge];
    long *seen = basis->seen[direction];
    int count = 0;
    for (int k = 0; k < column->count; k++) {
        count += seen[column->items[k]] != basis->visit;
        seen[column->items[k]] = basis->visit;
    }
    basis->work_left -= column->count + 1;
    return count;
}

/* The entries off the diagonal in the matrix's row and column `self`, if that held these edges. */
static int entries_of(struct basis *basis, int self, const struct int_list *edges) {
    const struct basis_problem *problem = basis->problem;
    const bool is_symmetric = problem->couplings.edge_count == 0;
    int count = 0;
    basis->seen[ACROSS][self] = basis->seen[DOWN][self] = ++basis->visit;
    for (int k = 0; k < edges->count; k++) {
        const int edge = edges->items[k];
        if (!problem->is_free || !problem->is_free[edge]) {
            const int across = count_unseen(basis, edge, ACROSS);
            count += across + (is_symmetric ? across : count_unseen(basis, edge, DOWN));
        }
        for (int c = basis->coupled.start[edge]; c < basis->coupled.start[edge + 1]; c++) {
            const struct edge coupling = problem->couplings.edges[basis->coupled.edge[c]];
            count += coupling.from == edge ? count_unseen(basis, coupling.to, ACROSS) : 0;
            count += coupling.to == edge ? count_unseen(basis, coupling.from, DOWN) : 0;
        }
    }
    return count;
}

bool basis_init(struct arena *arena, const struct basis_problem *problem, struct rows rows,
                long work, struct basis *basis) {
    const int edges = problem->graph.edge_count;
    *basis = (struct basis){.arena = arena,
                            .problem = problem,
                            .rows = rows,
                            .columns = NEW(arena, struct int_list, edges),
                            .work_left = work,
                            .seen = {NEW(arena, long, rows.count), NEW(arena, long, rows.count)},
                            .sum = {NEW(arena, int, edges), 0, edges}};
    struct graph couplings = problem->couplings;
    couplings.vertex_count = edges;
    if (!basis->columns || !adjacency_build(arena, &couplings, &basis->coupled)) {
        return false;
    }
    for (int i = 0; i < rows.count; i++) {
        sort_ints(rows.items[i].items, rows.items[i].count);
        basis->hash ^= hash_of(&rows.items[i]);
        for (int k = 0; k < rows.items[i].count; k++) {
            APPEND(arena, basis->columns[rows.items[i].items[k]], i);
        }
    }
    long twice = 0;
    for (int i = 0; i < rows.count && basis_has_work(basis); i++) {
        twice += entries_of(basis, i, &rows.items[i]);
    }
    basis->sigma = rows.count + twice / 2;
    return basis_has_work(basis);
}

void basis_partners(struct basis *basis, int row, struct int_list *partners) {
    const struct int_list *edges = &basis->rows.items[row];
    long *seen = basis->seen[ACROSS];
    partners->count = 0;
    seen[row] = ++basis->visit;
    for (int k = 0; k < edges->count; k++) {
        const struct int_list *column = &basis->columns[edges->items[k]];
        for (int i = 0; i < column->count; i++) {
            if (seen[column->items[i]] != basis->visit) {
                seen[column->items[i]] = basis->visit;
                APPEND(basis->arena, *partners, column->items[i]);
            }
        }
        basis->work_left -= column->count;
    }
    basis->work_left--;
}

int move_cost(struct basis *basis, struct move move) {
    const struct int_list *a = &basis->rows.items[move.row];
    const struct int_list *b = &basis->rows.items[move.other];
    struct int_list *sum = &basis->sum;
    sum->count = 0;
    for (int i = 0, j = 0; i < a->count || j < b->count;) {
        if (j == b->count || (i < a->count && a->items[i] < b->items[j])) {
            sum->items[sum->count++] = a->items[i++];
        } else if (i == a->count || b->items[j] < a->items[i]) {
            sum->items[sum->count++] = b->items[j++];
        } else {
            i++, j++;
        }
    }
    basis->work_left -= a->count + b->count;
    return entries_of(basis, move.row, sum) - entries_of(basis, move.row, a);
}

uint64_t hash_after(const struct basis *basis, struct move move) {
    return basis->hash ^ hash_of(&basis->rows.items[move.row]) ^ hash_of(&basis->sum);
}

static void toggle(struct arena *arena, struct int_list *column, int row) {
    for (int k = 0; k < column->count; k++) {
        if (column->items[k] == row) {
            column->items[k] = column->items[--column->count];
            return;
        }
    }
    APPEND(arena, *column, row);
}

void move_make(struct basis *basis, struct move move) {
    struct int_list *row = &basis->rows.items[move.row];
    const struct int_list *other = &basis->rows.items[move.other];
    basis->sigma += move_cost(basis, move);
    basis->hash = hash_after(basis, move);
    for (int k = 0; k < other->count; k++) {
        toggle(basis->arena, &basis->columns[other->items[k]], move.row);
    }
    row->count = 0;
    for (int k = 0; k < basis->sum.count; k++) {
        APPEND(basis->arena, *row, basis->sum.items[k]);
    }
}
