#include "reduce/algebra.h"

#include "base/mix.h"

struct memory_slot {
    uint64_t key;
    int number;
    bool is_used;
};

static struct memory_slot *slot_for(const struct memory *memory, uint64_t key) {
    size_t place = mix(key) & memory->mask;
    while (memory->slots[place].is_used && memory->slots[place].key != key) {
        place = (place + 1) & memory->mask;
    }
    return &memory->slots[place];
}

const int *memory_find(const struct memory *memory, uint64_t key) {
    const struct memory_slot *slot = memory->slots ? slot_for(memory, key) : NULL;
    return slot && slot->is_used ? &slot->number : NULL;
}

void memory_store(struct arena *arena, struct memory *memory, uint64_t key, int number) {
    if (2 * memory->count >= memory->mask) {
        const size_t size = memory->slots ? 4 * (memory->mask + 1) : 64;
        const struct memory larger = {NEW(arena, struct memory_slot, size), size - 1,
                                      memory->count};
        if (!larger.slots) {
            return;
        }
        for (size_t i = 0; memory->slots && i <= memory->mask; i++) {
            if (memory->slots[i].is_used) {
                *slot_for(&larger, memory->slots[i].key) = memory->slots[i];
            }
        }
        *memory = larger;
    }
    *slot_for(memory, key) = (struct memory_slot){key, number, true};
    memory->count++;
}

residue algebra_value(const struct algebra *algebra, int variable) {
    if (variable < algebra->first) {
        return variable < 0 ? variable == ONE : residue_arbitrary((uint64_t)variable);
    }
    return variable - algebra->first < algebra->values.count
               ? algebra->values.items[variable - algebra->first]
               : 0;
}

static void add_product(struct formula *formula, int a, int b) {
    const int factors[] = {a < b ? a : b, a < b ? b : a};
    const int ones = (a == ONE) + (b == ONE);
    if (a != ZERO && b != ZERO) {
        formula_term(formula, 1, 0, factors + ones, 2 - ones);
    }
}

static int remember(struct algebra *algebra, residue value, int variable) {
    APPEND(algebra->scratch, algebra->values, value);
    memory_store(algebra->scratch, &algebra->known, value, variable);
    algebra->formula->arena->failed |= algebra->scratch->failed;
    return variable;
}

int multiply_add(struct algebra *algebra, int a, int b, int c) {
    if (b == ZERO || c == ZERO) {
        return a;
    }
    if (a == ZERO && (b == ONE || c == ONE)) {
        return b == ONE ? c : b;
    }
    const residue value =
        residue_add(algebra_value(algebra, a),
                    residue_multiply(algebra_value(algebra, b), algebra_value(algebra, c)));
    const int *known = memory_find(&algebra->known, value);
    if (known) {
        return *known;
    }
    add_product(algebra->formula, a, ONE);
    add_product(algebra->formula, b, c);
    return remember(algebra, value, formula_step(algebra->formula, NULL));
}

int in_series(struct algebra *algebra, int a, int b, int sum) {
    const residue value =
        residue_multiply(residue_multiply(algebra_value(algebra, a), algebra_value(algebra, b)),
                         residue_invert(algebra_value(algebra, sum)));
    const int *known = memory_find(&algebra->known, value);
    if (known) {
        return *known;
    }
    add_product(algebra->formula, a, b);
    add_product(algebra->formula, sum, ONE);
    return remember(algebra, value, formula_quotient(algebra->formula, NULL));
}
