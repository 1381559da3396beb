#include "solve/condense.h"

#include <float.h>
#include <string.h>

#include "solve/schur.h"

/* Elimination is accepted if the typical sample satisfies each equation to `sound_residual` of
 * that equation's terms, or else if correcting it moves no output by more than `sound_output`. */
static const double sound_residual = 1e-12;
static const double sound_output = 1e-9;

/* Rounding may move an output by this share of the largest unknown before it counts as noise. */
static const double worst_noise = 1e-3;

/* After this many attempts nothing is eliminated. */
enum { ATTEMPTS = 4 };

/* Points that share pivots. A short sweep shares none, and so has tasks for more threads. */
enum { STRETCH = 5 };

struct worker {
    struct schur schur;
    struct lu *kept;
    double complex *changed; /* the condensed matrix of the typical sample */
    double complex *x, *correction;
    long double complex *residual;
    double *scale;      /* of each equation: the sum of its terms' sizes */
    double *kept_scale; /* the same in the condensed equations */
    bool *wanted;       /* unknowns to keep in the next attempt */
};

struct attempt {
    const struct condense_request *request;
    struct partition partition;
    struct condensed *condensed;
    struct worker *workers;
    int stretch; /* points in one task */
};

static void measure_equations(const struct pattern *pattern, struct worker *worker,
                              const double complex *rhs) {
    for (int row = 0; row < pattern->size; row++) {
        worker->scale[row] = rough_abs(rhs[row]);
    }
    for (int column = 0; column < pattern->size; column++) {
        const double size = rough_abs(worker->x[column]);
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            worker->scale[pattern->row[e]] += rough_abs(worker->schur.values[e]) * size;
        }
    }
}

static void start_residual(const struct pattern *pattern, struct worker *worker,
                           const double complex *rhs) {
    for (int row = 0; row < pattern->size; row++) {
        worker->residual[row] = rhs[row];
    }
    for (int column = 0; column < pattern->size; column++) {
        const long double complex x = worker->x[column];
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            worker->residual[pattern->row[e]] -= worker->schur.values[e] * x;
        }
    }
}

static void solve_for(struct worker *worker, const double complex *rhs) {
    memcpy(worker->x, rhs, (size_t)worker->schur.size * sizeof *rhs);
    schur_solve(&worker->schur, worker->kept, worker->x);
}

static double across(const double complex *x, struct edge unknowns) {
    return rough_abs(x[unknowns.from] - x[unknowns.to]);
}

/* Adds the typical changes to the condensed matrix, or takes their effect from the residual. */
static void apply_changes(const struct attempt *attempt, struct worker *worker, int point,
                          bool to_residual) {
    const struct condense_request *request = attempt->request;
    const double omega = sweep_omega(&request->system->sweep, point);
    const int *index = attempt->partition.index;
    for (int s = 0; s < request->stamp_count; s++) {
        const double complex amount =
            request->typical_amounts[s] * stamp_factor(&request->stamps[s], omega);
        struct stamp_entry entries[4];
        for (int k = stamp_entries(&request->stamps[s], entries) - 1; k >= 0; k--) {
            const struct position at = entries[k].position;
            const double complex value = entries[k].sign * amount;
            if (to_residual) {
                worker->residual[at.row] -= value * (long double complex)worker->x[at.column];
                worker->scale[at.row] += rough_abs(value) * rough_abs(worker->x[at.column]);
            } else {
                worker->changed[pattern_find(&attempt->condensed->pattern, index[at.row],
                                             index[at.column])] += value;
            }
        }
    }
}

/* The rounding error of an equation whose terms have this total size. Its direction is arbitrary
 * but differs from row to row, so that the errors of two rows do not cancel. */
static double complex rounding_noise(int row, double size) {
    return DBL_EPSILON * size * cexp((double)row * row * I);
}

/* Samples are solved with rounding errors on the scale of the condensed terms, which may be far
 * larger than the original ones. This one sample may have escaped them by luck. */
static void add_condensed_noise(const struct attempt *attempt, struct worker *worker) {
    const struct partition *partition = &attempt->partition;
    const struct pattern *pattern = &attempt->condensed->pattern;
    memset(worker->kept_scale, 0, (size_t)pattern->size * sizeof *worker->kept_scale);
    for (int column = 0; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            worker->kept_scale[pattern->row[e]] +=
                rough_abs(worker->changed[e]) * rough_abs(worker->schur.kept_x[column]);
        }
    }
    for (int row = 0; row < worker->schur.size; row++) {
        if (partition->is_kept[row]) {
            worker->residual[row] +=
                rounding_noise(row, 4 * worker->kept_scale[partition->index[row]]);
        }
    }
}

static bool equation_holds(const struct worker *worker, int row) {
    return rough_abs(worker->correction[row]) <= sound_residual * worker->scale[row];
}

