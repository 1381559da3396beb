#include "montecarlo/study_code.h"

#include <limits.h>

#include "base/list.h"

/* Processors round differently, and ngspice's iterations magnify that. */
static const double same_reading = 1e-6;

static void code_circuit(struct codec *codec, struct study *study) {
    code_text(codec, &study->title);
    code_word(codec, &study->fingerprint);
    CODE(codec, bool, study->is_reread, 0, 1);
    CODE(codec, bool, study->is_random, 0, 1);
}

static void code_analysis(struct codec *codec, struct study *study) {
    struct axis *axis = &study->axis;
    code_text(codec, &study->analysis);
    CODE(codec, enum analysis_kind, axis->kind, OP, TRAN);
    code_text(codec, &axis->name);
    code_text(codec, &axis->quantity);
    CODE(codec, bool, axis->is_logarithmic, 0, 1);
    CODE(codec, int, axis->count, 1, MAX_SWEEP_POINTS);
    CODE(codec, int, axis->at_point, 0, axis->count);
}

static void code_draws(struct codec *codec, struct study *study) {
    code_word(codec, &study->draws.seed);
    CODE(codec, enum sampling, study->draws.sampling, RANDOM, SAMPLINGS - 1);
    CODE(codec, long, study->draws.runs, 1, MAX_RUNS);
}

static void code_spread(struct codec *codec, struct spread *spread, int sources) {
    if (!code_number(codec, spread->rule != NULL, 0, 1)) {
        return;
    }
    struct tolerance rule = spread->rule ? *spread->rule : (struct tolerance){0};
    code_text(codec, &rule.text);
    code_text(codec, &rule.pattern);
    code_real(codec, &rule.amount);
    CODE(codec, bool, rule.is_absolute, 0, 1);
    CODE(codec, bool, rule.is_lot, 0, 1);
    CODE(codec, enum distribution, rule.distribution, GAUSSIAN, UNIFORM);
    code_real(codec, &rule.correlation);
    code_real(codec, &spread->width);
    CODE(codec, int, spread->source, 0, spread->width != 0 ? sources - 1 : 0);
    CODE(codec, int, spread->common, 0, spread->width != 0 ? sources - 1 : 0);
    if (codec->arena) {
        spread->rule = arena_copy(codec->arena, &rule, sizeof rule);
        codec->failed |= !spread->rule;
    }
}

static void code_variation(struct codec *codec, struct study *study) {
    struct variation *variation = &study->variation;
    code_text(codec, &study->rules);
    CODE_ARRAY(codec, variation->sources.items, variation->sources.count);
    for (int s = 0; s < variation->sources.count && !codec->failed; s++) {
        struct source *source = &variation->sources.items[s];
        code_text(codec, &source->name);
        code_word(codec, &source->stream);
        CODE(codec, enum distribution, source->distribution, GAUSSIAN, UNIFORM);
    }
    CODE_ARRAY(codec, variation->parts, variation->count);
    for (int p = 0; p < variation->count && !codec->failed; p++) {
        struct part *part = &variation->parts[p];
        code_text(codec, &part->name);
        CODE(codec, enum part_kind, part->kind, ELEMENT_VALUE, DECK_PARAMETER);
        code_text(codec, &part->owner);
        code_text(codec, &part->keyword);
        code_real(codec, &part->nominal);
        code_spread(codec, &part->own, variation->sources.count);
        code_spread(codec, &part->lot, variation->sources.count);
    }
}

static void code_outputs(struct codec *codec, struct study *study) {
    CODE_ARRAY(codec, study->signals.items, study->signals.count);
    for (int k = 0; k < study->signals.count && !codec->failed; k++) {
        struct output *signal = &study->signals.items[k];
        code_text(codec, &signal->label);
        code_text(codec, &signal->name);
        code_text(codec, &signal->quantity);
        CODE(codec, enum reading, signal->reading, READ_REAL, READ_PHASE);
    }
    const int most = MAX_CELLS / study->axis.count;
    CODE(codec, int, study->output_count, 0,
         most < study->signals.count ? most : study->signals.count);
}

