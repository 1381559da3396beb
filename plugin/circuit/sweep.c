#include "circuit/sweep.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"

enum { LONGEST_NUMBER = 60 };

static const double same_frequency = 1e-9;

const char *const analysis_names[] = {"op", "ac", "dc", "tran"};

static bool parse_spacing(const char *word, enum spacing *spacing, struct error *error) {
    static const char *const names[] = {[DECADES] = "dec", [OCTAVES] = "oct", [EVEN] = "lin"};
    for (*spacing = DECADES; *spacing <= EVEN; ++*spacing) {
        if (strcasecmp(word, names[*spacing]) == 0) {
            return true;
        }
    }
    return FAIL(error, ERROR_USAGE, "ac: '%s' should be dec, oct or lin", word);
}

static bool parse_frequency(const char *word, double *hertz, struct error *error) {
    if (!number_parse(word, "hz", hertz) || *hertz < 0) {
        return FAIL(error, ERROR_USAGE, "ac: '%s' is not a frequency", word);
    }
    return true;
}

static bool parse_ac(const char *const *words, int count, struct analysis *analysis,
                     struct error *error) {
    *analysis = (struct analysis){AC, .is_ac = true, .word_count = 5, .words = words};
    if (count < analysis->word_count) {
        return FAIL(error, ERROR_USAGE, "ac needs four words, as in 'ac dec 50 100 1meg'");
    }
    if (!parse_spacing(words[1], &analysis->spacing, error)) {
        return false;
    }
    if (!number_parse_count(words[2], 1, MAX_SWEEP_POINTS, &analysis->steps)) {
        return FAIL(error, ERROR_USAGE, "ac: '%s' should be a number of points from 1 to %d",
                    words[2], MAX_SWEEP_POINTS);
    }
    if (!parse_frequency(words[3], &analysis->start, error) ||
        !parse_frequency(words[4], &analysis->stop, error)) {
        return false;
    }
    if (analysis->stop < analysis->start) {
        return FAIL(error, ERROR_USAGE,
                    "ac: the stop frequency %s (%g Hz) is below the start %s (%g Hz); "
                    "note that m is milli and meg is mega",
                    words[4], analysis->stop, words[3], analysis->start);
    }
    if (analysis->spacing != EVEN && analysis->start == 0) {
        return FAIL(error, ERROR_USAGE, "ac: a %s sweep cannot start at 0 Hz", words[1]);
    }
    return true;
}

/* How many of the words, up to `most`, are numbers. */
static int count_numbers(const char *const *words, int count, int most, double *numbers) {
    int found = 0;
    while (found < count && found < most && strlen(words[found]) < LONGEST_NUMBER &&
           number_parse_any(words[found], &numbers[found])) {
        found++;
    }
    return found;
}

static bool parse_tran(const char *const *words, int count, struct analysis *analysis,
                       struct error *error) {
    double times[4] = {0};
    int used = 1 + count_numbers(words + 1, count - 1, 4, times);
    if (!(times[0] > 0 && times[1] > times[2] && times[2] >= 0 && times[3] >= 0)) {
        return FAIL(error, ERROR_USAGE, "tran needs a step and a later stop, as in 'tran 1u 1m'");
    }
    used += used < count && strcasecmp(words[used], "uic") == 0;
    *analysis = (struct analysis){
        TRAN,          .start = times[2], .stop = times[1], .step = times[0], .word_count = used,
        .words = words};
    return true;
}

static bool parse_dc(const char *const *words, int count, struct analysis *analysis,
                     struct error *error) {
    double points = 1;
    double range[3];
    *analysis = (struct analysis){DC, .word_count = 1, .words = words};
    for (int *used = &analysis->word_count;
         *used < MOST_ANALYSIS_WORDS &&
         count_numbers(words + *used + 1, count - *used - 1, 3, range) == 3;
         *used += 4) {
        const double steps = (range[1] - range[0]) / range[2];
        if (!(steps >= 0 && isfinite(steps))) {
            return FAIL(error, ERROR_USAGE, "dc: steps of %s do not lead from %s to %s",
                        words[*used + 3], words[*used + 1], words[*used + 2]);
        }
        points *= steps + 1;
    }
    if (points > MAX_SWEEP_POINTS) {
        return FAIL(error, ERROR_USAGE, "dc: the sweep has more than %d points", MAX_SWEEP_POINTS);
    }
    return analysis->word_count > 1 ||
           FAIL(error, ERROR_USAGE, "dc needs a source and three numbers, as in 'dc v1 0 5 0.1'");
}

