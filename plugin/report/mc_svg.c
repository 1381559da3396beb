/* Envelopes of the outputs, and then a row for each spec: its histogram and its ranking. */
#include <string.h>

#include "report/chart.h"
#include "report/mc.h"

enum {
    WIDTH = 860,
    LEFT = 70,
    RIGHT = 30,
    TOP = 60,
    ENVELOPE_ROW = 300,
    HISTOGRAM_ROW = 190,
    GAP = 60
};
enum {
    HISTOGRAM_WIDTH = 440,
    RANKING_LEFT = 630,
    BARS = 40,
    RANKED = 6,
    MOST_ENVELOPES = 8,
    MOST_HISTOGRAMS = 24
};

static const char light[] = "#c9dcf0";
static const char medium[] = "#7fabd8";
static const char dark[] = "#14406e";
static const char red[] = "#c8372d";

struct picture {
    struct arena *arena;
    struct xml *svg;
    const struct mc_report *report;
};

static const char *unit_of(const struct output *output) {
    return strcmp(output->quantity, "voltage") == 0   ? "V"
           : strcmp(output->quantity, "current") == 0 ? "A"
           : output->reading == READ_DECIBELS         ? " dB"
                                                      : " rad";
}

/* A nested dc sweep starts over, and so does its curve. */
static int end_of_pass(const struct axis *axis, int first) {
    int end = first + 1;
    while (end < axis->count &&
           (axis->values[end] - axis->values[end - 1]) * (axis->values[1] - axis->values[0]) > 0) {
        end++;
    }
    return end;
}

/* The area between two statistics, or the curve of one. */
static void draw_band(const struct picture *picture, const struct chart *chart, int output,
                      enum statistic low, enum statistic high, const char *colour) {
    const struct axis *axis = &picture->report->study->axis;
    struct path path;
    path_begin(&path);
    for (int first = 0, end = 0; first < axis->count; first = end) {
        end = end_of_pass(axis, first);
        for (int i = first; i < (low == high ? end : 2 * end - first); i++) {
            const int point = i < end ? i : 2 * end - 1 - i;
            path_add(
                &path, i == first ? 'M' : 'L', chart_x(chart, axis->values[point]),
                chart_y(chart,
                        mc_summary(picture->report, point, output)->value[i < end ? low : high]));
        }
    }
    path_draw(picture->svg, &path, low == high ? "none" : colour, colour);
}

/* The limit on this side that the spec puts on the output's curve; infinite if there is none. */
static double limit_on(const struct study *study, const struct spec *spec, int output, int side) {
    const bool applies =
        (spec->measure == VALUE_AT || spec->measure == (side ? HIGHEST : LOWEST)) &&
        strcmp(study->signals.items[spec->signal].label, study->signals.items[output].label) == 0;
    return !applies ? HUGE_VAL : side ? spec->most : spec->least;
}

static void draw_limit(const struct picture *picture, const struct chart *chart,
                       const struct spec *spec, double level, int side) {
    const struct axis *axis = &picture->report->study->axis;
    const double at = chart_x(chart, isnan(spec->at) ? axis->values[axis->count - 1] : spec->at);
    const double from = spec->measure == VALUE_AT ? at - 7
                        : isnan(spec->from)       ? chart->box.x
                                                  : chart_x(chart, spec->from);
    const double to = spec->measure == VALUE_AT ? at + 7
                      : isnan(spec->to)         ? chart->box.x + chart->box.width
                                                : chart_x(chart, spec->to);
    const double y = chart_y(chart, level);
    svg_box(picture->svg, (struct box){from, side ? y - 2.5 : y, fmax(to - from, 1), 2.5}, red,
            "none");
    svg_label(picture->svg, (from + to) / 2, side ? y - 6 : y + 15, "middle", spec->name);
}

