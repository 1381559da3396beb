#include "montecarlo/update.h"

#include <string.h>

enum { MAX_ORDER = 600, MAX_TABLE_ENTRIES = 1 << 27 };

struct worker {
    struct lu *lu;
    double complex *rhs;
    long double complex *x;
};

struct tabulation {
    const struct update *update;
    const struct condensed *condensed;
    const struct edge *outputs;
    struct worker *workers;
};

bool update_is_feasible(const struct update *update, int points) {
    const double order = update->reduction.order;
    const double sensors = update_horizontal_count(update) + order + update->output_count;
    const double sources =
        order + update->reduction.vertical_count + update->change.drive_count + 1;
    return order <= MAX_ORDER && points * sensors * sources <= MAX_TABLE_ENTRIES &&
           order * update->change.stamp_count <= MAX_TABLE_ENTRIES;
}

static void load_source(const struct tabulation *job, int point, int source, double complex *rhs) {
    const struct update *update = job->update;
    const struct pattern *pattern = &job->condensed->pattern;
    const int vertical = source - update->reduction.current_count;
    const int drive = vertical - update->reduction.vertical_count;
    memset(rhs, 0, (size_t)pattern->size * sizeof *rhs);
    if (vertical < 0) {
        inject(rhs, update->reduction.basis[source], 1);
    } else if (drive < 0) {
        const int s = update->stamp_order[update_horizontal_count(update) + vertical];
        const struct stamp *stamp = &update->change.stamps[s];
        inject(rhs, stamp->rows, stamp_factor(stamp, sweep_omega(&job->condensed->sweep, point)));
    } else if (drive < update->change.drive_count) {
        inject(rhs, update->change.drives[drive].rows, update->change.drives[drive].phasor);
    } else {
        memcpy(rhs, condensed_at(job->condensed, point) + pattern_entries(pattern),
               (size_t)pattern->size * sizeof *rhs);
    }
}

static double complex across(const long double complex *x, struct edge edge) {
    return (double complex)(x[edge.from] - x[edge.to]);
}

static void read_sensors(const struct tabulation *job, int point, int source,
                         const long double complex *x) {
    const struct update *update = job->update;
    const double omega = sweep_omega(&job->condensed->sweep, point);
    int sensor = 0;
    for (int h = 0; h < update_horizontal_count(update); h++) {
        const struct stamp *stamp = &update->change.stamps[update->stamp_order[h]];
        update_row(update, point, sensor++)[source] =
            stamp_factor(stamp, omega) * across(x, stamp->columns);
    }
    for (int k = update->reduction.current_count; k < update->reduction.order; k++) {
        update_row(update, point, sensor++)[source] = across(x, update->reduction.basis[k]);
    }
    for (int k = 0; k < update->output_count; k++) {
        update_row(update, point, sensor++)[source] = across(x, job->outputs[k]);
    }
}

static bool tabulate_point(void *context, int point, int number, struct error *error) {
    const struct tabulation *job = context;
    const struct worker *worker = &job->workers[number];
    /* condense() has factored this very matrix, so only memory can be short. */
    if (lu_factor(worker->lu, condensed_at(job->condensed, point)) != LU_FACTORED) {
        return FAIL_MEMORY(error);
    }
    for (int source = 0; source < update_source_count(job->update); source++) {
        load_source(job, point, source, worker->rhs);
        lu_solve_refined(worker->lu, worker->rhs, worker->x);
        read_sensors(job, point, source, worker->x);
    }
    return true;
}

static bool lay_out(struct arena *arena, const struct condensed *condensed, struct update *update) {
    const struct change *change = &update->change;
    if (!reduction_express(arena, condensed->pattern.size, change->stamps, change->stamp_count,
                           &update->reduction)) {
        return false;
    }
    const int order = update->reduction.order;
    update->stamp_order = NEW(arena, int, change->stamp_count);
    update->pattern =
        (struct pattern){order, NEW(arena, int, order + 1), NEW(arena, int, (long)order *order)};
    update->table = NEW(arena, double complex,
                        (long)condensed->sweep.count *update_sensor_count(update) *
                            update_source_count(update));
    if (arena->failed) {
        return false;
    }
    int next[] = {0, update_horizontal_count(update)};
    for (int s = 0; s < change->stamp_count; s++) {
        update->stamp_order[next[update->reduction.is_vertical[s]]++] = s;
    }
    for (int e = 0; e < order * order; e++) {
        update->pattern.row[e] = e % order;
        update->pattern.start[e / order + 1] = e + 1;
    }
    return true;
}

bool update_tabulate(struct arena *arena, const struct condensed *condensed,
                     const struct edge *outputs, const struct team *team, struct update *update,
                     struct error *error) {
    struct arena scratch = {0};
    struct tabulation job = {update, condensed, outputs, NEW(&scratch, struct worker, team->jobs)};
    for (int number = 0; job.workers && number < team->jobs; number++) {
        job.workers[number] =
            (struct worker){lu_new(&scratch, condensed->order),
                            NEW(&scratch, double complex, condensed->pattern.size),
                            NEW(&scratch, long double complex, condensed->pattern.size)};
    }
    const bool ok = !scratch.failed && lay_out(arena, condensed, update)
                        ? parallel_for(team, condensed->sweep.count, tabulate_point, &job, error)
                        : FAIL_MEMORY(error);
    arena_release(&scratch);
    return ok;
}
