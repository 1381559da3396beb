#include "montecarlo/notes.h"

#include <string.h>

static bool is_value_of(const struct part *part, enum element_kind first, enum element_kind last) {
    return part->kind == ELEMENT_VALUE && part->element->kind >= first &&
           part->element->kind <= last;
}

static bool has_zero_value(const struct part *part, enum analysis_kind kind) {
    (void)kind;
    const bool has_amount = (part->own.rule && part->own.rule->amount > 0) ||
                            (part->lot.rule && part->lot.rule->amount > 0);
    return has_amount && !part_varies(part);
}

static bool is_idle_at_dc(const struct part *part, enum analysis_kind kind) {
    return (kind == OP || kind == DC) && is_value_of(part, CAPACITOR, COUPLING);
}

static bool is_replaced_in_ac(const struct part *part, enum analysis_kind kind) {
    return kind == AC && is_value_of(part, RESISTOR, RESISTOR) && part->element->has_ac_resistance;
}

static bool can_overcouple(const struct part *part, enum analysis_kind kind) {
    return (kind == AC || kind == TRAN) && is_value_of(part, COUPLING, COUPLING) &&
           part_varies(part) && fabs(part->nominal) + part_reach(part) > 1;
}

static bool yields_to_a_waveform(const struct part *part, enum analysis_kind kind) {
    return kind == TRAN && is_value_of(part, VOLTAGE_SOURCE, CURRENT_SOURCE) &&
           part->element->waveform != STEADY && part_varies(part);
}

static bool scales_a_formula(const struct part *part, enum analysis_kind kind) {
    (void)kind;
    return is_value_of(part, VCVS, CCVS) && part->element->origin == FORMULA_FACTOR;
}

static bool can_change_sign(const struct part *part, enum analysis_kind kind) {
    (void)kind;
    return part->kind != ELEMENT_VALUE && part_varies(part) &&
           part_reach(part) >= fabs(part->nominal);
}

static const struct {
    bool (*applies)(const struct part *part, enum analysis_kind kind);
    const char *text;
} cases[] = {
    {has_zero_value, "the value is 0 in this analysis, so a percentage changes nothing; see :abs"},
    {is_idle_at_dc, "capacitance, inductance and coupling have no effect in op or dc"},
    {is_replaced_in_ac, "ac= replaces the resistance in this analysis, so the tolerance has no "
                        "effect ('sens' sets it too, until 'reset')"},
    {yields_to_a_waveform, "tran follows the waveform, not the dc value; give it a .param"},
    {scales_a_formula, "the value shown is a factor on the formula"},
    {can_overcouple, "the coupling can exceed 1, which no real coils do"},
    {can_change_sign, "it takes both signs, and ngspice may accept one that no real device has"},
};

static bool is_driven(const struct solver *solver) {
    const struct linear_system *system = solver->request.system;
    for (int i = 0; i < system->pattern.size; i++) {
        if (system->rhs[i] != 0) {
            return true;
        }
    }
    return solver->refactor.change.drive_count > 0;
}

static const char *note_on(struct arena *arena, const char *first, int count, const char *text) {
    return count > 1 ? arena_format(arena, "%s and %d more: %s", first, count - 1, text)
                     : arena_format(arena, "%s: %s", first, text);
}

static void note_passed_over(struct arena *arena, const struct circuit *circuit,
                             struct study *study) {
    const struct element *first = NULL;
    int count = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        if (study->variation.is_passed_over[i]) {
            first = &circuit->elements[i];
            count++;
        }
    }
    if (first) {
        APPEND(arena, study->notes,
               note_on(arena,
                       arena_format(arena, "%s (%s)", first->written_name, first->description),
                       count, "takes no tolerance, and stays fixed"));
    }
}

static bool reads_a_phase(const struct study *study) {
    for (int k = 0; k < study->signals.count; k++) {
        if (strcmp(study->signals.items[k].quantity, "phase") == 0) {
            return true;
        }
    }
    return false;
}

void collect_notes(struct arena *arena, const struct circuit *circuit, const struct solver *solver,
                   struct study *study) {
    const struct variation *variation = &study->variation;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *first = NULL;
        int parts = 0;
        for (int p = variation->count - 1; p >= 0; p--) {
            if (cases[i].applies(&variation->parts[p], study->axis.kind)) {
                first = variation->parts[p].name;
                parts++;
            }
        }
        if (first) {
            APPEND(arena, study->notes, note_on(arena, first, parts, cases[i].text));
        }
    }
    note_passed_over(arena, circuit, study);
    if (reads_a_phase(study)) {
        APPEND(arena, study->notes, "phases are in radians, whatever the variable 'units' says");
    }
    if (solver && !is_driven(solver)) {
        APPEND(arena, study->notes,
               variation->is_ac ? "no source has an ac value, so every output is 0"
                                : "no source has a dc value, so every output is 0");
    }
}
