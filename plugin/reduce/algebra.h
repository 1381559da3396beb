/* Inside reduce/: builds steps, and never the same one twice. Expressions are told apart by their
 * values modulo a prime at arbitrary admittances. Failures only set arena->failed. */
#ifndef NGTOPO_REDUCE_ALGEBRA_H
#define NGTOPO_REDUCE_ALGEBRA_H

#include "base/modular.h"
#include "reduce/cluster.h"

/* Numbers under 64-bit keys. Start from zeros. */
struct memory {
    struct memory_slot *slots;
    size_t mask, count;
};

/* NULL if there is none. */
const int *memory_find(const struct memory *memory, uint64_t key);
void memory_store(struct arena *arena, struct memory *memory, uint64_t key, int number);

struct algebra {
    struct formula *formula;
    struct arena *scratch;
    int first; /* the variables before it are given */
    struct LIST_OF(residue) values;
    struct memory known;
};

/* Operands may be ZERO or ONE. */
residue algebra_value(const struct algebra *algebra, int variable);

/* a + b * c */
int multiply_add(struct algebra *algebra, int a, int b, int c);

/* a * b / sum */
int in_series(struct algebra *algebra, int a, int b, int sum);

#endif
