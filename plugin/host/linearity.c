/* Which devices the matrix describes exactly. What is not known to be linear is not. */
#include <string.h>

#include "host/simulator.h"

static const struct {
    const char *device;
    enum linearity linearity;
} known[] = {
    {"Tranline", LINEAR},      {"LTRA", LINEAR},
    {"URC", LINEAR}, /* it becomes resistors, capacitors and maybe diodes, each judged itself */
    {"gain", LINEAR},          {"summer", LINEAR},
    {"s_xfer", LINEAR_IN_AC},  {"int", LINEAR_IN_AC},
    {"d_dt", LINEAR_IN_AC},    {"TransLine", NO_AC_MODEL},
    {"CplLines", NO_AC_MODEL},
};

enum degree { CONSTANT, FIRST, HIGHER };

/* NOLINTNEXTLINE(misc-no-recursion): ngspice walks the same tree the same way */
static enum degree degree_of(const struct ng_expression *node) {
    if (!node) {
        return CONSTANT;
    }
    if (node->type == NG_VARIABLE) {
        return FIRST;
    }
    const enum degree left = degree_of(node->left);
    const enum degree right = degree_of(node->right);
    const enum degree most = left > right ? left : right;
    switch (node->type) {
    case NG_PLUS:
    case NG_MINUS:
    case NG_COMMA:
        return most;
    case NG_TIMES:
        return left == CONSTANT || right == CONSTANT ? most : HIGHER;
    case NG_DIVIDE:
        return right == CONSTANT ? left : HIGHER;
    case NG_CHOICE:
        return left == CONSTANT ? right : HIGHER;
    default:
        return most == CONSTANT || (node->type == NG_FUNCTION && node->function == NG_NEGATE)
                   ? most
                   : HIGHER;
    }
}

const struct ng_formula *formula_of(const struct live *live, struct ng_instance *instance) {
    const struct ng_formula *voltage = ask(live, instance, "v").pointer;
    return voltage ? voltage : ask(live, instance, "i").pointer;
}

static bool formula_is_linear(const struct live *live, struct ng_instance *instance) {
    const struct ng_formula *formula = formula_of(live, instance);
    return formula && degree_of(formula->root) != HIGHER;
}

bool is_formula_resistor(const struct live *live, struct ng_instance *instance, const char *owner) {
    if (owner[0] != 'r' || strcmp(device_of(live, instance)->name, "ASRC") != 0) {
        return false;
    }
    const struct ng_formula *current = ask(live, instance, "i").pointer;
    return current && current->root->type == NG_DIVIDE;
}

/* The coefficients of POLY(n) are a constant, n gains, and then those of the products. */
const struct ng_code_parameter *linear_polynomial(const struct ng_instance *instance) {
    const int inputs = ((const struct ng_code_instance *)instance)->connections[0]->width;
    const struct ng_code_parameter *coefficients =
        ((const struct ng_code_model *)instance->model)->parameters[0];
    for (int i = inputs + 1; i < coefficients->count; i++) {
        if (coefficients->items[i].real != 0) {
            return NULL;
        }
    }
    return coefficients;
}

enum linearity linearity_of(const struct live *live, struct ng_instance *instance) {
    const char *device = device_of(live, instance)->name;
    if (strcmp(device, "ASRC") == 0) {
        return formula_is_linear(live, instance) ? LINEAR : NOT_LINEAR;
    }
    if (strcmp(device, "spice2poly") == 0) {
        return linear_polynomial(instance) ? LINEAR : NOT_LINEAR;
    }
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (strcmp(device, known[i].device) == 0) {
            return known[i].linearity;
        }
    }
    return NOT_LINEAR;
}
