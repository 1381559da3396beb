/* Simplification after generation. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "symbolic/dominant.h"

struct candidate {
    long term;
    int power;
    bool is_below;     /* in the denominator */
    long double value; /* without its power of s */
    long double importance;
};

struct sums {
    const struct reference *reference;
    int powers;
    long double complex *raised; /* [point][power] */
    long double complex *totals; /* [point][is_below] */
};

static struct candidate candidate_of(const struct alphabet *alphabet,
                                     const long double complex *values,
                                     const struct polynomial *polynomial, long t) {
    const uint64_t *code = polynomial->codes + t * alphabet->words;
    struct candidate candidate = {t, code_power(code), code[0] < IN_NUMERATOR,
                                  polynomial->coefficients[t], 0};
    for (int digit = 0; digit < alphabet->arcs.count; digit++) {
        const struct arc *arc = &alphabet->model->arcs.items[alphabet->arcs.items[digit]];
        for (int k = code_digit(code, digit); k > 0; k--) {
            candidate.value *=
                arc->is_inverse ? 1 / creall(values[arc->variable]) : creall(values[arc->variable]);
        }
    }
    return candidate;
}

static long double complex value_at(const struct sums *sums, const struct candidate *candidate,
                                    long point) {
    return candidate->value * sums->raised[point * sums->powers + candidate->power];
}

static void add(const struct sums *sums, const struct candidate *candidate, int sign) {
    for (long p = 0; p < sums->reference->count; p++) {
        sums->totals[2 * p + candidate->is_below] += sign * value_at(sums, candidate, p);
    }
}

static bool can_go(const struct sums *sums, const struct candidate *candidate, double most_error) {
    for (long p = 0; p < sums->reference->count; p++) {
        long double complex left[] = {sums->totals[2 * p], sums->totals[2 * p + 1]};
        left[candidate->is_below] -= value_at(sums, candidate, p);
        if (difference_at(&sums->reference->items[p], left[0] / left[1]) > most_error) {
            return false;
        }
    }
    return true;
}

static int by_importance(const void *a, const void *b) {
    const struct candidate *x = a;
    const struct candidate *y = b;
    const int order = (x->importance > y->importance) - (x->importance < y->importance);
    return order ? order : (x->term > y->term) - (x->term < y->term);
}

/* A term's importance is its largest share of its sum at any point. */
static void rank(const struct sums *sums, struct candidate *candidates, long count) {
    long double reach = 0;
    for (long t = 0; t < count; t++) {
        struct candidate *own = &candidates[t];
        if (t == 0 || own->power != own[-1].power || own->is_below != own[-1].is_below) {
            reach = 0;
            for (long p = 0; p < sums->reference->count; p++) {
                reach = fmaxl(reach, cabsl(sums->raised[p * sums->powers + own->power]) /
                                         cabsl(sums->totals[2 * p + own->is_below]));
            }
        }
        own->importance = reach * fabsl(own->value);
    }
    qsort(candidates, (size_t)count, sizeof *candidates, by_importance);
}

static void close_gaps(int words, struct polynomial *polynomial) {
    long kept = 0;
    for (long t = 0; t < polynomial->count; t++) {
        memmove(polynomial->codes + kept * words, polynomial->codes + t * words,
                (size_t)words * sizeof(uint64_t));
        polynomial->coefficients[kept] = polynomial->coefficients[t];
        kept += polynomial->coefficients[t] != 0;
    }
    polynomial->count = kept;
}

bool drop_terms(const struct alphabet *alphabet, const long double complex *values,
                const struct reference *reference, double most_error,
                struct polynomial *polynomial) {
    struct arena scratch = {0};
    const int powers = alphabet->model->size + 1;
    const struct sums sums = {reference, powers,
                              NEW(&scratch, long double complex, (long)reference->count *powers),
                              NEW(&scratch, long double complex, 2 * reference->count)};
    struct candidate *candidates = NEW(&scratch, struct candidate, polynomial->count);
    const bool ok = !scratch.failed;
    for (long i = 0; ok && i < (long)reference->count * powers; i++) {
        sums.raised[i] =
            i % powers ? sums.raised[i - 1] * reference->items[i / powers].omega * I : 1;
    }
    for (long t = 0; ok && t < polynomial->count; t++) {
        candidates[t] = candidate_of(alphabet, values, polynomial, t);
        add(&sums, &candidates[t], 1);
    }
    if (ok) {
        rank(&sums, candidates, polynomial->count);
    }
    for (long t = 0; ok && t < polynomial->count; t++) {
        if (can_go(&sums, &candidates[t], most_error)) {
            add(&sums, &candidates[t], -1);
            polynomial->coefficients[candidates[t].term] = 0;
        }
    }
    close_gaps(alphabet->words, polynomial);
    arena_release(&scratch);
    return ok;
}
