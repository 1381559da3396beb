#include "formulation/choice.h"

/* Rough measurements, in multiply-adds for each entry of ngspice's matrix. */
static const double survey_work = 60;
static const double completion_work = 100;

/* A form is worth completing only with so much fewer unknowns than the best so far. */
static const double promising_share = 0.85;

/* Of the predicted solving, this much may go to the search for a basis. */
static const double search_share = 0.01;
static const double least_search = 2e5;
static const double most_search = 1e9;

enum { LARGE = 1000 };

double form_cost(const struct form *form) {
    return lu_factor_work(form->order) + 3 * lu_solve_work(form->order) + 8.0 * form->size +
           2.0 * pattern_entries(&form->survey->system->pattern) + 6.0 * form->links.count;
}

/* The sizes that the two bases would have if every element were a link. */
struct link_counts {
    long loops, cuts;
};

static struct link_counts count_links(const struct circuit *circuit, bool is_ac) {
    struct link_counts counts = {0};
    for (int u = 1; u < circuit->unknown_count; u++) {
        counts.cuts += !circuit->unknowns[u].is_current;
    }
    counts.loops = -counts.cuts;
    for (const struct element *element = circuit->elements;
         element < circuit->elements + circuit->element_count; element++) {
        counts.loops +=
            element->branch || element->kind == RESISTOR || (is_ac && element->kind == CAPACITOR);
        counts.cuts -= element->kind == VOLTAGE_SOURCE || (!is_ac && element->kind == INDUCTOR);
    }
    return counts;
}

static bool complete(struct arena *arena, const struct choice_request *request, struct form *form,
                     struct error *error) {
    /* As for a grid, since chains and bundles cause no fill. */
    const double core = fmin(form->basis_size, form->links.count - form->basis_size);
    const double factoring = 10 * pow(core, 1.5);
    const double work = fmin(search_share * request->factorings * factoring, most_search);
    const bool searches = !request->is_pinned && work > 20.0 * form->links.count;
    const struct search_options options = {form->kind == FORM_CUTSET && !searches ? NODAL : BEST,
                                           (long)fmax(work, least_search), NULL};
    return form_complete(arena, form, options, error);
}

static double best_total(const struct choice_request *request, const struct choice *choice) {
    return choice->chosen->order ? request->factorings * form_cost(choice->chosen) : HUGE_VAL;
}

/* Each form is outlined and completed only while that may still pay. */
static bool compete(struct arena *arena, const struct choice_request *request,
                    struct link_counts counts, struct choice *choice, struct error *error) {
    const double setup = completion_work * pattern_entries(&request->system->pattern);
    for (int k = 0; k < 2 && best_total(request, choice) > setup; k++) {
        const enum form_kind kind =
            (k == 0) == (2 * counts.loops < counts.cuts) ? FORM_LOOP : FORM_CUTSET;
        struct form *form = &choice->forms[kind];
        if (!form_outline(arena, &choice->survey, kind, request->is_pinned, form, error)) {
            return false;
        }
        if (form->size > promising_share * choice->chosen->size) {
            continue;
        }
        if (!complete(arena, request, form, error)) {
            return error->code == ERROR_UNSUPPORTED;
        }
        if (request->factorings * form_cost(form) < best_total(request, choice)) {
            choice->chosen = form;
        }
    }
    return true;
}

bool choose_form(struct arena *arena, const struct choice_request *request, struct choice *choice,
                 struct error *error) {
    const struct pattern *pattern = &request->system->pattern;
    struct form *nodal = &choice->forms[FORM_MNA];
    *choice = (struct choice){.survey = {.circuit = request->circuit, .system = request->system},
                              .chosen = nodal};
    form_outline(arena, &choice->survey, FORM_MNA, NULL, nodal, error);
    const struct link_counts counts = count_links(request->circuit, request->system->sweep.is_ac);
    /* Cuts keep the sparsity of nodes. If they halve the unknowns, ordering both is a waste. */
    const bool is_plain_gain =
        pattern->size > LARGE && !request->is_pinned && 2 * counts.cuts < pattern->size;
    if ((request->kind == FORM_MNA || (request->kind == FORM_AUTO && !is_plain_gain)) &&
        !form_complete(arena, nodal, (struct search_options){0}, error)) {
        return false;
    }
    const double setup = (survey_work + completion_work) * pattern_entries(pattern) + least_search;
    const bool is_hopeless =
        request->kind == FORM_AUTO &&
        fmin((double)counts.loops, (double)counts.cuts) > promising_share * pattern->size;
    if (request->kind == FORM_MNA || is_hopeless || best_total(request, choice) < setup) {
        return true;
    }
    if (!survey_take(arena, request->circuit, request->system, &choice->survey)) {
        return FAIL_MEMORY(error);
    }
    if (request->kind == FORM_AUTO) {
        return compete(arena, request, counts, choice, error) &&
               (choice->chosen->order ||
                form_complete(arena, nodal, (struct search_options){0}, error));
    }
    struct form *forced = &choice->forms[request->kind];
    choice->chosen = forced;
    return form_outline(arena, &choice->survey, request->kind, request->is_pinned, forced, error) &&
           complete(arena, request, forced, error);
}
