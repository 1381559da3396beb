#include "report/chart.h"

#include <math.h>

enum { MOST_TICKS = 20 };

static const char grid_colour[] = "#e2e2e2";

struct span span_empty(bool is_logarithmic) {
    return (struct span){HUGE_VAL, -HUGE_VAL, is_logarithmic};
}

void span_include(struct span *span, double value) {
    if (isfinite(value) && (value > 0 || !span->is_logarithmic)) {
        span->low = fmin(span->low, value);
        span->high = fmax(span->high, value);
    }
}

void span_pad(struct span *span, double share) {
    if (!(span->low <= span->high)) {
        span->low = span->high = 1;
    }
    if (span->is_logarithmic) {
        const double factor = span->low < span->high ? pow(span->high / span->low, share) : 2;
        *span = (struct span){span->low / factor, span->high * factor, true};
        return;
    }
    const double size = fmax(fabs(span->low), fabs(span->high));
    const double room = span->high - span->low > 1e-12 * size ? share * (span->high - span->low)
                        : size > 0                            ? size / 10
                                                              : 1;
    *span = (struct span){span->low - room, span->high + room, false};
}

static double share_of(struct span span, double value) {
    const double share = span.is_logarithmic ? log(value / span.low) / log(span.high / span.low)
                                             : (value - span.low) / (span.high - span.low);
    return fmin(fmax(share, 0), 1);
}

double chart_x(const struct chart *chart, double x) {
    return chart->box.x + chart->box.width * share_of(chart->x, x);
}

double chart_y(const struct chart *chart, double y) {
    return chart->box.y + chart->box.height * (1 - share_of(chart->y, y));
}

void chart_line(const struct chart *chart, struct box line, const char *colour) {
    struct path path;
    path_begin(&path);
    path_add(&path, 'M', line.x, line.y);
    path_add(&path, 'l', line.width, line.height);
    path_draw(chart->svg, &path, "none", colour);
}

/* Round numbers, about `wanted` of them. */
static int find_ticks(struct span span, double wanted, double *ticks) {
    const bool by_decades = span.is_logarithmic && span.high > 30 * span.low;
    const double low = by_decades ? log10(span.low) : span.low;
    const double high = by_decades ? log10(span.high) : span.high;
    const double rough = (high - low) / wanted;
    const double unit = pow(10, floor(log10(rough)));
    const double step = by_decades ? ceil(rough)
                                   : unit * (rough > 5 * unit   ? 10
                                             : rough > 2 * unit ? 5
                                                                : 2);
    int count = 0;
    for (; count < MOST_TICKS && (ceil(low / step - 1e-9) + count) * step <= high + 1e-9 * step;
         count++) {
        const double tick = (ceil(low / step - 1e-9) + count) * step;
        ticks[count] = by_decades ? pow(10, tick) : tick + 0.0;
    }
    return count;
}

static const char *with_prefix(struct arena *arena, double value) {
    static const char *const prefixes[] = {"f", "p", "n", "\xc2\xb5", "m", "", "k", "M", "G", "T"};
    const double group = value == 0 || (fabs(value) >= 0.0999 && fabs(value) < 1)
                             ? 0
                             : floor(log10(fabs(value)) / 3 + 1e-9);
    return group >= -5 && group <= 4
               ? arena_format(arena, "%.8g%s", value / pow(1000, group), prefixes[(int)group + 5])
               : arena_format(arena, "%.8g", value);
}

void chart_draw_axes(const struct chart *chart, const char *title, const char *x_unit,
                     const char *y_unit) {
    const struct box box = chart->box;
    struct arena scratch = {0};
    double ticks[MOST_TICKS];
    for (int i = x_unit ? find_ticks(chart->x, box.width / 60, ticks) : 0; i-- > 0;) {
        const double x = chart_x(chart, ticks[i]);
        chart_line(chart, (struct box){x, box.y, 0, box.height}, grid_colour);
        svg_label(chart->svg, x, box.y + box.height + 15, "middle",
                  arena_format(&scratch, "%s%s", with_prefix(&scratch, ticks[i]), x_unit));
    }
    for (int i = y_unit ? find_ticks(chart->y, box.height / 32, ticks) : 0; i-- > 0;) {
        const double y = chart_y(chart, ticks[i]);
        chart_line(chart, (struct box){box.x, y, box.width, 0}, grid_colour);
        svg_label(chart->svg, box.x - 6, y + 4, "end",
                  arena_format(&scratch, "%s%s", with_prefix(&scratch, ticks[i]), y_unit));
    }
    svg_box(chart->svg, box, "none", "#888");
    svg_label(chart->svg, box.x, box.y - 8, "start", title);
    arena_release(&scratch);
}
