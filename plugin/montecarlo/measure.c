/* The measures that need no help from ngspice. */
#include <math.h>

#include "montecarlo/spec.h"

/* A response whose logarithmic slope is below this at the start has its pass band there. */
static const double flat_slope = 0.1;

/* One signal over the points first..last. */
struct curve {
    const struct trace *trace;
    int signal, first, last;
};

static double y_at(const struct curve *curve, int point) {
    const struct trace *trace = curve->trace;
    return trace->y[curve->signal * trace->signal_stride + point * trace->point_stride];
}

double trace_at(const struct trace *trace, int signal, double x, int *point) {
    const struct curve curve = {trace, signal, 0, 0};
    const double slack = 1e-9 * fabs(x);
    for (; *point < trace->count; ++*point) {
        const double *near = &trace->x[*point];
        const bool is_last = *point + 1 == trace->count;
        if (x == near[0] || ((is_last || *point == 0) && fabs(x - near[0]) <= slack)) {
            return y_at(&curve, *point);
        }
        if (!is_last && (x - near[0]) * (x - near[1]) < 0) {
            const double share = (x - near[0]) / (near[1] - near[0]);
            return y_at(&curve, *point) + share * (y_at(&curve, *point + 1) - y_at(&curve, *point));
        }
    }
    return (double)NAN;
}

static int extreme_point(const struct curve *curve, double sign) {
    int best = curve->first;
    for (int point = best; point <= curve->last; point++) {
        best = sign * y_at(curve, point) > sign * y_at(curve, best) ? point : best;
    }
    return best;
}

static double place_of(const struct curve *curve, int point, double share) {
    const double *x = &curve->trace->x[point];
    return curve->trace->is_logarithmic ? x[0] * pow(x[1] / x[0], share)
                                        : x[0] + share * (x[1] - x[0]);
}

/* The first point from `start`, in steps of 1 or -1, whose interval up to the next point takes the
 * curve from above the level to below it (sign 1) or the reverse (sign -1). -1 if there is none. */
static int crossing(const struct curve *curve, int start, int step, double level, double sign) {
    for (int point = start; point + step >= curve->first && point + step <= curve->last;
         point += step) {
        if (sign * (y_at(curve, point) - level) >= 0 &&
            sign * (y_at(curve, point + step) - level) < 0) {
            return step > 0 ? point : point - 1;
        }
    }
    return -1;
}

/* Magnitudes run straighter in decibels. */
static double share_at(const struct curve *curve, int point, double level, bool is_magnitude) {
    const double here = y_at(curve, point);
    const double next = y_at(curve, point + 1);
    return is_magnitude && here > 0 && next > 0 ? log(level / here) / log(next / here)
                                                : (level - here) / (next - here);
}

static double place_of_level(const struct curve *curve, int point, double level,
                             bool is_magnitude) {
    return point < 0 ? (double)NAN
                     : place_of(curve, point, share_at(curve, point, level, is_magnitude));
}

/* The vertex of the parabola through the highest point and its neighbours. */
static double peak_place(const struct curve *curve) {
    const int top = extreme_point(curve, 1);
    if (top == curve->first || top == curve->last) {
        return curve->trace->x[top];
    }
    const double *x = &curve->trace->x[top];
    const bool is_logarithmic = curve->trace->is_logarithmic;
    const double left = is_logarithmic ? log(x[0] / x[-1]) : x[0] - x[-1];
    const double right = is_logarithmic ? log(x[1] / x[0]) : x[1] - x[0];
    const double rise = (y_at(curve, top) - y_at(curve, top - 1)) / left;
    const double fall = (y_at(curve, top) - y_at(curve, top + 1)) / right;
    const double shift = (rise * right - fall * left) / (2 * (rise + fall));
    return is_logarithmic ? x[0] * exp(shift) : x[0] + shift;
}

static double first_slope(const struct curve *curve) {
    const double *x = &curve->trace->x[curve->first];
    return x[0] > 0
               ? log(y_at(curve, curve->first + 1) / y_at(curve, curve->first)) / log(x[1] / x[0])
               : 0;
}

