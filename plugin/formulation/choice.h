/* Chooses a form by what it is predicted to cost, the cost of finding it included. */
#ifndef NGTOPO_FORMULATION_CHOICE_H
#define NGTOPO_FORMULATION_CHOICE_H

#include "formulation/form.h"

struct choice_request {
    const struct circuit *circuit;
    const struct linear_system *system;
    enum form_kind kind;
    double factorings;     /* how often it will be factored and solved */
    const bool *is_pinned; /* as for form_outline() */
};

/* It must stay where it is. */
struct choice {
    struct survey survey;
    struct form forms[FORM_AUTO]; /* those that were completed have an order */
    const struct form *chosen;
};

bool choose_form(struct arena *arena, const struct choice_request *request, struct choice *choice,
                 struct error *error);

/* Multiply-adds for one point, with fill-in, recovery and the check of the residual. */
double form_cost(const struct form *form);

#endif
