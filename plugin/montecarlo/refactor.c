#include "montecarlo/refactor.h"

#include <string.h>

static void add_deposit(struct refactor *refactor, int value, int term, double complex weight) {
    refactor->deposits[refactor->deposit_count++] = (struct deposit){value, term, weight};
}

bool refactor_build(struct arena *arena, const struct condensed *condensed,
                    const struct change *change, struct refactor *refactor) {
    *refactor =
        (struct refactor){.condensed = condensed,
                          .deposits = NEW(arena, struct deposit, 4L * change_term_count(change))};
    if (!change_copy(arena, change, condensed->index, &refactor->change)) {
        return false;
    }
    for (int s = 0; s < change->stamp_count; s++) {
        const struct stamp *stamp = &refactor->change.stamps[s];
        struct stamp_entry entries[4];
        for (int k = stamp_entries(stamp, entries) - 1; k >= 0; k--) {
            const struct position at = entries[k].position;
            add_deposit(refactor, pattern_find(&condensed->pattern, at.row, at.column), s,
                        entries[k].sign * stamp_factor(stamp, 1));
        }
    }
    const int rhs = pattern_entries(&condensed->pattern);
    for (int d = 0; d < change->drive_count; d++) {
        const struct drive *drive = &refactor->change.drives[d];
        if (drive->rows.from != GROUND) {
            add_deposit(refactor, rhs + drive->rows.from, change->stamp_count + d, drive->phasor);
        }
        if (drive->rows.to != GROUND) {
            add_deposit(refactor, rhs + drive->rows.to, change->stamp_count + d, -drive->phasor);
        }
    }
    return true;
}

bool fresh_solver_init(struct arena *arena, const struct refactor *refactor,
                       struct fresh_solver *fresh) {
    const struct condensed *condensed = refactor->condensed;
    *fresh = (struct fresh_solver){refactor, lu_new(arena, condensed->order),
                                   NEW(arena, double complex, condensed_length(condensed)),
                                   NEW(arena, long double complex, condensed->pattern.size)};
    return !arena->failed;
}

enum lu_status fresh_solve(const struct fresh_solver *fresh, int point, const struct lanes *parts,
                           int lane) {
    const struct refactor *refactor = fresh->refactor;
    const struct condensed *condensed = refactor->condensed;
    const int rhs = pattern_entries(&condensed->pattern);
    const double omega = sweep_omega(&condensed->sweep, point);
    memcpy(fresh->values, condensed_at(condensed, point),
           (size_t)condensed_length(condensed) * sizeof *fresh->values);
    for (int d = 0; parts && d < refactor->deposit_count; d++) {
        const struct deposit *deposit = &refactor->deposits[d];
        const double amount = term_amount(&refactor->change.terms[deposit->term], parts, lane);
        fresh->values[deposit->value] +=
            amount * creal(deposit->weight) +
            amount * cimag(deposit->weight) * (deposit->value < rhs ? omega : 1) * I;
    }
    const enum lu_status status = lu_factor(fresh->lu, fresh->values);
    if (status == LU_FACTORED) {
        lu_solve_refined(fresh->lu, LU_PLAIN, fresh->values + rhs, fresh->x);
    }
    return status;
}
