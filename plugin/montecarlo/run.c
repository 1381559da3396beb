#include "montecarlo/run.h"

#include <string.h>

#include "montecarlo/batch.h"
#include "montecarlo/sampler.h"

/* Samples go in rounds: threads solve batches, then tally cells (one output at one point).
 * A round's readings should stay in cache, and still give every thread several batches. */
enum { ROUND_NUMBERS = 1 << 18, LONGEST_ROUND = 1 << 14, CELLS_PER_TASK = 8 };

/* For all threads together. A huge circuit runs on fewer of them instead. */
static const double workspace_bytes = 4e9;

struct worker {
    struct batch batch;
    struct lanes *parts;
};

struct run {
    const struct run_request *request;
    const struct team *team;
    int cells;
    int round_length;
    struct sample_block block;
    double *parts; /* NULL without a sink */
    double *readings;
    long *fresh_solves; /* of each batch of the round; -1 until it is finished */
    struct tally *tallies;
    struct worker *workers;
};

static void take_readings(const struct solver *solver, const struct batch *batch, int point,
                          double *readings, long stride) {
    for (int k = 0; k < solver->request.output_count; k++) {
        const struct output *output = &solver->request.outputs[k];
        const long cell = (long)point * solver->request.output_count + k;
        struct lanes *reading = (struct lanes *)&readings[cell * stride];
        if (output->reading == READ_MAGNITUDE) {
            solver->request.kernels->magnitude(&batch->responses[k], reading);
        } else if (output->reading == READ_REAL) {
            *reading = batch->responses[k].re;
        } else {
            for (int lane = 0; lane < LANES; lane++) {
                reading->at[lane] = output_read(output, lane_get(&batch->responses[k], lane),
                                                solver->nominal[cell]);
            }
        }
    }
}

static bool solve_batch(void *context, int index, int number, struct error *error) {
    const struct run *run = context;
    const struct solver *solver = run->request->solver;
    const struct variation *variation = solver->request.variation;
    struct worker *worker = &run->workers[number];
    const int offset = index * LANES;
    const long first = run->block.first + offset;
    const int count = run->block.count - offset < LANES ? run->block.count - offset : LANES;

    draw_batch(variation, run->request->seed, first / LANES, worker->parts);
    batch_load(&worker->batch, worker->parts);
    worker->batch.fresh_solves = 0;
    for (int point = 0; point < solver->condensed.sweep.count; point++) {
        if (!team_continues(run->team, error) ||
            !batch_solve(&worker->batch, point, count, first + 1, error)) {
            return false;
        }
        take_readings(solver, &worker->batch, point, run->readings + offset, run->block.stride);
    }
    for (int p = 0; run->parts && p < variation->count; p++) {
        memcpy(&run->parts[p * run->block.stride + offset], &worker->parts[p],
               sizeof(struct lanes));
    }
    run->fresh_solves[index] = worker->batch.fresh_solves;
    if (run->request->progress) {
        atomic_fetch_add_explicit(run->request->progress, count, memory_order_relaxed);
    }
    return true;
}

static double nominal_reading(const struct solver *solver, int cell) {
    const struct output *output = &solver->request.outputs[cell % solver->request.output_count];
    return output_read(output, solver->nominal[cell], solver->nominal[cell]);
}

/* For signed data, the size of the first few samples. */
static double knee_for(const struct output *output, const double *readings, int count) {
    double knee = 0;
    for (int i = 0; output->reading != READ_MAGNITUDE && i < count && i < LANES; i++) {
        knee = fmax(knee, fabs(readings[i]));
    }
    return knee;
}

static bool tally_cells(void *context, int index, int number, struct error *error) {
    (void)number;
    (void)error;
    const struct run *run = context;
    const struct solver_request *request = &run->request->solver->request;
    for (int cell = index * CELLS_PER_TASK; cell < run->cells && cell / CELLS_PER_TASK == index;
         cell++) {
        const double *readings = &run->readings[cell * run->block.stride];
        if (run->block.first == 0) {
            run->tallies[cell].knee = knee_for(&request->outputs[cell % request->output_count],
                                               readings, run->block.count);
        }
        tally_add(&run->tallies[cell], readings, run->block.count);
    }
    return true;
}

