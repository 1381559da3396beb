#include "montecarlo/linear.h"

#include <string.h>

#include "montecarlo/batch.h"

/* For all threads together. A huge circuit runs on fewer of them instead. */
static const double workspace_bytes = 4e9;

struct worker {
    struct arena *arena;
    struct batch batch;
    struct lanes *parts;
    struct lanes *hidden; /* [point][signal]: what only the specs read */
};

struct linear {
    const struct solver *solver;
    const struct study *study;
    struct team team;
    atomic_long *progress;
    struct worker *workers;
    struct sample_block *block;
    long *fresh_solves; /* of each batch of the block; -1 until it is finished */
};

static void take_readings(const struct linear *linear, const struct worker *worker, int point,
                          int offset) {
    const struct solver *solver = linear->solver;
    const struct sample_block *block = linear->block;
    const int signals = solver->request.output_count;
    const int shown = linear->study->output_count;
    for (int k = 0; k < signals; k++) {
        const struct output *output = &solver->request.outputs[k];
        const struct complex_lanes *response = &worker->batch.responses[k];
        struct lanes *reading =
            k < shown ? (struct lanes *)&block
                            ->readings[((long)point * shown + k) * block->stride + offset]
                      : &worker->hidden[point * signals + k];
        if (output->reading == READ_MAGNITUDE) {
            solver->request.kernels->magnitude(response, reading);
        } else if (output->reading == READ_REAL) {
            *reading = response->re;
        } else {
            for (int lane = 0; lane < LANES; lane++) {
                reading->at[lane] = output_read(output, lane_get(response, lane),
                                                solver->nominal[point * signals + k]);
            }
        }
    }
}

/* `y` is [point][signal], each `width` numbers wide. */
static double measure(const struct study *study, const struct spec *spec, const double *y,
                      int width) {
    const struct axis *axis = &study->axis;
    const long point_stride = (long)study->signals.count * width;
    return study_measure(
        study, spec,
        &(struct trace){axis->count, axis->values, y, point_stride, width, axis->is_logarithmic});
}

static bool hire(const struct linear *linear, struct worker *worker) {
    const struct study *study = linear->study;
    if (!worker->parts) {
        worker->parts = NEW(worker->arena, struct lanes, study->variation.count);
        worker->hidden =
            NEW(worker->arena, struct lanes,
                study->spec_count ? (long)study->axis.solved * study->signals.count : 0);
        batch_init(worker->arena, linear->solver, &linear->solver->strategy, &worker->batch);
    }
    return !worker->arena->failed;
}

static void load_parts(const struct linear *linear, struct worker *worker, int offset) {
    const struct study *study = linear->study;
    const struct sample_block *block = linear->block;
    if (!block->is_given) {
        draw_batch(&study->variation, &study->draws, (block->first + offset) / LANES,
                   worker->parts);
    }
    for (int p = 0; block->parts && p < study->variation.count; p++) {
        struct lanes *listed = (struct lanes *)&block->parts[p * block->stride + offset];
        *(block->is_given ? &worker->parts[p] : listed) =
            block->is_given ? *listed : worker->parts[p];
    }
    batch_load(&worker->batch, worker->parts);
}

static bool solve_batch(void *context, int index, int number, struct error *error) {
    const struct linear *linear = context;
    const struct study *study = linear->study;
    const struct sample_block *block = linear->block;
    struct worker *worker = &linear->workers[number];
    const int offset = index * LANES;
    const int count = block->count - offset < LANES ? block->count - offset : LANES;
    if (!hire(linear, worker)) {
        return FAIL_MEMORY(error);
    }
    load_parts(linear, worker, offset);
    worker->batch.fresh_solves = 0;
    for (int point = 0; point < study->axis.solved; point++) {
        if (!team_continues(&linear->team, error) ||
            !batch_solve(&worker->batch, point, count, block->first + offset + 1, error)) {
            return false;
        }
        take_readings(linear, worker, point, offset);
    }
    for (int k = 0; k < study->spec_count * count; k++) {
        block->readings[(study_cells(study) + k / count) * block->stride + offset + k % count] =
            measure(study, &study->specs[k / count], &worker->hidden->at[k % count], LANES);
    }
    linear->fresh_solves[index] = worker->batch.fresh_solves;
    if (linear->progress) {
        atomic_fetch_add_explicit(linear->progress, count, memory_order_relaxed);
    }
    return true;
}

static bool solve_block(void *context, struct sample_block *block, struct error *error) {
    struct linear *linear = context;
    const int batches = (int)batches_for(block->count);
    struct arena scratch = {0};
    linear->block = block;
    linear->fresh_solves = NEW(&scratch, long, batches);
    if (!linear->fresh_solves) {
        return FAIL_MEMORY(error);
    }
    memset(linear->fresh_solves, -1, (size_t)batches * sizeof *linear->fresh_solves);
    const bool ok = parallel_for(&linear->team, batches, solve_batch, linear, error) ||
                    error->code == ERROR_INTERRUPTED;
    for (int index = 0; index < batches; index++) {
        if (linear->fresh_solves[index] < 0) {
            block->count = index * LANES;
            break;
        }
        block->fresh_solves += linear->fresh_solves[index];
    }
    arena_release(&scratch);
    return ok;
}

static bool read_nominal(struct arena *arena, const struct solver *solver, struct study *study) {
    const int signals = study->signals.count;
    double *y = NEW(arena, double, (long)study->axis.solved *signals);
    study->nominal = NEW(arena, double, study_rows(study));
    if (!y || !study->nominal) {
        return false;
    }
    for (int i = 0; i < study->axis.solved * signals; i++) {
        y[i] =
            output_read(&study->signals.items[i % signals], solver->nominal[i], solver->nominal[i]);
        if (i % signals < study->output_count) {
            study->nominal[i / signals * study->output_count + i % signals] = y[i];
        }
    }
    for (int s = 0; s < study->spec_count; s++) {
        study->nominal[study_cells(study) + s] = measure(study, &study->specs[s], y, 1);
    }
    return true;
}

bool linear_evaluator(struct arena *arena, const struct solver *solver, struct study *study,
                      const struct team *team, atomic_long *progress, struct evaluator *evaluator) {
    struct linear *linear = NEW(arena, struct linear, 1);
    struct worker *workers = NEW(arena, struct worker, team->jobs);
    if (!linear || !workers) {
        return false;
    }
    *linear = (struct linear){solver, study, *team, progress, .workers = workers};
    linear->team.jobs = (int)fmin(team->jobs, fmax(1, workspace_bytes / batch_bytes(solver)));
    for (int number = 0; number < linear->team.jobs; number++) {
        workers[number].arena = arena_nest(arena);
    }
    *evaluator = (struct evaluator){solve_block, linear, LANES, linear->team.jobs, false};
    return read_nominal(arena, solver, study) && !arena->failed;
}
