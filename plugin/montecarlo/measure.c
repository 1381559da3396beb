/* The measures that need no help from ngspice. */
#include <math.h>

#include "montecarlo/spec.h"

/* A response whose logarithmic slope is below this at the start has its pass band there. */
static const double flat_slope = 0.1;

/* A sweep that starts steeper starts on a resonance, where the slope does not tell the phase. */
static const double steepest_start = 3.5;

/* Both of a transient's largest excursion. */
static const double plateau_share = 0.01;
static const double least_step_share = 0.4;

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

static bool starts_flat(const struct curve *curve) {
    return curve->trace->x[curve->first] > 0
               ? fabs(first_slope(curve)) < flat_slope
               : y_at(curve, curve->first + 1) < 2 * y_at(curve, curve->first);
}

static double bandwidth(const struct curve *curve) {
    const bool is_low_pass = starts_flat(curve);
    const int top = is_low_pass ? curve->first : extreme_point(curve, 1);
    const double level = y_at(curve, top) / M_SQRT2;
    const int below = crossing(curve, top, -1, level, 1);
    return place_of_level(curve, crossing(curve, top, 1, level, 1), level, true) -
           (is_low_pass ? 0 : place_of_level(curve, below, level, true));
}

/* The loop may have been measured with either sign. Its true phase begins near 90 degrees times
 * its slope, and is followed from the start of the sweep, whatever the window. */
static double phase_margin(const struct curve *curve) {
    const struct curve phases = {curve->trace, curve->signal + 1, 0, curve->last};
    const double slope = first_slope(&(struct curve){curve->trace, curve->signal, 0, curve->last});
    const double expected = M_PI / 2 * slope;
    double phase = expected + remainder(y_at(&phases, 0) - expected, M_PI);
    double least = (double)NAN;
    int point = fabs(slope) < steepest_start ? crossing(curve, curve->first, 1, 1, 1) : -1;
    for (int i = 0; point >= 0; i++) {
        const double turn = remainder(y_at(&phases, i + 1) - y_at(&phases, i), 2 * M_PI);
        if (i == point) {
            least = fmin(least, phase + turn * share_at(curve, point, 1, true));
            point = crossing(curve, point + 1, 1, 1, 1);
        }
        phase += turn;
    }
    return 180 + least * 180 / M_PI;
}

static double time_to_rise(const struct curve *curve, double step) {
    double times[2];
    for (int k = 0; k < 2; k++) {
        const double level = y_at(curve, curve->first) + (k ? 0.9 : 0.1) * step;
        times[k] = place_of_level(curve, crossing(curve, curve->first, 1, level, step > 0 ? -1 : 1),
                                  level, false);
    }
    return times[1] - times[0];
}

/* Neighbouring points that lie within a band about the first of them. */
struct plateau {
    int end;
    double duration, height; /* above the curve's first value */
};

static struct plateau plateau_from(const struct curve *curve, int start, int step, double band) {
    int end = start;
    while (end + step >= curve->first && end + step <= curve->last &&
           fabs(y_at(curve, end + step) - y_at(curve, start)) <= band) {
        end += step;
    }
    return (struct plateau){end, fabs(curve->trace->x[end] - curve->trace->x[start]),
                            y_at(curve, (start + end) / 2) - y_at(curve, curve->first)};
}

/* The step ends at the last value, unless another level is held much longer. A pulse that holds
 * none for as long as it takes to rise ends at its top. */
static double rise_time(const struct curve *curve) {
    const double start = y_at(curve, curve->first);
    const double up = y_at(curve, extreme_point(curve, 1)) - start;
    const double down = y_at(curve, extreme_point(curve, -1)) - start;
    const double farthest = up >= -down ? up : down;
    const double band = plateau_share * fabs(farthest);
    struct plateau held = {0, time_to_rise(curve, farthest), farthest};
    bool holds = false;
    for (int point = curve->first; point <= curve->last;) {
        const struct plateau next = plateau_from(curve, point, 1, band);
        if (next.height / farthest > least_step_share && next.duration > held.duration) {
            held = next;
            holds = true;
        }
        point = next.end + 1;
    }
    const double last = y_at(curve, curve->last) - start;
    if (fabs(last) > least_step_share * fabs(farthest) &&
        (!holds || 2 * plateau_from(curve, curve->last, -1, band).duration >= held.duration)) {
        return time_to_rise(curve, last);
    }
    return time_to_rise(curve, fabs(held.height - farthest) > band ? held.height : farthest);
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
