#include "symbolic/formula.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

bool formula_init(struct arena *arena, int most_names, struct formula *formula) {
    /* What the writers use, and what Python has taken. */
    static const char *const taken[] = {"s", "N", "D", "H", "I", "False", "VALUES"};
    *formula = (struct formula){.arena = arena};
    if (!names_init(arena, most_names + COUNT_OF(taken), &formula->names)) {
        return false;
    }
    for (int i = 0; i < COUNT_OF(taken); i++) {
        names_add(&formula->names, taken[i], strlen(taken[i]), 0);
    }
    return true;
}

struct formula formula_branch(const struct formula *formula, struct arena *arena) {
    struct formula copy = *formula;
    copy.arena = arena;
    copy.variables.room = copy.terms.room = copy.factors.room = copy.results.room = 0;
    return copy;
}

const char *formula_name(struct formula *formula, const char *text) {
    char *plain = (char *)arena_format(formula->arena, "%s", text);
    for (char *c = plain; *c; c++) {
        *c = isascii((unsigned char)*c) && isalnum((unsigned char)*c) ? *c : '_';
    }
    const char *name = plain;
    for (int copy = 2; *name && names_find(&formula->names, name, strlen(name)) >= 0; copy++) {
        name = arena_format(formula->arena, "%s_%d", plain, copy);
    }
    names_add(&formula->names, name, strlen(name), 0);
    return name;
}

static int add_variable(struct formula *formula, struct variable variable) {
    APPEND(formula->arena, formula->variables, variable);
    return formula->variables.count - 1;
}

int formula_part(struct formula *formula, const char *part, double value) {
    const char *name =
        arena_format(formula->arena, "%c%s", toupper((unsigned char)part[0]), part + 1);
    return add_variable(formula,
                        (struct variable){formula_name(formula, name), part, .value = value});
}

int formula_parameter(struct formula *formula, const char *key, double value) {
    return add_variable(formula,
                        (struct variable){formula_name(formula, key), key, .value = value});
}

void formula_term(struct formula *formula, long double coefficient, int power, const int *factors,
                  int count) {
    APPEND(formula->arena, formula->terms,
           (struct summand){coefficient, power, formula->factors.count, count, 0});
    for (int i = 0; i < count; i++) {
        APPEND(formula->arena, formula->factors, factors[i]);
    }
    formula->open_terms++;
}

static int close_step(struct formula *formula, const char *name, bool has_divisor) {
    const int count = formula->open_terms;
    formula->open_terms = 0;
    return add_variable(formula, (struct variable){name, NULL, 0, formula->terms.count - count,
                                                   count - has_divisor, has_divisor});
}

int formula_step(struct formula *formula, const char *name) {
    return close_step(formula, name, false);
}

int formula_quotient(struct formula *formula, const char *name) {
    return close_step(formula, name, true);
}

bool *formula_needs(const struct formula *formula, struct arena *arena) {
    bool *is_needed = NEW(arena, bool, formula->variables.count);
    for (int r = 0; is_needed && r < formula->results.count; r++) {
        is_needed[formula->results.items[r]] = true;
    }
    for (int v = formula->variables.count - 1; is_needed && v >= 0; v--) {
        const struct variable *step = &formula->variables.items[v];
        for (int t = 0; is_needed[v] && t < step->count + step->has_divisor; t++) {
            const struct summand *term = &formula->terms.items[step->first + t];
            for (int f = 0; f < term->count; f++) {
                is_needed[formula->factors.items[term->first + f]] = true;
            }
        }
    }
    return is_needed;
}

long formula_operations(const struct formula *formula, int first) {
    struct arena scratch = {0};
    const bool *is_needed = formula_needs(formula, &scratch);
    long operations = 0;
    for (int v = first; is_needed && v < formula->variables.count; v++) {
        const struct variable *step = &formula->variables.items[v];
        for (int t = 0; is_needed[v] && t < step->count + step->has_divisor; t++) {
            const struct summand *term = &formula->terms.items[step->first + t];
            const int operands = term->count + (term->power != 0) + (fabsl(term->coefficient) != 1);
            operations += (t > 0) + (operands > 1 ? operands - 1 : 0);
        }
    }
    formula->arena->failed |= scratch.failed;
    arena_release(&scratch);
    return operations;
}

static long double complex term_value(const struct formula *formula, const struct summand *term,
                                      const long double complex *values) {
    long double complex product = term->coefficient;
    for (int f = 0; f < term->count; f++) {
        const long double complex factor = values[formula->factors.items[term->first + f]];
        product *= f < term->count - term->rooted ? factor : sqrtl(cabsl(factor));
    }
    return product;
}

static long double complex sum_of(const struct formula *formula, int first, int count,
                                  long double complex s, const long double complex *values) {
    long double complex sum = 0;
    long double complex raised = 1;
    for (int t = first, power = 0; t < first + count; t++) {
        const struct summand *term = &formula->terms.items[t];
        for (; power < term->power; power++) {
            raised *= s;
        }
        sum += raised * term_value(formula, term, values);
    }
    return sum;
}

void formula_evaluate(const struct formula *formula, long double complex s,
                      long double complex *values) {
    for (int v = 0; v < formula->variables.count; v++) {
        const struct variable *step = &formula->variables.items[v];
        values[v] = step->key ? step->value : sum_of(formula, step->first, step->count, s, values);
        if (step->has_divisor) {
            const long double complex divisor =
                sum_of(formula, step->first + step->count, 1, s, values);
            const long double size = cabsl(divisor);
            values[v] = values[v] / size * (conjl(divisor) / size);
        }
    }
}
