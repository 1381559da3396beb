#include "montecarlo/notes.h"

static bool has_zero_value(const struct part *part, bool is_ac) {
    (void)is_ac;
    const bool has_amount = (part->own.rule && part->own.rule->amount > 0) ||
                            (part->lot.rule && part->lot.rule->amount > 0);
    return has_amount && !part_varies(part);
}

static bool is_idle_at_dc(const struct part *part, bool is_ac) {
    const enum element_kind kind = part->element->kind;
    return !is_ac && (kind == CAPACITOR || kind == INDUCTOR || kind == COUPLING);
}

static bool is_replaced_in_ac(const struct part *part, bool is_ac) {
    return is_ac && part->element->has_ac_resistance;
}

static bool can_overcouple(const struct part *part, bool is_ac) {
    return is_ac && part->element->kind == COUPLING && part_varies(part) &&
           fabs(part->nominal) + fabs(part->own.width) + fabs(part->lot.width) > 1;
}

static bool scales_a_formula(const struct part *part, bool is_ac) {
    (void)is_ac;
    return part->element->origin == FORMULA_FACTOR;
}

static const struct {
    bool (*applies)(const struct part *part, bool is_ac);
    const char *text;
} cases[] = {
    {has_zero_value, "the value is 0 in this analysis, so a percentage changes nothing; see :abs"},
    {is_idle_at_dc, "capacitance, inductance and coupling have no effect in op"},
    {is_replaced_in_ac,
     "ac= replaces the resistance in this analysis, so the tolerance has no effect"},
    {scales_a_formula, "the value shown is a factor on the formula"},
    {can_overcouple, "the coupling can exceed 1, which no real coils do"},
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

static const char *note_on_passed_over(struct arena *arena, const struct solver_request *request) {
    const struct element *first = NULL;
    int count = 0;
    for (int i = 0; i < request->circuit->element_count; i++) {
        if (request->variation->is_passed_over[i]) {
            first = &request->circuit->elements[i];
            count++;
        }
    }
    return first ? note_on(arena,
                           arena_format(arena, "%s (%s)", first->written_name, first->description),
                           count, "takes no tolerance, and stays fixed")
                 : NULL;
}

static bool reads_a_phase(const struct solver_request *request) {
    for (int k = 0; k < request->output_count; k++) {
        if (request->outputs[k].reading == READ_PHASE) {
            return true;
        }
    }
    return false;
}

int collect_notes(struct arena *arena, const struct solver *solver, const char *notes[MAX_NOTES]) {
    const struct variation *variation = solver->request.variation;
    int count = 0;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *first = NULL;
        int parts = 0;
        for (int p = variation->count - 1; p >= 0; p--) {
            if (cases[i].applies(&variation->parts[p], variation->is_ac)) {
                first = variation->parts[p].element->name;
                parts++;
            }
        }
        if (first) {
            notes[count++] = note_on(arena, first, parts, cases[i].text);
        }
    }
    notes[count] = note_on_passed_over(arena, &solver->request);
    count += notes[count] != NULL;
    if (reads_a_phase(&solver->request)) {
        notes[count++] = "phases are in radians, whatever the variable 'units' says";
    }
    if (change_term_count(&solver->refactor.change) == 0) {
        notes[count++] = "nothing varies: every run is the nominal circuit";
    }
    if (!is_driven(solver)) {
        notes[count++] = variation->is_ac ? "no source has an ac value, so every output is 0"
                                          : "no source has a dc value, so every output is 0";
    }
    return count;
}
