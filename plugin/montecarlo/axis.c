#include "montecarlo/axis.h"

#include <ctype.h>
#include <string.h>

static const double same_point = 1e-9;

bool axis_of_sweep(struct sweep *sweep, double at, struct axis *axis, struct error *error) {
    const char *name = sweep->is_ac ? "frequency" : "";
    *axis = (struct axis){sweep->is_ac ? AC : OP, name,         name,
                          sweep->is_logarithmic,  sweep->count, 0,
                          sweep->count - 1,       sweep->hertz};
    const bool ok = isnan(at) || sweep_include(sweep, at, &axis->at_point, error);
    axis->solved = sweep->count;
    return ok;
}

bool axis_of_transient(struct arena *arena, const struct analysis *analysis, struct axis *axis) {
    const double span = analysis->stop - analysis->start;
    const double step =
        analysis->step * ceil(span / analysis->step / (MOST_TIME_POINTS - 1) * (1 - same_point));
    const int count = 1 + (int)ceil(span / step * (1 - same_point));
    *axis = (struct axis){TRAN,  "time", "time",    false,
                          count, count,  count - 1, NEW(arena, double, count + 1)};
    for (int point = 0; axis->values && point < count; point++) {
        axis->values[point] = point + 1 < count ? analysis->start + point * step : analysis->stop;
    }
    return axis->values != NULL;
}

void axis_of_dc(const struct analysis *analysis, double *values, int count, struct axis *axis) {
    static const char letters[] = "irtv";
    static const char *const names[][2] = {{"i-sweep", "current"},
                                           {"res-sweep", "res-sweep"},
                                           {"temp-sweep", "temp-sweep"},
                                           {"v-sweep", "voltage"}};
    int kind = 0;
    while (letters[kind + 1] && letters[kind] != tolower((unsigned char)analysis->words[1][0])) {
        kind++;
    }
    *axis =
        (struct axis){DC, names[kind][0], names[kind][1], false, count, count, count - 1, values};
}

static double slack_of(const struct axis *axis, double x) {
    return same_point * (axis->kind == AC
                             ? fabs(x)
                             : fmax(fabs(axis->values[0]), fabs(axis->values[axis->count - 1])));
}

bool axis_reaches(const struct axis *axis, double x) {
    const double ends[] = {axis->values[0], axis->values[axis->count - 1]};
    return x >= fmin(ends[0], ends[1]) - slack_of(axis, x) &&
           x <= fmax(ends[0], ends[1]) + slack_of(axis, x);
}

bool axis_include(struct axis *axis, double at, struct error *error) {
    if (isnan(at)) {
        return true;
    }
    if (!axis_reaches(axis, at)) {
        return FAIL(error, ERROR_USAGE, "at=%g is outside the sweep, which runs from %g to %g", at,
                    axis->values[0], axis->values[axis->count - 1]);
    }
    axis->at_point = 0;
    while (axis->at_point < axis->count &&
           fabs(axis->values[axis->at_point] - at) > slack_of(axis, at)) {
        axis->at_point++;
    }
    if (axis->at_point == axis->count) {
        axis->values[axis->solved++] = at;
    }
    return true;
}

const char *axis_unit(const struct axis *axis) {
    static const char *const units[][2] = {{"frequency", "Hz"},  {"time", "s"},
                                           {"voltage", "V"},     {"current", "A"},
                                           {"res-sweep", "ohm"}, {"temp-sweep", "C"}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (strcmp(axis->quantity, units[i][0]) == 0) {
            return units[i][1];
        }
    }
    return "";
}