static void code_specs(struct codec *codec, struct study *study) {
    CODE_ARRAY(codec, study->specs, study->spec_count);
    codec->failed |= study->spec_count > MAX_SPECS || study_answers(study) == 0;
    for (int s = 0; s < study->spec_count && !codec->failed; s++) {
        struct spec *spec = &study->specs[s];
        double *numbers[] = {&spec->least, &spec->most, &spec->at, &spec->from, &spec->to};
        code_text(codec, &spec->name);
        code_text(codec, &spec->text);
        CODE(codec, enum measure, spec->measure, VALUE_AT, BY_EXPRESSION);
        CODE(codec, int, spec->signal, 0, study->signals.count - (spec->measure < BY_MEAS));
        for (int i = 0; i < COUNT_OF(numbers); i++) {
            code_real(codec, numbers[i]);
        }
    }
    code_real(codec, &study->required_yield);
    code_real(codec, &study->confidence);
    codec->failed |= !(study->confidence > 0 && study->confidence < 1);
}

static void code_method(struct codec *codec, struct study *study) {
    code_text(codec, &study->method.name);
    code_text(codec, &study->method.bias);
}

static const struct {
    void (*code)(struct codec *codec, struct study *study);
    const char *what;
} sections[] = {{code_circuit, "circuit"},
                {code_analysis, "analysis or at="},
                {code_draws, "seed=, sampling= or runs="},
                {code_variation, "tolerances"},
                {code_outputs, "outputs"},
                {code_specs, "specs, yield= or confidence="},
                {code_method, "method"}};

static void code_reals(struct codec *codec, double **values, int *count) {
    CODE_ARRAY(codec, *values, *count);
    for (int i = 0; i < *count && !codec->failed; i++) {
        code_real(codec, &(*values)[i]);
    }
}

void code_study(struct codec *codec, struct study *study) {
    for (int s = 0; s < COUNT_OF(sections); s++) {
        sections[s].code(codec, study);
    }
    code_text(codec, &study->method.reason);
    code_text(codec, &study->method.form);
    CODE(codec, int, study->method.order, 0, INT_MAX);
    CODE(codec, int, study->method.unknowns, 0, INT_MAX);
    CODE(codec, int, study->method.kept, 0, INT_MAX);
    CODE_ARRAY(codec, study->notes.items, study->notes.count);
    for (int n = 0; n < study->notes.count && !codec->failed; n++) {
        code_text(codec, &study->notes.items[n]);
    }
    struct axis *axis = &study->axis;
    code_reals(codec, &axis->values, &axis->solved);
    codec->failed |= axis->solved < axis->count || axis->solved > axis->count + 1 ||
                     axis->at_point >= axis->solved;
    int rows = codec->arena ? 0 : study_rows(study);
    code_reals(codec, &study->nominal, &rows);
    codec->failed = codec->failed || rows != study_rows(study);
}

static bool are_near(const double *a, const double *b, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
        largest = isfinite(a[i]) ? fmax(largest, fabs(a[i])) : largest;
    }
    for (int i = 0; i < count; i++) {
        if (fabs(a[i] - b[i]) > same_reading * fmax(fabs(a[i]), same_reading * largest)) {
            return false;
        }
    }
    return true;
}

const char *study_difference(struct study *a, struct study *b) {
    for (int s = 0; s < COUNT_OF(sections); s++) {
        struct codec codecs[2] = {0};
        sections[s].code(&codecs[0], a);
        sections[s].code(&codecs[1], b);
        if (codecs[0].hash != codecs[1].hash) {
            return sections[s].what;
        }
    }
    if (a->axis.solved != b->axis.solved ||
        !are_near(a->axis.values, b->axis.values, a->axis.solved)) {
        return sections[1].what;
    }
    return are_near(a->nominal, b->nominal, study_rows(a)) ? NULL : "nominal response";
}
