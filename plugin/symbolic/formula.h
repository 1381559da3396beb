/* A sequence of expressions in s and the values of parts. Each is a sum of products, perhaps
 * divided by one more. Failures only set arena->failed. */
#ifndef NGTOPO_SYMBOLIC_FORMULA_H
#define NGTOPO_SYMBOLIC_FORMULA_H

#include <complex.h>

#include "base/list.h"
#include "base/names.h"

enum { NO_VARIABLE = -1, MOST_SYMBOLS = 20000 };

/* coefficient * s^power * the variables factors[first..first + count - 1] */
struct summand {
    long double coefficient;
    int power;
    int first, count;
    int rooted; /* so many of the last factors stand under a square root */
};

/* A parameter, or a step that depends on earlier variables only. */
struct variable {
    const char *name; /* an identifier in any language; NULL for a step that goes by number */
    const char *key;  /* a parameter's name in the circuit; NULL for a step */
    double value;     /* of a parameter */
    int first, count; /* the terms of a step, by rising power */
    bool has_divisor; /* the term after them */
};

/* A copy whose lists have no room can be extended without changing the original. */
struct formula {
    struct arena *arena;
    struct LIST_OF(struct variable) variables;
    struct LIST_OF(struct summand) terms;
    struct int_list factors;
    struct int_list results; /* variables */
    struct names names;
    int open_terms; /* the last ones, which wait for formula_step() */
};

bool formula_init(struct arena *arena, int most_names, struct formula *formula);
struct formula formula_branch(const struct formula *formula, struct arena *arena);

/* An identifier that resembles the text and is new to the formula. */
const char *formula_name(struct formula *formula, const char *text);

/* These give the new variable. A part called r1 has the symbol R1. */
int formula_part(struct formula *formula, const char *part, double value);
int formula_parameter(struct formula *formula, const char *key, double value);

void formula_term(struct formula *formula, long double coefficient, int power, const int *factors,
                  int count);

/* Makes a variable of the terms added since the last one. */
int formula_step(struct formula *formula, const char *name);

/* The same, with the last term dividing the sum of the others. */
int formula_quotient(struct formula *formula, const char *name);

/* Which variables the results need. NULL on failure. */
bool *formula_needs(const struct formula *formula, struct arena *arena);

/* The additions, multiplications and divisions that the variables from `first` on take, if the
 * results need them. */
long formula_operations(const struct formula *formula, int first);

/* Sets the value of every variable. O(factors). */
void formula_evaluate(const struct formula *formula, long double complex s,
                      long double complex *values);

#endif