static void load_correction(struct worker *worker) {
    for (int row = 0; row < worker->schur.size; row++) {
        worker->correction[row] = (double complex)worker->residual[row];
    }
}

static bool outputs_stand(const struct attempt *attempt, struct worker *worker) {
    const struct condense_request *request = attempt->request;
    schur_solve(&worker->schur, worker->kept, worker->correction);
    for (int k = 0; k < request->output_count; k++) {
        const struct edge unknowns = request->outputs[k].unknowns;
        if (!(across(worker->correction, unknowns) <= sound_output * across(worker->x, unknowns))) {
            return false;
        }
    }
    return true;
}

/* Gives false, and marks the unknowns of the equations that fail, if accuracy was lost. */
static bool check_typical_sample(const struct attempt *attempt, struct worker *worker, int point) {
    const struct pattern *pattern = &attempt->request->system->pattern;
    solve_for(worker, attempt->request->typical_rhs);
    measure_equations(pattern, worker, attempt->request->typical_rhs);
    start_residual(pattern, worker, attempt->request->typical_rhs);
    apply_changes(attempt, worker, point, true);
    add_condensed_noise(attempt, worker);
    load_correction(worker);
    bool all_hold = true;
    for (int row = 0; row < pattern->size; row++) {
        all_hold &= equation_holds(worker, row);
    }
    if (all_hold || outputs_stand(attempt, worker)) {
        return true;
    }
    load_correction(worker);
    for (int column = 0; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            worker->wanted[column] |= !equation_holds(worker, pattern->row[e]);
        }
    }
    return false;
}

static bool refuse(const struct attempt *attempt, int point, const char *how, const char *name,
                   struct error *error) {
    const struct sweep *sweep = &attempt->request->system->sweep;
    return FAIL(
        error, ERROR_CIRCUIT,
        "the circuit is %s at %g Hz: its equations do not determine %s. Look there for a "
        "floating node, a loop of sources, a loop gain of exactly 1 or a lossless resonance",
        how, sweep->hertz[point], name);
}

/* Disturbs each equation by its own rounding error, and sees what moves. */
static bool check_conditioning(const struct attempt *attempt, struct worker *worker, int point,
                               struct error *error) {
    const struct condense_request *request = attempt->request;
    solve_for(worker, request->typical_rhs);
    measure_equations(&request->system->pattern, worker, request->typical_rhs);
    double largest = 0;
    for (int row = 0; row < worker->schur.size; row++) {
        worker->correction[row] = rounding_noise(row, worker->scale[row]);
        largest = fmax(largest, rough_abs(worker->x[row]));
    }
    schur_solve(&worker->schur, worker->kept, worker->correction);
    for (int k = 0; k < request->output_count; k++) {
        if (!(across(worker->correction, request->outputs[k].unknowns) <= worst_noise * largest)) {
            return refuse(attempt, point, "singular within rounding", request->outputs[k].label,
                          error);
        }
    }
    return true;
}

static int unknown_at(const struct attempt *attempt, bool kept, int index) {
    int unknown = 0;
    while (attempt->partition.is_kept[unknown] != kept ||
           attempt->partition.index[unknown] != index) {
        unknown++;
    }
    return unknown;
}

static bool condense_point(const struct attempt *attempt, struct worker *worker, int point,
                           struct error *error) {
    const struct condense_request *request = attempt->request;
    double complex *values = condensed_at(attempt->condensed, point);
    const int entries = pattern_entries(&attempt->condensed->pattern);

    system_values(request->system, point, worker->schur.values);
    enum lu_status status = schur_eliminate(&worker->schur, point % attempt->stretch > 0, values);
    if (status == LU_SINGULAR) {
        worker->wanted[unknown_at(attempt, false, lu_singular_column(worker->schur.interior))] =
            true;
        return true;
    }
    if (status == LU_NO_MEMORY) {
        return FAIL_MEMORY(error);
    }
    schur_reduce(&worker->schur, request->system->rhs, values + entries);

    if (attempt->partition.interior_count > 0) {
        memcpy(worker->changed, values, (size_t)entries * sizeof *values);
        apply_changes(attempt, worker, point, false);
        if (lu_factor(worker->kept, worker->changed) == LU_FACTORED &&
            !check_typical_sample(attempt, worker, point)) {
            return true;
        }
    }
    status = lu_factor(worker->kept, values);
    if (status == LU_SINGULAR) {
        const int unknown = unknown_at(attempt, true, lu_singular_column(worker->kept));
        return refuse(attempt, point, "singular", request->circuit->unknowns[unknown].name, error);
    }
    return status == LU_FACTORED ? check_conditioning(attempt, worker, point, error)
                                 : FAIL_MEMORY(error);
}

