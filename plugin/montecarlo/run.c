#include "montecarlo/run.h"

/* A block's readings should stay in cache, and still give every job several tasks. */
enum { BLOCK_NUMBERS = 1 << 18, LONGEST_BLOCK = 1 << 14, TASKS_PER_JOB = 4 };

struct sample_range shard_range(long runs, int grain, long number, long count) {
    const long grains = (runs + grain - 1) / grain;
    const long end = grains * number / count * grain;
    return (struct sample_range){grains * (number - 1) / count * grain, end < runs ? end : runs};
}

static int block_length(const struct run_request *request) {
    const struct evaluator *evaluator = request->evaluator;
    const bool has_parts = request->sink || evaluator->can_fail;
    const double rows =
        study_rows(request->study) + (has_parts ? request->study->variation.count : 0);
    const double fitting = fmin(BLOCK_NUMBERS / rows, evaluator->can_fail ? 0 : LONGEST_BLOCK);
    const double length = fmin(fmax(fitting, TASKS_PER_JOB * evaluator->grain * evaluator->jobs),
                               (double)(request->range.end - request->range.first + 1));
    return (int)ceil(length / TALLY_CHUNK) * TALLY_CHUNK;
}

/* Each look takes its share of the risk, so that looking often does not add to it. */
static bool is_settled(const struct run_request *request, const struct ledger *ledger) {
    const struct study *study = request->study;
    const double looks = fmax(1, ceil(log2((double)study->draws.runs / TALLY_CHUNK)));
    const struct interval yield = yield_interval(ledger, 1 - (1 - study->confidence) / looks);
    return (request->margin > 0 && yield.high - yield.low <= 2 * request->margin) ||
           (study->required_yield > 0 &&
            (yield.low >= study->required_yield || yield.high < study->required_yield));
}

static bool run_blocks(const struct run_request *request, struct sample_block *block, int length,
                       struct ledger *ledger, enum ending *ending, struct error *error) {
    const struct evaluator *evaluator = request->evaluator;
    long look = request->stops_early ? TALLY_CHUNK : request->range.end;
    *ending = FINISHED;
    for (long next = request->range.first; next < request->range.end && *ending == FINISHED;) {
        const int wanted =
            (int)fmin(length, fmin((double)request->range.end, (double)look) - (double)next);
        block->first = next;
        block->count = wanted;
        block->fresh_solves = 0;
        if (!evaluator->solve(evaluator->context, block, error)) {
            return false;
        }
        ledger_add(ledger, block, evaluator->jobs);
        if (request->sink && !request->sink(request->context, block, error)) {
            return false;
        }
        next += block->count;
        *ending = block->count < wanted ? INTERRUPTED : FINISHED;
        if (next == look && next < request->range.end) {
            *ending = is_settled(request, ledger) ? SETTLED_EARLY : FINISHED;
            look *= 2;
        }
    }
    return ledger->runs > 0 || *ending == FINISHED ||
           FAIL(error, ERROR_INTERRUPTED, "interrupted before any run was finished");
}

bool run_monte_carlo(struct arena *arena, const struct run_request *request, struct ledger *ledger,
                     enum ending *ending, struct error *error) {
    const int length = block_length(request);
    struct arena scratch = {0};
    struct sample_block block;
    const bool ok = ((ledger_open(arena, request->study, ledger) &&
                      block_init(&scratch, request->study, request->evaluator, length,
                                 request->sink, &block)) ||
                     FAIL_MEMORY(error)) &&
                    run_blocks(request, &block, length, ledger, ending, error) &&
                    (ledger_close(arena, ledger) || FAIL_MEMORY(error));
    arena_release(&scratch);
    return ok;
}
