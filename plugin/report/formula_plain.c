/* Formulas as text, LaTeX, Python and C. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "report/notation.h"

#define ARITHMETIC                                                                                 \
    [TOKEN_PLUS] = " + ", [TOKEN_MINUS] = " - ", [TOKEN_NEGATE] = "-", [TOKEN_OPEN] = "(",         \
    [TOKEN_CLOSE] = ")"
#define INLINE_SIGNS ARITHMETIC, [TOKEN_EQUALS] = " = ", [TOKEN_TIMES] = "*", [TOKEN_OVER] = " / "

/* A token's text stands in the place of the @. */
static const char *const spellings[FORMULA_FORMATS][TOKENS] = {
    [AS_TEXT] = {"@", "@", "s^@", INLINE_SIGNS, [TOKEN_END] = "\n", [TOKEN_ROOT] = "sqrt(",
                 [TOKEN_END_ROOT] = ")", [TOKEN_BREAK] = "\n   "},
    [AS_LATEX] =
        {"@", "@", "s^{@}",
         ARITHMETIC, [TOKEN_EQUALS] = " &= ", [TOKEN_END] = " \\\\\n", [TOKEN_TIMES] = "\\,",
         [TOKEN_ROOT] = "\\sqrt{", [TOKEN_END_ROOT] = "}", [TOKEN_FRACTION] = "\\frac{",
         [TOKEN_OVER] = "}{", [TOKEN_END_FRACTION] = "}", [TOKEN_BREAK] = " \\\\\n  &\\quad"},
    [AS_PYTHON] = {"@", "@", "s**@", "    ",
                   INLINE_SIGNS, [TOKEN_END] = "\n", [TOKEN_ROOT] = "abs(",
                   [TOKEN_END_ROOT] = ")**0.5", [TOKEN_BREAK] = " \\\n       ",
                   [TOKEN_LIST] = "sum((", [TOKEN_AND] = ", ", [TOKEN_END_LIST] = "))"},
    [AS_C] = {"@", "@", "power(s, @)", "    const double complex ",
              INLINE_SIGNS, [TOKEN_END] = ";\n", [TOKEN_ROOT] = "sqrt(fabs(",
              [TOKEN_END_ROOT] = "))", [TOKEN_BREAK] = "\n       "},
};

static void put_latex(struct writer *writer, enum token token, const char *text) {
    const char *exponent = strchr(text, 'e');
    if (token == TOKEN_NUMBER && exponent) {
        (void)fprintf(writer->stream, "%.*s\\cdot 10^{%ld}", (int)(exponent - text), text,
                      strtol(exponent + 1, NULL, 10));
    } else if (token == TOKEN_NAME && text[1]) {
        (void)fprintf(writer->stream, "%c_\\mathrm{", *text);
        for (const char *c = text + 1 + (text[1] == '_'); *c; c++) {
            (void)fputc(*c == '_' ? ',' : *c, writer->stream);
        }
        (void)fputc('}', writer->stream);
    } else {
        (void)fputs(text, writer->stream);
    }
}

static void put(struct writer *writer, enum token token, const char *text) {
    for (const char *c = spellings[writer->style.format][token]; c && *c; c++) {
        if (*c != '@') {
            (void)fputc_unlocked(*c, writer->stream);
        } else if (writer->style.format == AS_LATEX) {
            put_latex(writer, token, text);
        } else {
            (void)fputs_unlocked(text, writer->stream);
        }
        writer->column = *c == '\n' ? 0 : writer->column + (*c == '@' ? (int)strlen(text) : 1);
    }
}

/* No name can end a comment or a string. */
static void put_remark(const struct writer *writer, const char *before, const char *after) {
    (void)fputs(before, writer->stream);
    for (const char *c = writer->style.remark; *c; c++) {
        const bool is_safe = isascii((unsigned char)*c) &&
                             (isalnum((unsigned char)*c) || strchr(" ()[],.:;/+-_=%#", *c));
        (void)fputc(is_safe ? *c : '_', writer->stream);
    }
    (void)fputs(after, writer->stream);
}

static void put_key(const struct writer *writer, const char *before, const char *key,
                    const char *after) {
    (void)fprintf(writer->stream, "%s\"", before);
    for (const unsigned char *c = (const unsigned char *)key; *c; c++) {
        (void)fprintf(writer->stream,
                      *c < ' ' || *c > '~' || *c == '"' || *c == '\\' ? "\\x%02x" : "%c", *c);
    }
    (void)fprintf(writer->stream, "\"%s", after);
}

static const char *result_name(const struct writer *writer, int r) {
    return writer->formula->variables.items[writer->formula->results.items[r]].name;
}

