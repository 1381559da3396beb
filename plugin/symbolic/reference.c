#include "symbolic/reference.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solve/lu.h"

static const double rounding = 64 * DBL_EPSILON;
static const double smallest_value = 1e-280;

/* How far a point may lie off the chord between its neighbours. */
static const double straight_share = 2e-3;
enum { MOST_HALVINGS = 20, MOST_ADDED_POINTS = 3000 };

struct solver_room {
    struct lu *lu;
    double complex *values, *rhs;
    long double complex *x, *adjoint;
};

static void solve(const struct solver_room *room, int size, enum lu_form form, struct edge driven,
                  long double complex *x) {
    memset(room->rhs, 0, (size_t)size * sizeof *room->rhs);
    inject(room->rhs, driven, 1);
    lu_solve_refined(room->lu, form, room->rhs, x);
}

/* To first order, a change of the matrix moves the result by adjoint' * change * x. */
static struct reading_point read_point(const struct solver_room *room,
                                       const struct pattern *pattern, const struct arc *port,
                                       double omega) {
    solve(room, pattern->size, LU_PLAIN, port->rows, room->x);
    solve(room, pattern->size, LU_TRANSPOSED, port->columns, room->adjoint);
    double reach = 0;
    for (int column = 1; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            reach += rough_abs((double complex)(room->adjoint[pattern->row[e]] * room->values[e] *
                                                room->x[column]));
        }
    }
    return (struct reading_point){
        omega, port->coefficient * (room->x[port->columns.from] - room->x[port->columns.to]),
        rounding * reach * fabs((double)port->coefficient) + smallest_value};
}

bool reference_take(struct arena *arena, const struct linear_system *system, const struct arc *port,
                    const struct team *team, struct reference *reference, struct error *error) {
    struct arena scratch = {0};
    const struct pattern *pattern = &system->pattern;
    const struct solver_room room = {lu_new(&scratch, lu_analyse(&scratch, pattern)),
                                     NEW(&scratch, double complex, pattern_entries(pattern)),
                                     NEW(&scratch, double complex, pattern->size),
                                     NEW(&scratch, long double complex, pattern->size),
                                     NEW(&scratch, long double complex, pattern->size)};
    bool ok = (room.lu && !scratch.failed) || FAIL_MEMORY(error);
    *reference = (struct reference){0};
    for (int point = 0; ok && point < system->sweep.count; point++) {
        system_values(system, point, room.values);
        const enum lu_status status = lu_factor(room.lu, room.values);
        const struct reading_point reading =
            status == LU_FACTORED
                ? read_point(&room, pattern, port, sweep_omega(&system->sweep, point))
                : (struct reading_point){.doubt = INFINITY};
        if (isfinite(reading.doubt)) {
            APPEND(arena, *reference, reading);
        }
        ok = ((status != LU_NO_MEMORY && !arena->failed) || FAIL_MEMORY(error)) &&
             team_poll(team, error);
    }
    arena_release(&scratch);
    return ok && (reference->count > 0 ||
                  FAIL(error, ERROR_CIRCUIT, "the circuit is singular; 'topo check' says why"));
}

double difference_at(const struct reading_point *point, long double complex value) {
    const long double beyond = cabsl(value - point->value) - point->doubt;
    return isnan(beyond) ? (double)INFINITY
           : beyond > 0  ? (double)(beyond / (cabsl(point->value) + point->doubt))
                         : 0;
}

static bool bends_at(const struct reference *reference, int p) {
    if (p == 0 || p == reference->count - 1) {
        return false;
    }
    const struct reading_point *at = &reference->items[p];
    const long double share = (at->omega - at[-1].omega) / (at[1].omega - at[-1].omega);
    return difference_at(at, at[-1].value + share * (at[1].value - at[-1].value)) > straight_share;
}

static int by_omega(const void *a, const void *b) {
    const struct reading_point *pair[] = {a, b};
    return (pair[0]->omega > pair[1]->omega) - (pair[0]->omega < pair[1]->omega);
}

bool reference_refine(struct arena *arena, const struct linear_system *system,
                      const struct arc *port, const struct team *team, struct reference *reference,
                      struct error *error) {
    const int most = reference->count + MOST_ADDED_POINTS;
    struct linear_system between = *system;
    struct sweep *sweep = &between.sweep;
    for (int pass = 0; system->tabled_count == 0 && pass < MOST_HALVINGS && reference->count < most;
         pass++) {
        struct reference more = {0};
        *sweep = (struct sweep){true, true, 0, NEW(arena, double, reference->count)};
        for (int p = 1; sweep->hertz && p < reference->count; p++) {
            if (bends_at(reference, p - 1) || bends_at(reference, p)) {
                sweep->hertz[sweep->count++] =
                    (reference->items[p - 1].omega + reference->items[p].omega) / (4 * M_PI);
            }
        }
        if (sweep->count == 0) {
            break;
        }
        if (!reference_take(arena, &between, port, team, &more, error)) {
            return error->code == ERROR_CIRCUIT;
        }
        for (int p = 0; p < more.count; p++) {
            APPEND(arena, *reference, more.items[p]);
        }
        qsort(reference->items, (size_t)reference->count, sizeof *reference->items, by_omega);
    }
    return !arena->failed || FAIL_MEMORY(error);
}

bool reference_compare(const struct reference *reference, const struct formula *formula,
                       double *difference, double *hertz) {
    struct arena scratch = {0};
    const int count = formula->variables.count;
    long double complex *values = NEW(&scratch, long double complex, count);
    *difference = *hertz = 0;
    for (int p = 0; values && p < reference->count; p++) {
        const struct reading_point *point = &reference->items[p];
        formula_evaluate(formula, point->omega * I, values);
        const long double size = cabsl(values[count - 1]);
        const double own =
            difference_at(point, values[count - 2] / size * conjl(values[count - 1] / size));
        *hertz = own > *difference ? point->omega / (2 * M_PI) : *hertz;
        *difference = fmax(own, *difference);
    }
    const bool ok = values != NULL;
    arena_release(&scratch);
    return ok;
}

static double distance(const struct reading_point *a, const struct reading_point *b) {
    return fmin(difference_at(a, b->value), 1) +
           (a->omega > 0 ? fabs(log(b->omega / a->omega)) / 2 : 0);
}

struct reference reference_thinned(struct arena *arena, const struct reference *reference,
                                   int most) {
    const struct reading_point *points = reference->items;
    struct reference thin = {0};
    double length = 0;
    for (int p = 1; p < reference->count; p++) {
        length += distance(&points[p - 1], &points[p]);
    }
    double since = 0;
    for (int p = 0; p < reference->count; p++) {
        since += p > 0 ? distance(&points[p - 1], &points[p]) : 0;
        if (p == 0 || p == reference->count - 1 || since * most > length) {
            APPEND(arena, thin, points[p]);
            since = 0;
        }
    }
    return thin;
}
