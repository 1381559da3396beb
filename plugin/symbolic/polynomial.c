#include "symbolic/polynomial.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

static const long double rounding = 1e-14L;
static const long double largest_coefficient = 1e280L;

static int by_variable(const void *a, const void *b, void *model) {
    const struct arc *arcs = ((const struct model *)model)->arcs.items;
    return arcs[*(const int *)a].variable - arcs[*(const int *)b].variable;
}

bool alphabet_of(struct arena *arena, const struct model *model, struct alphabet *alphabet) {
    struct int_list symbolic = {0};
    *alphabet = (struct alphabet){.model = model};
    for (int a = 0; a < model->arcs.count; a++) {
        if (model->arcs.items[a].variable != NO_VARIABLE) {
            APPEND(arena, symbolic, a);
        }
    }
    if (symbolic.count > 1) {
        qsort_r(symbolic.items, (size_t)symbolic.count, sizeof(int), by_variable, (void *)model);
    }
    alphabet->words = 1 + (symbolic.count + 31) / 32;
    alphabet->codes = NEW(arena, uint64_t, (long)model->arcs.count * alphabet->words);
    for (int i = 0; !arena->failed && i < symbolic.count; i++) {
        if (i == 0 || by_variable(&symbolic.items[i - 1], &symbolic.items[i], (void *)model) != 0) {
            APPEND(arena, alphabet->arcs, symbolic.items[i]);
        }
        const int digit = alphabet->arcs.count - 1;
        alphabet->codes[(long)symbolic.items[i] * alphabet->words + 1 + digit / 32] =
            UINT64_C(1) << 2 * (digit % 32);
    }
    for (long a = 0; !arena->failed && a < model->arcs.count; a++) {
        alphabet->codes[a * alphabet->words] =
            a == PORT ? IN_NUMERATOR : (uint64_t)model->arcs.items[a].power;
    }
    return !arena->failed;
}

long double sum_or_zero(long double a, long double b) {
    return fabsl(a + b) > rounding * fabsl(a) ? a + b : 0;
}

bool polynomial_init(struct arena *arena, const struct alphabet *alphabet, long room,
                     struct polynomial *polynomial) {
    *polynomial = (struct polynomial){0, NEW(arena, uint64_t, room * alphabet->words),
                                      NEW(arena, long double, room)};
    return polynomial->codes && polynomial->coefficients;
}

/* Digit -1 is s. */
static int exponent(const struct alphabet *alphabet, const uint64_t *code, int digit) {
    return digit < 0 ? code_power(code)
           : alphabet->model->arcs.items[alphabet->arcs.items[digit]].is_inverse
               ? -code_digit(code, digit)
               : code_digit(code, digit);
}

static int as_in_a_dictionary(const void *a, const void *b, void *factors) {
    const struct summand *x = a;
    const struct summand *y = b;
    int order = x->power - y->power;
    for (int f = 0; !order && f < x->count && f < y->count; f++) {
        order = ((const int *)factors)[x->first + f] - ((const int *)factors)[y->first + f];
    }
    return order ? order : x->count - y->count;
}

static void write_sum(const struct alphabet *alphabet, const struct polynomial *polynomial,
                      const int *least, bool of_numerator, struct formula *formula) {
    int *factors = NEW(formula->arena, int, 2 * alphabet->arcs.count);
    for (long t = 0; factors && t < polynomial->count; t++) {
        const uint64_t *code = polynomial->codes + t * alphabet->words;
        int count = 0;
        if ((code[0] >= IN_NUMERATOR) != of_numerator) {
            continue;
        }
        for (int digit = 0; digit < alphabet->arcs.count; digit++) {
            for (int k = exponent(alphabet, code, digit); k > least[digit]; k--) {
                factors[count++] =
                    alphabet->model->arcs.items[alphabet->arcs.items[digit]].variable;
            }
        }
        formula_term(formula, polynomial->coefficients[t], code_power(code) - least[-1], factors,
                     count);
    }
    if (!formula->arena->failed && formula->open_terms > 1) {
        qsort_r(formula->terms.items + formula->terms.count - formula->open_terms,
                (size_t)formula->open_terms, sizeof(struct summand), as_in_a_dictionary,
                formula->factors.items);
    }
}

bool polynomial_write(const struct alphabet *alphabet, const struct polynomial *polynomial,
                      struct formula *formula, double terms[2]) {
    int *least = NEW(formula->arena, int, alphabet->arcs.count + 1);
    for (int digit = -1; least && digit < alphabet->arcs.count; digit++) {
        least[digit + 1] = INT_MAX;
        for (long t = 0; t < polynomial->count; t++) {
            const int own = exponent(alphabet, polynomial->codes + t * alphabet->words, digit);
            least[digit + 1] = own < least[digit + 1] ? own : least[digit + 1];
        }
    }
    const int first = formula->terms.count;
    for (int k = 0; least && k < 2; k++) {
        write_sum(alphabet, polynomial, least + 1, k == 0, formula);
        terms[k] = formula->open_terms;
        formula_step(formula, k == 0 ? "N" : "D");
    }
    if (formula->arena->failed || terms[1] == 0) {
        return false;
    }
    const long double unit = formula->terms.items[first + (int)terms[0]].coefficient;
    bool fits = true;
    for (int t = first; t < formula->terms.count; t++) {
        long double *coefficient = &formula->terms.items[t].coefficient;
        *coefficient /= unit;
        *coefficient =
            sum_or_zero(fabsl(*coefficient), -1) == 0 ? copysignl(1, *coefficient) : *coefficient;
        fits &= fabsl(*coefficient) < largest_coefficient &&
                fabsl(*coefficient) * largest_coefficient > 1;
    }
    return fits;
}