static void draw_envelope(const struct picture *picture, int output, double top) {
    const struct study *study = picture->report->study;
    const struct output *signal = &study->signals.items[output];
    struct chart chart = {picture->svg,
                          {LEFT, top, WIDTH - LEFT - RIGHT, ENVELOPE_ROW - GAP},
                          span_empty(study->axis.is_logarithmic),
                          span_empty(false)};
    for (int point = 0; point < study->axis.count; point++) {
        span_include(&chart.x, study->axis.values[point]);
        for (enum statistic s = NOMINAL; s <= MAXIMUM; s++) {
            span_include(&chart.y, s == DEVIATION
                                       ? HUGE_VAL
                                       : mc_summary(picture->report, point, output)->value[s]);
        }
    }
    chart.y.is_logarithmic =
        signal->reading == READ_MAGNITUDE && chart.y.low > 0 && chart.y.high > 100 * chart.y.low;
    for (int k = 0; k < 2 * study->spec_count; k++) {
        span_include(&chart.y, limit_on(study, &study->specs[k / 2], output, k % 2));
    }
    span_pad(&chart.x, 0);
    span_pad(&chart.y, 0.08);
    chart_draw_axes(&chart,
                    arena_format(picture->arena,
                                 "%s: nominal, 5th to 95th percentile, and extremes",
                                 signal->label),
                    axis_unit(&study->axis), unit_of(signal));
    draw_band(picture, &chart, output, MINIMUM, MAXIMUM, light);
    draw_band(picture, &chart, output, P5, P95, medium);
    draw_band(picture, &chart, output, NOMINAL, NOMINAL, dark);
    for (int k = 0; k < 2 * study->spec_count; k++) {
        const double level = limit_on(study, &study->specs[k / 2], output, k % 2);
        if (isfinite(level)) {
            draw_limit(picture, &chart, &study->specs[k / 2], level, k % 2);
        }
    }
}

static void draw_bars(const struct picture *picture, const struct chart *chart,
                      const struct tally *tally, const struct spec *spec) {
    const int bars = (int)fmin(BARS, 4 + sqrt((double)tally->count));
    const double width = (tally->max - tally->min) / bars;
    double counts[BARS];
    double most = 1;
    for (int b = 0; b < bars; b++) {
        counts[b] = (b + 1 < bars && width > 0 ? tally_below(tally, tally->min + (b + 1) * width)
                                               : (double)tally->count) -
                    (b > 0 && width > 0 ? tally_below(tally, tally->min + b * width) : 0);
        most = fmax(most, counts[b]);
    }
    for (int b = 0; tally->count > 0 && b < bars; b++) {
        const double left = chart_x(chart, tally->min + b * width);
        const double height = 0.92 * chart->box.height * fmax(counts[b], 0) / most;
        const struct box bar = {
            left, chart->box.y + chart->box.height - height,
            fmax(chart_x(chart, tally->min + (b + 1) * width) - left - 0.5, 0.7), height};
        svg_box(picture->svg, bar,
                !spec || spec_passes(spec, tally->min + (b + 0.5) * width) ? medium : red, "none");
    }
}

static void draw_histogram(const struct picture *picture, int answer, double top) {
    const struct study *study = picture->report->study;
    const struct ledger *ledger = &picture->report->ledger;
    const int s = answer - study->output_count;
    const struct spec *spec = s >= 0 ? &study->specs[s] : NULL;
    const struct tally *tally = &ledger->tallies[answer_row(study, answer)];
    const double marks[] = {study->nominal[answer_row(study, answer)],
                            s >= 0 ? spec->least : HUGE_VAL, s >= 0 ? spec->most : HUGE_VAL};
    struct chart chart = {picture->svg,
                          {LEFT, top, HISTOGRAM_WIDTH, HISTOGRAM_ROW - GAP},
                          span_empty(false),
                          {0, 1, false}};
    span_include(&chart.x, tally->min);
    span_include(&chart.x, tally->max);
    for (int i = 0; i < COUNT_OF(marks); i++) {
        span_include(&chart.x, marks[i]);
    }
    span_pad(&chart.x, 0.05);
    const char *title =
        s >= 0 ? arena_format(picture->arena, "%s = %.40s", spec->name, spec->text)
               : arena_format(
                     picture->arena, "%s %s", study->signals.items[answer].label,
                     study->axis.kind == OP ? "" : mc_point_label(picture->arena, &study->axis));
    if (s >= 0 && isfinite(ledger->specs[s].cpk)) {
        title = arena_format(picture->arena, "%s; Cpk %.2f", title, ledger->specs[s].cpk);
    }
    chart_draw_axes(&chart, title, "", NULL);
    draw_bars(picture, &chart, tally, spec);
    for (int i = 0; i < COUNT_OF(marks); i++) {
        if (isfinite(marks[i])) {
            chart_line(&chart, (struct box){chart_x(&chart, marks[i]), top, 0, chart.box.height},
                       i ? red : dark);
        }
    }
}

