/* What an analysis leaves in the circuit, and ngspice does not clear before the next. */
#include <string.h>

#include "host/simulator.h"

void forget_time_step(struct ng_circuit *ng) {
    struct ng_history *history = (struct ng_history *)&NG(ng, state);
    memset(history->coefficients, 0, sizeof history->coefficients);
}

/* NOLINTBEGIN(misc-no-recursion): ngspice walks the same tree the same way */
static void forget_in(const struct ng_expression *node) {
    if (!node) {
        return;
    }
    if (node->type == NG_FUNCTION && node->function == NG_DDT && node->memory) {
        struct ng_ddt_memory *memory = node->memory;
        memory->steps = 0;
        memset(memory->numbers, 0, NG_DDT_NUMBERS * sizeof *memory->numbers);
    }
    forget_in(node->left);
    forget_in(node->right);
}
/* NOLINTEND(misc-no-recursion) */

void forget_derivatives(const struct live *live) {
    for (int i = 0; i < live->circuit.element_count; i++) {
        if (strcmp(device_of(live, live->instances[i])->name, "ASRC") == 0) {
            const struct ng_formula *formula = formula_of(live, live->instances[i]);
            forget_in(formula ? formula->root : NULL);
        }
    }
}