/* Solves the block's samples. If the team is stopped, the block shrinks to what was finished. */
static bool solve_round(struct run *run, struct run_result *result, struct error *error) {
    const int batches = (int)batches_for(run->block.count);
    memset(run->fresh_solves, -1, (size_t)batches * sizeof *run->fresh_solves);
    if (!parallel_for(run->team, batches, solve_batch, run, error) &&
        error->code != ERROR_INTERRUPTED) {
        return false;
    }
    for (int index = 0; index < batches; index++) {
        if (run->fresh_solves[index] < 0) {
            run->block.count = index * LANES;
            break;
        }
        result->fresh_solves += run->fresh_solves[index];
    }
    return true;
}

static bool run_rounds(struct run *run, struct run_result *result, struct error *error) {
    const struct run_request *request = run->request;
    const struct team unstoppable = {.jobs = run->team->jobs};
    const int tally_tasks = (run->cells + CELLS_PER_TASK - 1) / CELLS_PER_TASK;
    do {
        const long left = request->runs - result->runs;
        run->block.first = result->runs;
        run->block.count = left < run->round_length ? (int)left : run->round_length;
        if (!solve_round(run, result, error) ||
            !parallel_for(&unstoppable, tally_tasks, tally_cells, run, error) ||
            (request->sink && !request->sink(request->context, &run->block, error))) {
            return false;
        }
        result->runs += run->block.count;
    } while (run->block.count == run->round_length && result->runs < request->runs);
    return result->runs > 0 ||
           FAIL(error, ERROR_INTERRUPTED, "interrupted before any run was finished");
}

static int choose_round_length(const struct run *run, int rows) {
    long length = ROUND_NUMBERS / rows;
    length = length < LONGEST_ROUND ? length : LONGEST_ROUND;
    length = length > 4L * LANES * run->team->jobs ? length : 4L * LANES * run->team->jobs;
    length = length < run->request->runs ? length : run->request->runs;
    return (int)((length + TALLY_CHUNK - 1) / TALLY_CHUNK * TALLY_CHUNK);
}

static bool lay_out(struct arena *scratch, struct run *run) {
    const struct solver *solver = run->request->solver;
    const int parts = solver->request.variation->count;
    run->cells = solver->condensed.sweep.count * solver->request.output_count;
    run->round_length = choose_round_length(run, run->cells + (run->request->sink ? parts : 0));
    /* Rows a power of two apart would fight for the same cache lines. */
    const long stride = run->round_length + LANES;
    run->readings = NEW(scratch, double, stride * run->cells);
    run->parts = run->request->sink ? NEW(scratch, double, stride *parts) : NULL;
    run->block =
        (struct sample_block){.stride = stride, .parts = run->parts, .readings = run->readings};
    run->fresh_solves = NEW(scratch, long, batches_for(run->round_length));
    run->tallies = NEW(scratch, struct tally, run->cells);
    run->workers = NEW(scratch, struct worker, run->team->jobs);
    for (int number = 0;
         !scratch->failed && number < run->team->jobs && number < batches_for(run->request->runs);
         number++) {
        run->workers[number].parts = NEW(scratch, struct lanes, parts);
        batch_init(scratch, solver, &solver->strategy, &run->workers[number].batch);
    }
    return !scratch->failed;
}

bool run_monte_carlo(struct arena *arena, const struct run_request *request,
                     const struct team *team, struct run_result *result, struct error *error) {
    struct arena scratch = {0};
    struct team affordable = *team;
    affordable.jobs =
        (int)fmin(team->jobs, fmax(1, workspace_bytes / batch_bytes(request->solver)));
    struct run run = {.request = request, .team = &affordable};
    const bool has_room = lay_out(&scratch, &run);
    *result = (struct run_result){.summaries = NEW(arena, struct summary, run.cells)};
    const bool ok =
        has_room && !arena->failed ? run_rounds(&run, result, error) : FAIL_MEMORY(error);
    for (int cell = 0; ok && cell < run.cells; cell++) {
        result->summaries[cell] =
            summarize(&run.tallies[cell], nominal_reading(request->solver, cell));
    }
    arena_release(&scratch);
    return ok;
}
