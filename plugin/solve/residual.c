#include "solve/residual.h"

#include <stdint.h>

/* Residuals this small are underflow, not error. */
static const double negligible = 1e-290;

/* A complex number in one register. */
typedef double pair __attribute__((vector_size(16), may_alias, aligned(8)));
typedef int64_t pair_bits __attribute__((vector_size(16)));

bool equations_init(struct arena *arena, const struct linear_system *system,
                    struct equations *equations) {
    const struct pattern *pattern = &system->pattern;
    const int entries = pattern_entries(pattern);
    struct pattern *rows = &equations->rows;
    *equations = (struct equations){
        system,
        {pattern->size, NEW(arena, int, pattern->size + 2), NEW(arena, int, entries)},
        NEW(arena, double complex, entries),
        system->tabled_count ? NEW(arena, int, entries) : NULL};
    int *moved_to = NEW(arena, int, entries);
    if (arena->failed) {
        return false;
    }
    for (int e = 0; e < entries; e++) {
        rows->start[pattern->row[e] + 2]++;
    }
    for (int row = 0; row < pattern->size; row++) {
        rows->start[row + 2] += rows->start[row + 1];
    }
    for (int column = 0; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            moved_to[e] = rows->start[pattern->row[e] + 1]++;
            rows->row[moved_to[e]] = column;
            equations->lumped[moved_to[e]] = system->lumped[e];
        }
    }
    for (int t = 0; equations->table && t < system->tabled_count; t++) {
        equations->table[moved_to[system->tabled_entry[t]]] = t + 1;
    }
    return true;
}

double backward_error(const struct equations *equations, int point, const double complex *x,
                      double complex *residual) {
    const struct linear_system *system = equations->system;
    const struct pattern rows = equations->rows;
    const pair *lumped = (const pair *)equations->lumped;
    const pair *tabled = (const pair *)system->tabled_value;
    const int *table = equations->table;
    const double omega = sweep_omega(&system->sweep, point);
    double worst = 0;
    for (int row = 0; row < rows.size; row++) {
        pair sum = ((const pair *)system->rhs)[row];
        pair sizes = {negligible, 0};
        for (int e = rows.start[row]; e < rows.start[row + 1]; e++) {
            const pair unknown = ((const pair *)x)[rows.row[e]];
            pair value = lumped[e] * (pair){1, omega};
            if (table && table[e]) {
                value = tabled[(long)point * system->tabled_count + table[e] - 1];
            }
            const pair term = value[0] * unknown + value[1] * (pair){-unknown[1], unknown[0]};
            sum -= term;
            sizes += (pair)((pair_bits)term & INT64_MAX);
        }
        const double size = fabs(sum[0]) + fabs(sum[1]);
        if (!(size <= worst * (sizes[0] + sizes[1]))) {
            const double share = size / (sizes[0] + sizes[1]);
            worst = isnan(share) ? HUGE_VAL : share;
        }
        if (residual) {
            ((pair *)residual)[row] = sum;
        }
    }
    return worst;
}