static void draw_ranking(const struct picture *picture, int s, double top) {
    const struct variation *variation = &picture->report->study->variation;
    const struct share *shares = picture->report->ledger.specs[s].shares;
    for (int i = 0; i < variation->sources.count && i < RANKED && shares[0].share != 0; i++) {
        const double y = top + 22 * i;
        const double length =
            (WIDTH - RANKING_LEFT - 2 * RIGHT) * fabs(shares[i].share / shares[0].share);
        const char *name = variation->sources.items[shares[i].source].name;
        if (i == 0) {
            svg_label(picture->svg, RANKING_LEFT, top - 8, "start", "share of the variance");
        }
        svg_label(picture->svg, RANKING_LEFT - 6, y + 13, "end",
                  name + (strlen(name) > 16 ? strlen(name) - 16 : 0));
        svg_box(picture->svg, (struct box){RANKING_LEFT, y, length, 17}, medium, "none");
        svg_label(picture->svg, RANKING_LEFT + length + 5, y + 13, "start",
                  arena_format(picture->arena, "%.0f%%", 100 * fabs(shares[i].share)));
    }
}

static const char *headline(struct arena *arena, const struct mc_report *report) {
    const struct ledger *ledger = &report->ledger;
    const struct interval interval = yield_interval(ledger, report->study->confidence);
    const char *line = arena_format(arena, "%.50s: %ld runs", report->study->title, ledger->runs);
    line = ledger->failed ? arena_format(arena, "%s, of which %ld failed", line, ledger->failed)
                          : line;
    return study_has_limits(report->study)
               ? arena_format(arena, "%s; yield %.4g%% (%.4g%% to %.4g%%)", line,
                              100 * ledger_yield(ledger), 100 * interval.low, 100 * interval.high)
               : line;
}

bool mc_write_svg(struct arena *arena, struct output_file *file, const struct mc_report *report,
                  struct error *error) {
    const struct study *study = report->study;
    const int envelopes =
        study->axis.count > 1 ? (int)fmin(study->output_count, MOST_ENVELOPES) : 0;
    const int first = study->spec_count > 0 ? study->output_count : 0;
    const int histograms = (int)fmin(study_answers(study) - first, MOST_HISTOGRAMS);
    const int below = TOP + envelopes * ENVELOPE_ROW;
    const struct picture picture = {
        arena, svg_begin(arena, file, WIDTH, below + histograms * HISTOGRAM_ROW - GAP / 2, error),
        report};
    if (!picture.svg) {
        return false;
    }
    svg_label(picture.svg, WIDTH / 2.0, 22, "middle", headline(arena, report));
    for (int k = 0; k < envelopes; k++) {
        draw_envelope(&picture, k, TOP + k * ENVELOPE_ROW);
    }
    for (int k = 0; k < histograms; k++) {
        draw_histogram(&picture, first + k, below + k * HISTOGRAM_ROW);
        if (study->spec_count > 0) {
            draw_ranking(&picture, k, below + k * HISTOGRAM_ROW);
        }
    }
    return xml_finish(picture.svg, error);
}
