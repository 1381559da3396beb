#include "montecarlo/study.h"

#include <string.h>

enum { LONGEST_NAME = 400 };

const char *const fate_names[] = {"pending", "solved", "unsolved", "hung", "crashed"};

static bool add_signal(struct arena *arena, const struct circuit *circuit, const char *text,
                       struct study *study, struct error *error) {
    struct output output;
    if (!output_parse(arena, circuit, text, study->axis.kind == AC, &output, error)) {
        return false;
    }
    APPEND(arena, study->signals, output);
    return !arena->failed || FAIL_MEMORY(error);
}

static bool check_name(const struct study *study, int count, const char *name, const char *label,
                       struct error *error) {
    if (strlen(name) > LONGEST_NAME) {
        return FAIL(error, ERROR_USAGE, "%.40s...: the name is too long for a vector", label);
    }
    for (const struct output *other = study->signals.items; count-- > 0; other++) {
        if (strcmp(other->name, name) == 0) {
            return FAIL(error, ERROR_USAGE, "%s and %s would both be called %s; leave one out",
                        other->label, label, name);
        }
    }
    return true;
}

static const char *unsuited(const struct spec *spec, enum analysis_kind kind) {
    if (spec->measure == BANDWIDTH || spec->measure == PHASE_MARGIN) {
        return kind == AC ? NULL : "an ac analysis";
    }
    if (spec->measure == RISE_TIME) {
        return kind == TRAN ? NULL : "a transient";
    }
    const bool needs_sweep =
        spec->measure == VALUE_AT ? !isnan(spec->at) : spec->measure != BY_EXPRESSION;
    return needs_sweep && kind == OP ? "a sweep" : NULL;
}

static bool add_spec_signals(struct arena *arena, const struct circuit *circuit, struct spec *spec,
                             struct study *study, struct error *error) {
    if (unsuited(spec, study->axis.kind)) {
        return FAIL(error, ERROR_USAGE, "spec %s (%s) needs %s; 'topo spec clear %s' removes it",
                    spec->name, spec->text, unsuited(spec, study->axis.kind), spec->name);
    }
    spec->signal = study->signals.count;
    const int count = spec->measure >= BY_MEAS ? 0 : spec->measure == PHASE_MARGIN ? 2 : 1;
    for (int k = 0; k < count; k++) {
        if (!add_signal(arena, circuit, spec->words.items[0], study, error)) {
            return false;
        }
        if (spec->measure == BANDWIDTH || spec->measure == PHASE_MARGIN) {
            study->signals.items[spec->signal + k].reading = k ? READ_PHASE : READ_MAGNITUDE;
        }
    }
    return check_name(study, study->output_count, spec->name,
                      arena_format(arena, "spec %s", spec->name), error);
}

bool study_find_signals(struct arena *arena, const struct circuit *circuit,
                        const struct text_list *outputs, struct study *study, struct error *error) {
    study->output_count = outputs->count;
    for (int k = 0; k < outputs->count; k++) {
        if (!add_signal(arena, circuit, outputs->items[k], study, error) ||
            !check_name(study, k, study->signals.items[k].name, study->signals.items[k].label,
                        error)) {
            return false;
        }
    }
    for (int s = 0; s < study->spec_count; s++) {
        if (!add_spec_signals(arena, circuit, &study->specs[s], study, error)) {
            return false;
        }
    }
    return study_answers(study) > 0 ||
           FAIL(error, ERROR_USAGE, "name an output after the analysis, such as v(out)");
}

bool study_check_points(const struct study *study, struct error *error) {
    if ((long)study->axis.count * study->output_count > MAX_CELLS) {
        return FAIL(error, ERROR_USAGE,
                    "%d outputs at %d points are more than the limit of %d values",
                    study->output_count, study->axis.count, MAX_CELLS);
    }
    for (const struct spec *spec = study->specs; spec < study->specs + study->spec_count; spec++) {
        const double places[] = {spec->at, spec->from, spec->to};
        for (int i = 0; i < COUNT_OF(places); i++) {
            if (!isnan(places[i]) && !axis_reaches(&study->axis, places[i])) {
                return FAIL(error, ERROR_USAGE, "spec %s: %g is outside the sweep", spec->name,
                            places[i]);
            }
        }
    }
    return true;
}

double study_measure(const struct study *study, const struct spec *spec,
                     const struct trace *trace) {
    const struct axis *axis = &study->axis;
    if (spec->measure == VALUE_AT && axis->kind == AC && spec->at == axis->values[axis->at_point]) {
        return trace->y[axis->at_point * trace->point_stride + spec->signal * trace->signal_stride];
    }
    return spec_measure(spec, trace);
}

bool study_needs_ngspice(const struct study *study) {
    for (int s = 0; s < study->spec_count; s++) {
        if (study->specs[s].measure >= BY_MEAS) {
            return true;
        }
    }
    return false;
}

bool study_has_limits(const struct study *study) {
    for (int s = 0; s < study->spec_count; s++) {
        if (isfinite(study->specs[s].least) || isfinite(study->specs[s].most)) {
            return true;
        }
    }
    return false;
}

bool block_init(struct arena *arena, const struct study *study, const struct evaluator *evaluator,
                int length, bool with_parts, struct sample_block *block) {
    /* Rows a power of two apart would fight for the same cache lines. */
    const long stride = (batches_for(length) + 1) * LANES;
    *block = (struct sample_block){.stride = stride};
    if (evaluator->can_fail) {
        block->readings = NEW_SHARED(arena, double, stride *study_rows(study));
        block->fates = NEW_SHARED(arena, unsigned char, stride);
    } else {
        block->readings = NEW(arena, double, stride *study_rows(study));
    }
    if (with_parts || evaluator->can_fail) {
        block->parts = study->is_reread ? NEW_SHARED(arena, double, stride * study->variation.count)
                                        : NEW(arena, double, stride * study->variation.count);
    }
    return !arena->failed;
}