/* Neighbouring points share pivots. Which ones do depends on the sweep alone, not on the jobs. */
static bool condense_stretch(void *context, int index, int number, struct error *error) {
    const struct attempt *attempt = context;
    const int count = attempt->request->system->sweep.count;
    bool ok = true;
    for (int point = index * attempt->stretch;
         ok && point < count && point / attempt->stretch == index; point++) {
        ok = condense_point(attempt, &attempt->workers[number], point, error);
    }
    return ok;
}

static bool hire_workers(struct arena *scratch, struct attempt *attempt, int count) {
    const struct pattern *pattern = &attempt->request->system->pattern;
    const struct lu_order *interior = lu_analyse(scratch, &attempt->partition.interior_pattern);
    attempt->workers = NEW(scratch, struct worker, count);
    for (int number = 0; !scratch->failed && number < count; number++) {
        struct worker *worker = &attempt->workers[number];
        *worker = (struct worker){
            .kept = lu_new(scratch, attempt->condensed->order),
            .changed = NEW(scratch, double complex, pattern_entries(&attempt->condensed->pattern)),
            .x = NEW(scratch, double complex, pattern->size),
            .correction = NEW(scratch, double complex, pattern->size),
            .residual = NEW(scratch, long double complex, pattern->size),
            .scale = NEW(scratch, double, pattern->size),
            .kept_scale = NEW(scratch, double, attempt->condensed->pattern.size),
            .wanted = NEW(scratch, bool, pattern->size),
        };
        schur_init(scratch, pattern, &attempt->partition, interior, &worker->schur);
    }
    return !scratch->failed;
}

static bool lay_out(struct arena *arena, struct attempt *attempt, bool *is_kept) {
    const struct condense_request *request = attempt->request;
    if (!partition_unknowns(arena, &request->system->pattern, request->stamps, request->stamp_count,
                            is_kept, &attempt->partition)) {
        return false;
    }
    struct condensed *condensed = attempt->condensed;
    *condensed = (struct condensed){.sweep = request->system->sweep,
                                    .index = attempt->partition.index,
                                    .pattern = attempt->partition.kept_pattern};
    condensed->order = lu_analyse(arena, &condensed->pattern);
    condensed->values =
        NEW(arena, double complex, (long)condensed->sweep.count *condensed_length(condensed));
    return !arena->failed;
}

/* Condenses with the unknowns in is_kept. Sets *settled, or else marks more to keep. A refusal
 * stands only if nothing was eliminated: poor elimination can make a sound circuit look singular.
 */
static bool try_condensing(struct arena *arena, struct attempt *attempt, const struct team *team,
                           bool *is_kept, bool *settled, struct error *error) {
    const struct linear_system *system = attempt->request->system;
    attempt->stretch = system->sweep.count < 8 * STRETCH ? 1 : STRETCH;
    const int tasks = (system->sweep.count + attempt->stretch - 1) / attempt->stretch;
    const int workers = team->jobs < tasks ? team->jobs : tasks;
    struct arena scratch = {0};
    if (!lay_out(arena, attempt, is_kept) || !hire_workers(&scratch, attempt, workers)) {
        arena_release(&scratch);
        return FAIL_MEMORY(error);
    }
    bool ok = parallel_for(team, tasks, condense_stretch, attempt, error);
    const bool doubted =
        !ok && error->code == ERROR_CIRCUIT && attempt->partition.interior_count > 0;
    bool any_wanted = doubted;
    bool grown = false;
    for (int i = 0; i < system->pattern.size; i++) {
        bool wanted = doubted;
        for (int number = 0; number < workers; number++) {
            wanted |= attempt->workers[number].wanted[i];
        }
        any_wanted |= wanted;
        grown |= wanted && !is_kept[i];
        is_kept[i] |= wanted;
    }
    if (any_wanted && !grown) {
        memset(is_kept, true, (size_t)system->pattern.size);
    }
    *settled = !any_wanted;
    arena_release(&scratch);
    return ok || doubted;
}

bool condense(struct arena *arena, const struct condense_request *request, const struct team *team,
              struct condensed *condensed, struct error *error) {
    const size_t size = (size_t)request->system->pattern.size;
    bool *is_kept = NEW(arena, bool, size);
    struct arena *latest = arena_nest(arena);
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    memcpy(is_kept, request->must_keep, size);
    is_kept[GROUND] = true;
    bool settled = false;
    for (int number = 0; !settled; number++) {
        if (number == ATTEMPTS) {
            memset(is_kept, true, size);
        }
        arena_release(latest);
        struct attempt attempt = {.request = request, .condensed = condensed};
        if (!try_condensing(latest, &attempt, team, is_kept, &settled, error)) {
            return false;
        }
    }
    return true;
}
