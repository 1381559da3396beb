#include "montecarlo/ledger.h"

#include "montecarlo/normal.h"

enum { ROWS_PER_TASK = 8 };

struct entry {
    const struct ledger *ledger;
    const struct sample_block *block;
};

bool ledger_open(struct arena *arena, const struct study *study, struct ledger *ledger) {
    *ledger = (struct ledger){
        study,
        .failures = {NEW(arena, struct failure, MOST_FAILURES_LISTED), 0, MOST_FAILURES_LISTED},
        .tallies = NEW(arena, struct tally, study_rows(study)),
        .specs = NEW(arena, struct spec_result, study->spec_count)};
    return ranking_init(arena, study, &ledger->ranking);
}

/* For signed data the knee is the size of the first few samples. */
static void add_values(struct tally *tally, bool is_magnitude, const double *values, int count) {
    for (int i = 0; tally->count == 0 && !is_magnitude && i < count && i < LANES; i++) {
        tally->knee = fmax(tally->knee, fabs(values[i]));
    }
    tally_add(tally, values, count);
}

static void add_row(const struct ledger *ledger, const struct sample_block *block, int row) {
    const struct study *study = ledger->study;
    const double *readings = &block->readings[row * block->stride];
    const bool is_cell = row < study_cells(study);
    const bool is_magnitude =
        is_cell && study->signals.items[row % study->output_count].reading == READ_MAGNITUDE;
    if (is_cell && !block->fates) {
        add_values(&ledger->tallies[row], is_magnitude, readings, block->count);
        return;
    }
    for (int first = 0; first < block->count; first += TALLY_CHUNK) {
        double present[TALLY_CHUNK];
        int count = 0;
        for (int i = first; i < block->count && i < first + TALLY_CHUNK; i++) {
            present[count] = readings[i];
            count += !isnan(readings[i]);
        }
        add_values(&ledger->tallies[row], is_magnitude, present, count);
    }
}

static bool add_rows(void *context, int index, int worker, struct error *error) {
    (void)worker, (void)error;
    const struct entry *entry = context;
    for (int row = index * ROWS_PER_TASK;
         row < study_rows(entry->ledger->study) && row / ROWS_PER_TASK == index; row++) {
        add_row(entry->ledger, entry->block, row);
    }
    return true;
}

static void judge_sample(struct ledger *ledger, const struct sample_block *block, int i) {
    const struct study *study = ledger->study;
    if (block->fates && block->fates[i] != SOLVED) {
        if (ledger->failed++ < MOST_FAILURES_LISTED) {
            ledger->failures.items[ledger->failures.count++] =
                (struct failure){block->first + i, block->fates[i]};
        }
        return;
    }
    bool passes = true;
    for (int s = 0; s < study->spec_count; s++) {
        const struct spec *spec = &study->specs[s];
        const double value = block->readings[(study_cells(study) + s) * block->stride + i];
        ledger->specs[s].below += value < spec->least;
        ledger->specs[s].above += value > spec->most;
        ledger->specs[s].missing += isnan(value) != 0;
        passes &= spec_passes(spec, value) || (isinf(spec->least) && isinf(spec->most));
    }
    ledger->passed += passes;
}

void ledger_add(struct ledger *ledger, const struct sample_block *block, int jobs) {
    struct error unused;
    parallel_for(&(struct team){.jobs = jobs},
                 (study_rows(ledger->study) + ROWS_PER_TASK - 1) / ROWS_PER_TASK, add_rows,
                 &(struct entry){ledger, block}, &unused);
    for (int i = 0; i < block->count; i++) {
        judge_sample(ledger, block, i);
    }
    ranking_add(&ledger->ranking, block);
    ledger->runs += block->count;
    ledger->fresh_solves += block->fresh_solves;
}

bool ledger_close(struct arena *arena, struct ledger *ledger) {
    const struct study *study = ledger->study;
    ledger->summaries = NEW(arena, struct summary, study_rows(study));
    for (int row = 0; ledger->summaries && row < study_rows(study); row++) {
        ledger->summaries[row] = summarize(&ledger->tallies[row], study->nominal[row]);
    }
    for (int s = 0; ledger->summaries && s < study->spec_count; s++) {
        const double *value = ledger->summaries[study_cells(study) + s].value;
        const double room =
            fmin(value[MEAN] - study->specs[s].least, study->specs[s].most - value[MEAN]);
        ledger->specs[s].cpk = isfinite(room) ? room / (3 * value[DEVIATION]) : (double)NAN;
        ledger->specs[s].shares = ranking_shares(arena, &ledger->ranking, s);
    }
    return !arena->failed;
}

struct interval yield_interval(const struct ledger *ledger, double confidence) {
    const double z = -normal_quantile((1 - confidence) / 2);
    const double runs = (double)ledger->runs;
    const double passed = (double)ledger->passed;
    const double centre = (passed + z * z / 2) / (runs + z * z);
    const double reach = z * sqrt(passed * (runs - passed) / runs + z * z / 4) / (runs + z * z);
    return (struct interval){ledger->passed == 0 ? 0 : centre - reach,
                             ledger->passed == ledger->runs ? 1 : centre + reach};
}

bool ledger_varies(const struct ledger *ledger) {
    for (int row = 0; row < study_rows(ledger->study); row++) {
        const struct tally *tally = &ledger->tallies[row];
        if (tally->max - tally->min > 1e-13 * fabs(tally->mean)) {
            return true;
        }
    }
    return false;
}
