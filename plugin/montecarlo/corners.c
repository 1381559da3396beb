#include "montecarlo/corners.h"

/* Differences below this share of an answer's whole swing are the simulator's noise. */
static const double noise_share = 1e-3;

struct search {
    const struct study *study;
    const struct evaluator *evaluator;
    struct sample_block block;
    int sources;
    long runs;
    struct error *error;
};

double part_at_corner(const struct part *part, const int *levels) {
    return part->nominal + (part->own.width != 0 ? part->own.width * levels[part->own.source] : 0) +
           (part->lot.width != 0 ? part->lot.width * levels[part->lot.source] : 0);
}

/* The level of neighbour 1 or 2 of a source. */
static int other_level(int level, int step) {
    return (level + 1 + step) % 3 - 1;
}

/* Sample 0 is the point itself; samples 2s + 1 and 2s + 2 have source s at its other levels. */
static bool solve_around(struct search *search, int *levels) {
    const struct variation *variation = &search->study->variation;
    struct sample_block *block = &search->block;
    const int count = 2 * search->sources + 1;
    for (int i = 0; i < block->stride; i++) {
        int unused = 0;
        int *moved = i > 0 && i < count ? &levels[(i - 1) / 2] : &unused;
        const int level = *moved;
        *moved = other_level(level, 2 - i % 2);
        for (int p = 0; p < variation->count; p++) {
            block->parts[p * block->stride + i] = part_at_corner(&variation->parts[p], levels);
        }
        *moved = level;
    }
    block->count = count;
    search->runs += count;
    return search->evaluator->solve(search->evaluator->context, block, search->error) &&
           (block->count == count || FAIL(search->error, ERROR_INTERRUPTED, "interrupted"));
}

static const double *readings_of(const struct search *search, int answer) {
    return &search->block.readings[answer_row(search->study, answer) * search->block.stride];
}

static void note_bends(const struct search *search, int answer, const int *levels, double noise,
                       struct extremes *extremes) {
    const double *y = readings_of(search, answer);
    extremes->unmeasured += isnan(y[0]) != 0;
    for (int s = 0; s < search->sources; s++) {
        double at[3];
        for (int step = 0; step < 3; step++) {
            at[other_level(levels[s], step) + 1] = y[step ? 2 * s + step : 0];
        }
        extremes->unmeasured += (isnan(y[2 * s + 1]) != 0) + (isnan(y[2 * s + 2]) != 0);
        extremes->is_not_monotonic[s] |=
            at[1] > fmax(at[0], at[2]) + noise || at[1] < fmin(at[0], at[2]) - noise;
    }
}

static bool climb(struct search *search, int answer, int side, double noise,
                  struct extremes *extremes) {
    struct corner *corner = &extremes->corners[side];
    const double *y = readings_of(search, answer);
    const double sign = side ? 1 : -1;
    for (int moves = 0, best = 1; best > 0 && moves <= 2 * search->sources; moves++) {
        if (!solve_around(search, corner->levels)) {
            return false;
        }
        note_bends(search, answer, corner->levels, noise, extremes);
        best = 0;
        for (int i = 1; i <= 2 * search->sources; i++) {
            const bool is_worse = sign * (y[i] - y[best]) > (best ? 0 : noise);
            best = is_worse || (isnan(y[best]) && !isnan(y[i])) ? i : best;
        }
        corner->value = y[best];
        if (best > 0) {
            int *level = &corner->levels[(best - 1) / 2];
            *level = other_level(*level, 2 - best % 2);
            extremes->is_not_monotonic[(best - 1) / 2] |= !isnan(y[0]);
        }
    }
    return true;
}

/* From the runs around the nominal point. Gives the noise level. */
static double aim(struct arena *arena, const struct search *search, int answer, const int *middle,
                  struct extremes *extremes) {
    const double *y = readings_of(search, answer);
    double swing = 0;
    *extremes = (struct extremes){
        {{0, NEW(arena, int, search->sources)}, {0, NEW(arena, int, search->sources)}},
        .is_not_monotonic = NEW(arena, bool, search->sources)};
    for (int s = 0; !arena->failed && s < search->sources; s++) {
        const double up = y[2 * s + 1];
        const double down = y[2 * s + 2];
        extremes->corners[1].levels[s] = up == down && up == y[0] ? 0 : up < down ? -1 : 1;
        extremes->corners[0].levels[s] = -extremes->corners[1].levels[s];
        swing += fmax(0, fmax(fabs(up - y[0]), fabs(down - y[0])));
    }
    const double noise = noise_share * swing + 1e-12 * fabs(y[0]);
    if (!arena->failed) {
        note_bends(search, answer, middle, noise, extremes);
    }
    return noise;
}

bool corners_find(struct arena *arena, const struct study *study, const struct evaluator *evaluator,
                  struct extremes *extremes, long *runs, struct error *error) {
    struct search search = {study, evaluator, .sources = study->variation.sources.count,
                            .error = error};
    if (search.sources > MOST_CORNER_SOURCES) {
        return FAIL(error, ERROR_USAGE, "it takes up to %d parts, not %d; :lot makes one of many",
                    MOST_CORNER_SOURCES, search.sources);
    }
    int *middle = NEW(arena, int, search.sources);
    double *noises = NEW(arena, double, study_answers(study));
    if (!middle || !noises ||
        !block_init(arena, study, evaluator, 2 * search.sources + 1, true, &search.block)) {
        return FAIL_MEMORY(error);
    }
    search.block.is_given = true;
    bool ok = solve_around(&search, middle);
    for (int answer = 0; ok && answer < study_answers(study); answer++) {
        noises[answer] = aim(arena, &search, answer, middle, &extremes[answer]);
        ok = !arena->failed || FAIL_MEMORY(error);
    }
    for (int k = 0; ok && k < 2 * study_answers(study); k++) {
        ok = climb(&search, k / 2, k % 2, noises[k / 2], &extremes[k / 2]);
    }
    *runs = search.runs;
    return ok;
}
