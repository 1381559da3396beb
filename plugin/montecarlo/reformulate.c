#include "montecarlo/reformulate.h"

#include "formulation/solution.h"

/* A small circuit has nothing to gain. */
enum { FEWEST_UNKNOWNS = 200 };

/* Elimination takes a few factorings' worth at each point, and the trial of the form takes some
 * back. What is pinned is factored for every batch. */
static double factorings_of(const struct solver_request *request, const bool *is_pinned) {
    const struct linear_system *system = request->system;
    double pinned = 0;
    for (int i = 0; i < system->pattern.size; i++) {
        pinned += is_pinned[i];
    }
    const double share = pinned / system->pattern.size;
    return fmax(0, system->sweep.count * (3 + share * share * (double)request->runs / 4) - 6);
}

static bool adopt(struct arena *arena, const struct form *form, const bool *is_pinned,
                  struct reformulation *result) {
    const struct circuit *circuit = form->survey->circuit;
    int *index = NEW(arena, int, circuit->unknown_count);
    struct unknown *unknowns = NEW(arena, struct unknown, form->size);
    double complex *x = NEW(arena, double complex, circuit->unknown_count);
    struct form_work work;
    if (!index || !unknowns || !form_work_init(arena, form, &work)) {
        return false;
    }
    for (int i = 0; i < form->size; i++) {
        unknowns[i].name = "a fixed part of it";
    }
    for (int u = 1; u < circuit->unknown_count; u++) {
        index[u] = form->index[u]              ? form->index[u]
                   : form->kind == FORM_CUTSET ? form->vertex[u]
                                               : 0;
        unknowns[index[u]] = is_pinned[u] ? circuit->unknowns[u] : unknowns[index[u]];
    }
    form_reduce(form, &work, 0, form->survey->system->rhs, x, form->system.rhs);
    *result = (struct reformulation){
        form->kind, {.unknown_count = form->size, .unknowns = unknowns}, form->system, index};
    return true;
}

bool reformulate(struct arena *arena, const struct solver_request *request, const bool *is_pinned,
                 struct reformulation *result, struct error *error) {
    *result = (struct reformulation){FORM_MNA, *request->circuit, *request->system, NULL};
    if (request->form == FORM_MNA ||
        (request->form == FORM_AUTO && request->system->pattern.size < FEWEST_UNKNOWNS)) {
        return true;
    }
    struct choice *choice = NEW(arena, struct choice, 1);
    struct edge *outputs = NEW(arena, struct edge, request->output_count);
    const struct choice_request choosing = {request->circuit, request->system, request->form,
                                            factorings_of(request, is_pinned), is_pinned};
    if (!choice || !outputs) {
        return FAIL_MEMORY(error);
    }
    if (request->form == FORM_AUTO && choosing.factorings == 0) {
        return true;
    }
    for (int k = 0; k < request->output_count; k++) {
        outputs[k] = request->outputs[k].unknowns;
    }
    return choose_form(arena, &choosing, choice, error) &&
           (choice->chosen->kind == FORM_MNA ||
            !form_is_accurate(choice, outputs, request->output_count) ||
            adopt(arena, choice->chosen, is_pinned, result) || FAIL_MEMORY(error));
}
