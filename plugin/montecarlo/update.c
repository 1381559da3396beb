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
    const double sources = update_most_sources(update);
    return order <= MAX_ORDER && points * sensors * sources <= MAX_TABLE_ENTRIES &&
           order * update->change.stamp_count <= MAX_TABLE_ENTRIES;
}

/* A sensor or a source: a factor times (e[from] - e[to]), or else a whole vector. */
struct port {
    struct edge edge;
    double complex factor;
    const double complex *whole;
};

static struct port stamp_port(const struct tabulation *job, int point, int place, bool is_source) {
    const struct stamp *stamp = &job->update->change.stamps[job->update->stamp_order[place]];
    return (struct port){is_source ? stamp->rows : stamp->columns,
                         stamp_factor(stamp, sweep_omega(&job->condensed->sweep, point)), NULL};
}

static struct port source_port(const struct tabulation *job, int point, int source) {
    const struct update *update = job->update;
    const int vertical = source - update->reduction.current_count;
    const int drive = vertical - update->reduction.vertical_count;
    if (vertical < 0) {
        return (struct port){update->reduction.basis[source], 1, NULL};
    }
    if (drive < 0) {
        return stamp_port(job, point, update_horizontal_count(update) + vertical, true);
    }
    if (drive < update->change.drive_count) {
        return (struct port){update->change.drives[drive].rows, update->change.drives[drive].phasor,
                             NULL};
    }
    return (struct port){.whole = condensed_at(job->condensed, point) +
                                  pattern_entries(&job->condensed->pattern)};
}

static struct port sensor_port(const struct tabulation *job, int point, int sensor) {
    const struct reduction *reduction = &job->update->reduction;
    const int voltage = sensor - update_horizontal_count(job->update);
    const int output = voltage - (reduction->order - reduction->current_count);
    if (voltage < 0) {
        return stamp_port(job, point, sensor, false);
    }
    return (struct port){output < 0 ? reduction->basis[reduction->current_count + voltage]
                                    : job->outputs[output],
                         1, NULL};
}

static void solve_for_port(const struct worker *worker, int size, enum lu_form form,
                           struct port port) {
    memset(worker->rhs, 0, (size_t)size * sizeof *worker->rhs);
    inject(worker->rhs, port.edge, port.factor);
    lu_solve_refined(worker->lu, form, port.whole ? port.whole : worker->rhs, worker->x);
}

static double complex read_port(const long double complex *x, int size, struct port port) {
    long double complex sum = port.factor * (x[port.edge.from] - x[port.edge.to]);
    for (int i = 0; port.whole && i < size; i++) {
        sum += port.whole[i] * x[i];
    }
    return (double complex)sum;
}

static void tabulate_columns(const struct tabulation *job, const struct worker *worker, int point) {
    const int size = job->condensed->pattern.size;
    for (int source = 0; source < update_source_count(job->update); source++) {
        solve_for_port(worker, size, LU_PLAIN, source_port(job, point, source));
        for (int sensor = 0; sensor < update_sensor_count(job->update); sensor++) {
            update_row(job->update, point, sensor)[source] =
                read_port(worker->x, size, sensor_port(job, point, sensor));
        }
    }
}

/* From the adjoint circuit, which takes fewer solves when many sources vary. */
static void tabulate_rows(const struct tabulation *job, const struct worker *worker, int point) {
    const int size = job->condensed->pattern.size;
    for (int sensor = 0; sensor < update_sensor_count(job->update); sensor++) {
        solve_for_port(worker, size, LU_TRANSPOSED, sensor_port(job, point, sensor));
        double complex *row = update_row(job->update, point, sensor);
        for (int source = 0; source < update_source_count(job->update); source++) {
            row[source] = read_port(worker->x, size, source_port(job, point, source));
        }
    }
}

static bool tabulate_point(void *context, int point, int number, struct error *error) {
    const struct tabulation *job = context;
    const struct worker *worker = &job->workers[number];
    /* condense() has factored this very matrix, so only memory can be short. */
    if (lu_factor(worker->lu, condensed_at(job->condensed, point)) != LU_FACTORED) {
        return FAIL_MEMORY(error);
    }
    if (update_sensor_count(job->update) < update_source_count(job->update)) {
        tabulate_rows(job, worker, point);
    } else {
        tabulate_columns(job, worker, point);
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