bool analysis_parse(const char *const *words, int count, struct analysis *analysis,
                    struct error *error) {
    if (count == 0) {
        return FAIL(error, ERROR_USAGE, "the analysis is missing: 'op' or 'ac dec 50 100 1meg'");
    }
    if (strcasecmp(words[0], "op") == 0) {
        *analysis = (struct analysis){.word_count = 1, .words = words};
        return true;
    }
    if (strcasecmp(words[0], "ac") == 0) {
        return parse_ac(words, count, analysis, error);
    }
    if (strcasecmp(words[0], "tran") == 0) {
        return parse_tran(words, count, analysis, error);
    }
    if (strcasecmp(words[0], "dc") == 0) {
        return parse_dc(words, count, analysis, error);
    }
    return FAIL(error, ERROR_USAGE, "'%s' is not an analysis: begin with op, ac, dc or tran%s",
                words[0], strchr(words[0], ' ') ? ", and quote each word by itself" : "");
}

/* The ratio or the difference between neighbours; NAN if a decade sweep has no whole step. */
static double sweep_step(const struct analysis *analysis, struct sweep_rules rules) {
    const double steps = (double)analysis->steps;
    if (analysis->spacing == EVEN) {
        return steps > 2 ? (analysis->stop - analysis->start) / (steps - 1) : 0;
    }
    if (analysis->spacing == OCTAVES) {
        return exp(log(2.0) / steps);
    }
    if (rules.has_short_sweeps && analysis->stop / 10 < analysis->start) {
        return analysis->stop == analysis->start ? 0 : exp(log(10.0) / steps);
    }
    const double span = analysis->stop / analysis->start;
    const double whole_steps = floor(log10(span) * steps);
    return whole_steps >= 1 ? exp(log(span) / whole_steps) : (double)NAN;
}

/* Counts the points up to just past the limit, and writes them unless hertz is NULL. */
static int walk(const struct analysis *analysis, struct sweep_rules rules, double *hertz) {
    const double step = sweep_step(analysis, rules);
    const bool even = analysis->spacing == EVEN;
    const double last = analysis->stop + (even ? step : step * analysis->stop) * rules.reltol;
    int count = 0;
    double at = analysis->start;
    while (at <= last && count <= MAX_SWEEP_POINTS) {
        if (hertz) {
            hertz[count] = at;
        }
        count++;
        if (step == 0) {
            break;
        }
        at = even ? at + step : at * step;
    }
    return count;
}

bool analysis_sweep(struct arena *arena, const struct analysis *analysis, struct sweep_rules rules,
                    struct sweep *sweep, struct error *error) {
    const int count = analysis->is_ac ? walk(analysis, rules, NULL) : 1;
    if (count == 0) {
        return FAIL(error, ERROR_USAGE,
                    "ac: the sweep is shorter than one step; use more points, or 'ac lin 1 F F'");
    }
    if (count > MAX_SWEEP_POINTS) {
        return FAIL(error, ERROR_USAGE, "ac: the sweep has more than %d points", MAX_SWEEP_POINTS);
    }
    *sweep = (struct sweep){analysis->is_ac, analysis->is_ac && analysis->spacing != EVEN, count,
                            NEW(arena, double, count + 1)};
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    if (analysis->is_ac) {
        walk(analysis, rules, sweep->hertz);
    }
    return true;
}

bool sweep_include(struct sweep *sweep, double hertz, int *point, struct error *error) {
    for (*point = 0; *point < sweep->count; ++*point) {
        if (fabs(sweep->hertz[*point] - hertz) <= same_frequency * hertz) {
            return true;
        }
    }
    if (hertz < sweep->hertz[0] || hertz > sweep->hertz[sweep->count - 1]) {
        return FAIL(error, ERROR_USAGE, "at=%g is outside the sweep, which runs from %g to %g Hz",
                    hertz, sweep->hertz[0], sweep->hertz[sweep->count - 1]);
    }
    sweep->hertz[sweep->count++] = hertz;
    return true;
}
