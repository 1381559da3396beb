/* Formulas for people and for programs. */
#ifndef NGTOPO_REPORT_FORMULA_H
#define NGTOPO_REPORT_FORMULA_H

#include "report/file.h"
#include "symbolic/formula.h"

enum formula_format { AS_TEXT, AS_LATEX, AS_MATHML, AS_PYTHON, AS_C, FORMULA_FORMATS };

extern const char *const formula_formats[FORMULA_FORMATS];

struct formula_style {
    enum formula_format format;
    int digits;           /* of a coefficient, for people; programs get them all */
    const char *function; /* h, with one result, or y, with a record of them */
    const char *remark;   /* one line on what it is */
};

/* Writes what the results need, and commits the file. */
bool formula_write(struct output_file *file, const struct formula *formula,
                   struct formula_style style, struct error *error);

/* The same into a text without its last newline. NULL on failure. */
const char *formula_text(struct arena *arena, const struct formula *formula,
                         struct formula_style style, struct error *error);

#endif
