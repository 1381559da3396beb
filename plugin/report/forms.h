/* Formulations side by side. Each function takes those of the FORM_AUTO forms that have an order.
 */
#ifndef NGTOPO_REPORT_FORMS_H
#define NGTOPO_REPORT_FORMS_H

#include "formulation/choice.h"
#include "report/printer.h"
#include "report/xml.h"

/* Both without ground's. */
static inline int form_unknowns(const struct form *form) {
    return form->size - 1;
}

static inline int form_nonzeros(const struct form *form) {
    return pattern_entries(&form->system.pattern) - 1;
}

void forms_print(const struct printer *printer, const struct form *forms);

/* Each row of the basis as its elements' names, up to `most` rows. */
void basis_print(const struct printer *printer, const struct form *form, int most);

void forms_write_xml(struct xml *xml, const struct form *forms, bool with_rows);

bool forms_write_svg(struct arena *arena, struct output_file *file, const struct form *forms,
                     struct error *error);

#endif
