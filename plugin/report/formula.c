#include "report/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "report/notation.h"

enum { WIDTH = 94, LONGEST_CHAIN = 200 };

const char *const formula_formats[FORMULA_FORMATS] = {"text", "latex", "mathml", "python", "c"};

static void put(struct writer *writer, enum token token) {
    writer->put(writer, token, "");
}

static void put_name(struct writer *writer, int variable) {
    const char *name = writer->formula->variables.items[variable].name;
    char numbered[16];
    if (!name) {
        (void)snprintf(numbered, sizeof numbered, "t%d", writer->numbers[variable]);
    }
    writer->put(writer, TOKEN_NAME, name ? name : numbered);
}

static void put_power(struct writer *writer, int power) {
    char text[16];
    (void)snprintf(text, sizeof text, "%d", power);
    writer->put(writer, power == 1 ? TOKEN_NAME : TOKEN_POWER, power == 1 ? "s" : text);
}

static void put_number(struct writer *writer, long double value) {
    char text[NUMBER_ROOM];
    if (writer->style.format >= AS_PYTHON) {
        number_print((double)value, text);
    } else {
        (void)snprintf(text, sizeof text, "%.*Lg", writer->style.digits, value);
    }
    writer->put(writer, TOKEN_NUMBER, text);
}

/* Without its sign. */
static void put_product(struct writer *writer, const struct summand *term, int power) {
    int written = 0;
    if (fabsl(term->coefficient) != 1 || (term->count == 0 && power == 0)) {
        put_number(writer, fabsl(term->coefficient));
        written++;
    }
    for (int f = power ? -1 : 0; f < term->count; f++) {
        if (written++) {
            put(writer, TOKEN_TIMES);
        }
        if (f < 0) {
            put_power(writer, power);
            continue;
        }
        if (f == term->count - term->rooted) {
            put(writer, TOKEN_ROOT);
        }
        put_name(writer, writer->formula->factors.items[term->first + f]);
    }
    if (term->rooted) {
        put(writer, TOKEN_END_ROOT);
    }
}

/* About. */
static int width_of(const struct writer *writer, const struct summand *term) {
    int width = fabsl(term->coefficient) == 1 ? 0 : writer->style.digits + 6;
    for (int f = 0; f < term->count; f++) {
        const char *name =
            writer->formula->variables.items[writer->formula->factors.items[term->first + f]].name;
        width += 1 + (int)strlen(name ? name : "t100");
    }
    return width;
}

static void put_terms(struct writer *writer, const struct summand *terms, int count, int power,
                      bool is_first) {
    const bool is_list = writer->style.format == AS_PYTHON && count > LONGEST_CHAIN;
    if (is_list) {
        put(writer, TOKEN_LIST);
    }
    for (int t = 0; t < count; t++) {
        const bool is_negative = terms[t].coefficient < 0;
        const bool has_operator = !is_list && (t > 0 || !is_first);
        if (is_list && t > 0) {
            put(writer, TOKEN_AND);
        }
        if (t > 0 && writer->column + width_of(writer, &terms[t]) > WIDTH) {
            put(writer, TOKEN_BREAK);
        }
        if (has_operator || is_negative) {
            put(writer, !has_operator ? TOKEN_NEGATE : is_negative ? TOKEN_MINUS : TOKEN_PLUS);
        }
        put_product(writer, &terms[t], power);
    }
    if (is_list) {
        put(writer, TOKEN_END_LIST);
    }
}

/* Terms with the same power of s share it. */
static void put_sum(struct writer *writer, const struct summand *terms, int count) {
    if (count == 0) {
        put_number(writer, 0);
    }
    for (int t = 0, end = 0; t < count; t = end) {
        while (end < count && terms[end].power == terms[t].power) {
            end++;
        }
        if (t > 0 && count > 3) {
            put(writer, TOKEN_BREAK);
        }
        if (end - t == 1 || terms[t].power == 0) {
            put_terms(writer, terms + t, end - t, terms[t].power, t == 0);
            continue;
        }
        if (t > 0) {
            put(writer, TOKEN_PLUS);
        }
        put_power(writer, terms[t].power);
        put(writer, TOKEN_TIMES);
        put(writer, TOKEN_OPEN);
        put_terms(writer, terms + t, end - t, 0, true);
        put(writer, TOKEN_CLOSE);
    }
}

static void put_side(struct writer *writer, const struct summand *terms, int count,
                     bool needs_brackets) {
    needs_brackets &= writer->style.format != AS_LATEX && writer->style.format != AS_MATHML;
    if (needs_brackets) {
        put(writer, TOKEN_OPEN);
    }
    put_sum(writer, terms, count);
    if (needs_brackets) {
        put(writer, TOKEN_CLOSE);
    }
}

void write_steps(struct writer *writer) {
    for (int v = 0, number = 0; v < writer->formula->variables.count; v++) {
        const struct variable *step = &writer->formula->variables.items[v];
        const struct summand *terms = writer->formula->terms.items + step->first;
        if (step->key || !writer->is_needed[v]) {
            continue;
        }
        writer->numbers[v] = step->name ? 0 : ++number;
        put(writer, TOKEN_BEGIN);
        put_name(writer, v);
        put(writer, TOKEN_EQUALS);
        if (step->has_divisor) {
            const struct summand *divisor = &terms[step->count];
            put(writer, TOKEN_FRACTION);
            put_side(writer, terms, step->count, step->count > 1);
            put(writer, TOKEN_OVER);
            put_side(writer, divisor, 1,
                     divisor->count + divisor->power > 1 || divisor->coefficient != 1);
            put(writer, TOKEN_END_FRACTION);
        } else {
            put_sum(writer, terms, step->count);
        }
        put(writer, TOKEN_END);
    }
}

bool formula_write(struct output_file *file, const struct formula *formula,
                   struct formula_style style, struct error *error) {
    struct arena scratch = {0};
    struct writer writer = {formula, style, formula_needs(formula, &scratch),
                            NEW(&scratch, int, formula->variables.count), .stream = file->stream};
    bool ok = !scratch.failed || FAIL_MEMORY(error);
    if (ok && style.format == AS_MATHML) {
        writer.xml = xml_begin_bare(&scratch, file, error);
        if (writer.xml) {
            write_mathml(&writer);
        }
        ok = writer.xml && xml_finish(writer.xml, error);
    } else if (ok) {
        write_plain(&writer);
        ok = output_file_commit(file, error);
    }
    arena_release(&scratch);
    return ok;
}

const char *formula_text(struct arena *arena, const struct formula *formula,
                         struct formula_style style, struct error *error) {
    char *text = NULL;
    size_t size = 0;
    struct output_file file = {.stream = open_memstream(&text, &size), .path = "the formula"};
    const bool ok = file.stream ? formula_write(&file, formula, style, error) : FAIL_MEMORY(error);
    if (file.stream) {
        (void)fclose(file.stream);
    }
    if (!arena_defer(arena, free, text) || !text) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    text[size - (size > 0)] = '\0';
    return ok ? text : NULL;
}