static double bandwidth(const struct curve *curve) {
    const int top = fabs(first_slope(curve)) < flat_slope ? curve->first : extreme_point(curve, 1);
    const double level = y_at(curve, top) / M_SQRT2;
    const int below = crossing(curve, top, -1, level, 1);
    return place_of_level(curve, crossing(curve, top, 1, level, 1), level, true) -
           (below < 0 ? 0 : place_of_level(curve, below, level, true));
}

/* The loop may have been measured with either sign. Its true phase begins near 90 degrees times
 * its slope. */
static double phase_margin(const struct curve *curve) {
    const struct curve phases = {curve->trace, curve->signal + 1, curve->first, curve->last};
    const int point = crossing(curve, extreme_point(curve, 1), 1, 1, 1);
    if (point < 0) {
        return (double)NAN;
    }
    const double expected = M_PI / 2 * first_slope(curve);
    double phase = expected + remainder(y_at(&phases, curve->first) - expected, M_PI);
    for (int i = curve->first; i <= point; i++) {
        phase += remainder(y_at(&phases, i + 1) - y_at(&phases, i), 2 * M_PI) *
                 (i < point ? 1 : share_at(curve, point, 1, true));
    }
    return 180 + phase * 180 / M_PI;
}

/* From 10% to 90% of the way to the last value, or to the farthest one of a pulse that returns. */
static double rise_time(const struct curve *curve) {
    const double start = y_at(curve, curve->first);
    const double up = y_at(curve, extreme_point(curve, 1)) - start;
    const double down = y_at(curve, extreme_point(curve, -1)) - start;
    const double farthest = up >= -down ? up : down;
    const double settled = y_at(curve, curve->last) - start;
    const double step = fabs(settled) > 0.4 * fabs(farthest) ? settled : farthest;
    double times[2];
    for (int k = 0; k < 2; k++) {
        const double level = start + (k ? 0.9 : 0.1) * step;
        times[k] = place_of_level(curve, crossing(curve, curve->first, 1, level, step > 0 ? -1 : 1),
                                  level, false);
    }
    return times[1] - times[0];
}

static struct curve window_of(const struct spec *spec, const struct trace *trace) {
    struct curve curve = {trace, spec->signal, trace->count, -1};
    const double from = spec->from - 1e-9 * fabs(spec->from);
    const double to = spec->to + 1e-9 * fabs(spec->to);
    for (int point = 0; point < trace->count; point++) {
        if (!(trace->x[point] < from) && !(trace->x[point] > to)) {
            curve.first = point < curve.first ? point : curve.first;
            curve.last = point;
        }
    }
    return curve;
}

/* The ends of a window count, though they fall between points. */
static double extreme(const struct spec *spec, const struct curve *curve, double sign) {
    double best =
        curve->first <= curve->last ? sign * y_at(curve, extreme_point(curve, sign)) : (double)NAN;
    for (int k = 0; k < 2; k++) {
        int point = 0;
        const double end = k ? spec->to : spec->from;
        best = isnan(end) ? best
                          : fmax(best, sign * trace_at(curve->trace, curve->signal, end, &point));
    }
    return sign * best;
}

double spec_measure(const struct spec *spec, const struct trace *trace) {
    int point = isnan(spec->at) ? trace->count - 1 : 0;
    if (spec->measure == VALUE_AT) {
        return trace_at(trace, spec->signal, isnan(spec->at) ? trace->x[point] : spec->at, &point);
    }
    const struct curve curve = window_of(spec, trace);
    if (spec->measure <= PEAK_TO_PEAK) {
        return extreme(spec, &curve, spec->measure == LOWEST ? -1 : 1) -
               (spec->measure == PEAK_TO_PEAK ? extreme(spec, &curve, -1) : 0);
    }
    if (curve.first >= curve.last) {
        return (double)NAN;
    }
    return spec->measure == PEAK_PLACE     ? peak_place(&curve)
           : spec->measure == BANDWIDTH    ? bandwidth(&curve)
           : spec->measure == PHASE_MARGIN ? phase_margin(&curve)
                                           : rise_time(&curve);
}