static void write_python(struct writer *writer) {
    const struct formula *formula = writer->formula;
    const struct variable *variables = formula->variables.items;
    FILE *stream = writer->stream;
    put_remark(writer, "\"\"\"", "\"\"\"\nfrom typing import Any\n\nVALUES = {\n");
    for (int v = 0; v < formula->variables.count; v++) {
        if (variables[v].key) {
            put_key(writer, "    ", variables[v].key, ": ");
            (void)fprintf(stream, "%s,\n",
                          number_print(variables[v].value, (char[NUMBER_ROOM]){0}));
        }
    }
    (void)fprintf(stream,
                  "}\n\n\ndef %s(s: Any, **values: Any) -> Any:\n"
                  "    unknown = sorted(values.keys() - VALUES.keys())\n    if unknown:\n"
                  "        raise TypeError(f\"the formula has no symbol for {unknown}\")\n"
                  "    values = {**VALUES, **values}\n",
                  writer->style.function);
    for (int v = 0; v < formula->variables.count; v++) {
        if (variables[v].key && writer->is_needed[v]) {
            (void)fprintf(stream, "    %s", variables[v].name);
            put_key(writer, " = values[", variables[v].key, "]\n");
        }
    }
    write_steps(writer);
    if (*writer->style.function == 'h') {
        (void)fprintf(stream, "    return %s\n", result_name(writer, 0));
        return;
    }
    (void)fputs("    return {\n", stream);
    for (int r = 0; r < formula->results.count; r++) {
        (void)fprintf(stream, "        \"%s\": %s,\n", result_name(writer, r),
                      result_name(writer, r));
    }
    (void)fputs("    }\n", stream);
}

static void write_c_values(const struct writer *writer) {
    const struct formula *formula = writer->formula;
    const char *function = writer->style.function;
    for (int pass = 0; pass < 2; pass++) {
        bool has_any = false;
        (void)fprintf(writer->stream,
                      pass ? "const struct %s_values %s_nominal = {\n" : "struct %s_values {\n",
                      function, function);
        for (const struct variable *v = formula->variables.items;
             v < formula->variables.items + formula->variables.count; v++) {
            if (v->key) {
                (void)fprintf(writer->stream, pass ? "    .%s = %s,\n" : "    double %s;\n",
                              v->name, number_print(v->value, (char[NUMBER_ROOM]){0}));
                has_any = true;
            }
        }
        (void)fprintf(writer->stream, "%s};\n\n",
                      has_any ? ""
                      : pass  ? "    0,\n"
                              : "    char none;\n");
    }
}

static void write_c(struct writer *writer) {
    const struct formula *formula = writer->formula;
    const char *function = writer->style.function;
    const bool has_record = *function != 'h';
    FILE *stream = writer->stream;
    put_remark(writer, "/* ", " */\n#include <complex.h>\n#include <math.h>\n\n");
    write_c_values(writer);
    for (int r = 0; has_record && r < formula->results.count; r++) {
        (void)fprintf(stream, "%s    double complex %s;\n%s", r ? "" : "struct y_results {\n",
                      result_name(writer, r), r + 1 < formula->results.count ? "" : "};\n\n");
    }
    (void)fprintf(stream,
                  "static inline double complex power(double complex s, int n) {\n"
                  "    return n ? s * power(s, n - 1) : 1;\n}\n\n"
                  "/* `values` may be 0, for those of the circuit. */\n"
                  "%s %s(double complex s, const struct %s_values *values) {\n"
                  "    values = values ? values : &%s_nominal;\n    (void)s;\n",
                  has_record ? "struct y_results" : "double complex", function, function, function);
    for (int v = 0; v < formula->variables.count; v++) {
        const struct variable *variable = &formula->variables.items[v];
        if (variable->key && writer->is_needed[v]) {
            (void)fprintf(stream, "    const double %s = values->%s;\n", variable->name,
                          variable->name);
        }
    }
    write_steps(writer);
    (void)fputs(has_record ? "    return (struct y_results){" : "    return ", stream);
    for (int r = 0; r < formula->results.count; r++) {
        (void)fprintf(stream, "%s%s", r ? ", " : "", result_name(writer, r));
    }
    (void)fputs(has_record ? "};\n}\n" : ";\n}\n", stream);
}

void write_plain(struct writer *writer) {
    writer->put = put;
    if (writer->style.format == AS_PYTHON) {
        write_python(writer);
    } else if (writer->style.format == AS_C) {
        write_c(writer);
    } else if (writer->style.format == AS_LATEX) {
        put_remark(writer, "% ", "\n\\begin{align*}\n");
        write_steps(writer);
        (void)fputs("\\end{align*}\n", writer->stream);
    } else {
        write_steps(writer);
    }
}
