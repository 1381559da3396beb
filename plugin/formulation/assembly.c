#include "formulation/assembly.h"

#include <float.h>

static const double rounding = 16 * DBL_EPSILON;

struct sum {
    double value[3], size[3];
    int entry, table; /* in the result, plus 1 */
};

struct combination only(int unknown) {
    static const struct step one = {0, 1};
    return (struct combination){&one, unknown > GROUND, unknown};
}

static struct sum *sum_at(const struct pattern *all, struct sum *sums, struct position at) {
    return &sums[pattern_find(all, at.row, at.column)];
}

static void accumulate(struct sum *sum, struct amount amount) {
    const double parts[] = {amount.constant, amount.times_s, amount.over_s};
    for (int i = 0; i < 3; i++) {
        sum->value[i] += parts[i];
        sum->size[i] += fabs(parts[i]);
    }
}

/* What falls on a tabled entry is always listed, to be evaluated at each point. */
static void add_entry(struct assembly *assembly, struct position at, struct amount amount) {
    struct sum *sum =
        assembly->sums ? sum_at(&assembly->source->pattern, assembly->sums, at) : NULL;
    if (sum && !sum->table) {
        accumulate(sum, amount);
    } else {
        APPEND(&assembly->scratch, assembly->positions, at);
        APPEND(&assembly->scratch, assembly->amounts, amount);
    }
}

void assembly_add(struct assembly *assembly, struct combination rows, struct combination columns,
                  struct amount amount, int sign) {
    for (int i = 0; i < rows.count && !assembly->scratch.failed; i++) {
        for (int j = 0; j < columns.count; j++) {
            const double factor = sign * rows.steps[i].sign * columns.steps[j].sign;
            add_entry(assembly,
                      (struct position){rows.steps[i].edge + rows.offset,
                                        columns.steps[j].edge + columns.offset},
                      (struct amount){factor * amount.constant, factor * amount.times_s,
                                      factor * amount.over_s, amount.table});
        }
    }
}

struct amount *amounts_of(struct arena *arena, const struct linear_system *system) {
    struct amount *amounts = NEW(arena, struct amount, pattern_entries(&system->pattern));
    for (int e = 0; amounts && e < pattern_entries(&system->pattern); e++) {
        amounts[e] = (struct amount){creal(system->lumped[e]), cimag(system->lumped[e]), 0, 0};
    }
    for (int t = 0; amounts && t < system->tabled_count; t++) {
        amounts[system->tabled_entry[t]] = (struct amount){.constant = 1, .table = t + 1};
    }
    return amounts;
}

void assembly_add_source(struct assembly *assembly) {
    const struct pattern *pattern = &assembly->source->pattern;
    const struct amount *amounts = amounts_of(&assembly->scratch, assembly->source);
    for (int column = 1; amounts && column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            assembly_add(assembly, only(pattern->row[e]), only(column), amounts[e], 1);
        }
    }
}

void assembly_take_source(struct assembly *assembly) {
    const struct linear_system *source = assembly->source;
    assembly->sums = NEW(&assembly->scratch, struct sum, pattern_entries(&source->pattern));
    assembly->tabled_count = source->tabled_count;
    for (int t = 0; assembly->sums && t < source->tabled_count; t++) {
        assembly->sums[source->tabled_entry[t]].table = t + 1;
    }
    assembly_add_source(assembly);
}

static void add_up(const struct assembly *assembly, const struct pattern *all, struct sum *sums,
                   struct linear_system *system) {
    for (int k = 0; k < assembly->amounts.count; k++) {
        const struct amount *amount = &assembly->amounts.items[k];
        struct sum *sum = sum_at(all, sums, assembly->positions.items[k]);
        if (!amount->table) {
            accumulate(sum, *amount);
        } else if (!sum->table) {
            sum->table = ++system->tabled_count;
        }
    }
}

static bool survives(struct sum *sum) {
    bool any = sum->table;
    for (int i = 0; i < 3; i++) {
        sum->value[i] = fabs(sum->value[i]) > rounding * sum->size[i] ? sum->value[i] : 0;
        any |= sum->value[i] != 0;
    }
    return any;
}

static void compress(const struct pattern *all, struct sum *sums, struct linear_system *system) {
    bool has_over_s = false;
    int count = 0;
    for (int column = 0; column < all->size; column++) {
        for (int e = all->start[column]; e < all->start[column + 1]; e++) {
            if (survives(&sums[e])) {
                system->pattern.row[count] = all->row[e];
                system->lumped[count] = CMPLX(sums[e].value[0], sums[e].value[1]);
                system->over_s[count] = sums[e].value[2];
                has_over_s |= sums[e].value[2] != 0;
                sums[e].entry = ++count;
            }
        }
        system->pattern.start[column + 1] = count;
    }
    system->over_s = has_over_s ? system->over_s : NULL;
}

static void tabulate(const struct assembly *assembly, const struct pattern *all, struct sum *sums,
                     struct linear_system *system) {
    const struct linear_system *source = assembly->source;
    for (int k = 0; system->tabled_count > 0 && k < assembly->amounts.count; k++) {
        const struct amount *amount = &assembly->amounts.items[k];
        const struct sum *sum = sum_at(all, sums, assembly->positions.items[k]);
        for (long point = 0; sum->table && point < system->sweep.count; point++) {
            const double omega = sweep_omega(&system->sweep, (int)point);
            system->tabled_entry[sum->table - 1] = sum->entry - 1;
            system->tabled_value[point * system->tabled_count + sum->table - 1] +=
                amount->table
                    ? amount->constant *
                          source->tabled_value[point * source->tabled_count + amount->table - 1]
                    : amount_at(amount, omega, omega != 0 ? 1 / omega : 0);
        }
    }
}

bool assembly_finish(struct arena *arena, struct assembly *assembly, int size,
                     struct linear_system *system) {
    struct arena *scratch = &assembly->scratch;
    struct pattern all = assembly->source->pattern;
    struct sum *sums = scratch->failed ? NULL : assembly->sums;
    *system = (struct linear_system){.sweep = assembly->source->sweep,
                                     .tabled_count = assembly->tabled_count};
    if (!sums && !scratch->failed &&
        pattern_build(scratch, size, assembly->positions.items, assembly->positions.count, &all)) {
        sums = NEW(scratch, struct sum, pattern_entries(&all));
    }
    if (sums) {
        const int most = pattern_entries(&all);
        add_up(assembly, &all, sums, system);
        system->pattern = (struct pattern){size, NEW(arena, int, size + 1), NEW(arena, int, most)};
        system->lumped = NEW(arena, double complex, most);
        system->over_s = NEW(arena, double, most);
        system->rhs = NEW(arena, double complex, size);
        system->tabled_entry = NEW(arena, int, system->tabled_count);
        system->tabled_value =
            NEW(arena, double complex, (long)system->tabled_count * system->sweep.count);
    }
    const bool ok = sums && !arena->failed;
    if (ok) {
        compress(&all, sums, system);
        tabulate(assembly, &all, sums, system);
    }
    arena_release(scratch);
    return ok;
}
