#include "circuit/system.h"

void system_values(const struct linear_system *system, int point, double complex *values) {
    const double omega = sweep_omega(&system->sweep, point);
    for (int e = 0; e < pattern_entries(&system->pattern); e++) {
        values[e] = CMPLX(creal(system->lumped[e]), omega * cimag(system->lumped[e]));
    }
    const double period = omega != 0 ? 1 / omega : 0;
    for (int e = 0; system->over_s && e < pattern_entries(&system->pattern); e++) {
        values[e] -= CMPLX(0, period * system->over_s[e]);
    }
    for (int t = 0; t < system->tabled_count; t++) {
        values[system->tabled_entry[t]] =
            system->tabled_value[(long)point * system->tabled_count + t];
    }
}

void subtract_matrix_times(const struct pattern *pattern, const double complex *values,
                           const double complex *x, double complex *residual) {
    for (int column = 0; pattern_entries(pattern) > 0 && column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            residual[pattern->row[e]] -= values[e] * x[column];
        }
    }
}

int stamp_entries(const struct stamp *stamp, struct stamp_entry entries[4]) {
    const int rows[] = {stamp->rows.from, stamp->rows.to};
    const int columns[] = {stamp->columns.from, stamp->columns.to};
    int count = 0;
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < 2; j++) {
            if (rows[i] != GROUND && columns[j] != GROUND) {
                entries[count++] = (struct stamp_entry){{rows[i], columns[j]}, i == j ? 1 : -1};
            }
        }
    }
    return count;
}

double complex stamp_factor(const struct stamp *stamp, double omega) {
    if (stamp->dynamics == STATIC) {
        return 1;
    }
    return (stamp->dynamics == TIMES_S ? omega : -1 / omega) * I;
}

void inject(double complex *rhs, struct edge rows, double complex amount) {
    rhs[rows.from] += amount;
    rhs[rows.to] -= amount;
    rhs[GROUND] = 0;
}
