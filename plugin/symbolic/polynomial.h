/* Expanded determinants. A product is a code with one digit for each symbol, so that multiplying
 * is adding, and like terms meet by sorting (Yu and Lu). Codes have any width. */
#ifndef NGTOPO_SYMBOLIC_POLYNOMIAL_H
#define NGTOPO_SYMBOLIC_POLYNOMIAL_H

#include "symbolic/diagram.h"

/* Word 0 of a code holds the power of s, plus this for a term of the numerator. */
#define IN_NUMERATOR (UINT64_C(1) << 32)

struct alphabet {
    const struct model *model;
    int words;
    struct int_list arcs; /* one for each digit */
    uint64_t *codes;      /* of each arc */
};

struct polynomial {
    long count;
    uint64_t *codes; /* ascending */
    long double *coefficients;
};

bool alphabet_of(struct arena *arena, const struct model *model, struct alphabet *alphabet);

/* No symbol is in a product more than twice. */
static inline int code_digit(const uint64_t *code, int digit) {
    return (int)(code[1 + digit / 32] >> 2 * (digit % 32) & 3);
}

static inline int code_power(const uint64_t *code) {
    return (int)(code[0] % IN_NUMERATOR);
}

static inline int code_compare(const uint64_t *a, const uint64_t *b, int words) {
    int w = 0;
    while (w < words - 1 && a[w] == b[w]) {
        w++;
    }
    return (a[w] > b[w]) - (a[w] < b[w]);
}

/* a + b, but 0 if what is left is the rounding of the circuit's values. */
long double sum_or_zero(long double a, long double b);

bool polynomial_init(struct arena *arena, const struct alphabet *alphabet, long room,
                     struct polynomial *polynomial);

/* Adds the steps N and D, with common factors cancelled and the symbols of resistors the right way
 * up. Counts their terms. False if a coefficient is beyond a double. */
bool polynomial_write(const struct alphabet *alphabet, const struct polynomial *polynomial,
                      struct formula *formula, double terms[2]);

struct forecast {
    double terms[2]; /* of the numerator and the denominator, at most */
    bool is_exact;   /* no two of them are alike */
    bool is_feasible;
};

/* What diagram_expand() would give, and whether time and memory allow it. O(nodes). */
bool diagram_forecast(const struct diagram *diagram, struct forecast *forecast);

bool diagram_expand(struct arena *arena, const struct diagram *diagram,
                    const struct alphabet *alphabet, const struct team *team,
                    struct polynomial *polynomial, struct error *error);

/* The same polynomial from the 1-factors of the model's Coates graph. Most of those cancel, so it
 * gives up on a large model, with ERROR_UNSUPPORTED. */
bool coates_expand(struct arena *arena, const struct alphabet *alphabet, const struct team *team,
                   struct polynomial *polynomial, struct error *error);

#endif
