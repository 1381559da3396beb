/* Inside report/: a formula as a stream of tokens, and the notations that take it. */
#ifndef NGTOPO_REPORT_NOTATION_H
#define NGTOPO_REPORT_NOTATION_H

#include "report/formula.h"
#include "report/xml.h"

enum token {
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_POWER, /* these come with a text; the last is a power of s */
    TOKEN_BEGIN,
    TOKEN_EQUALS,
    TOKEN_END,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_NEGATE,
    TOKEN_TIMES,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_ROOT,
    TOKEN_END_ROOT,
    TOKEN_FRACTION,
    TOKEN_OVER,
    TOKEN_END_FRACTION,
    TOKEN_BREAK, /* a new line here helps the reader */
    TOKEN_LIST,
    TOKEN_AND,
    TOKEN_END_LIST, /* a sum too long for Python's operators */
    TOKENS,
};

struct writer {
    const struct formula *formula;
    struct formula_style style;
    const bool *is_needed;
    int *numbers; /* of the steps without a name */
    void (*put)(struct writer *writer, enum token token, const char *text);
    FILE *stream;
    struct xml *xml;
    int column;
};

/* One equation for each step that is needed. */
void write_steps(struct writer *writer);

void write_plain(struct writer *writer);
void write_mathml(struct writer *writer);

#endif
