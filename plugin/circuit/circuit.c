#include "circuit/circuit.h"

#include <strings.h>

int circuit_find_unknown(const struct circuit *circuit, const char *name, bool is_current) {
    for (int i = 0; i < circuit->unknown_count; i++) {
        const struct unknown *unknown = &circuit->unknowns[i];
        if (unknown->is_current == is_current && strcasecmp(unknown->name, name) == 0) {
            return i;
        }
    }
    return -1;
}

int circuit_find_element(const struct circuit *circuit, const char *name) {
    for (int i = 0; i < circuit->element_count; i++) {
        if (strcasecmp(circuit->elements[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

const struct element *first_nonlinear(const struct circuit *circuit, bool is_ac) {
    for (int i = 0; i < circuit->element_count; i++) {
        const enum linearity linearity = circuit->elements[i].linearity;
        if (linearity != LINEAR && !(linearity == LINEAR_IN_AC && is_ac)) {
            return &circuit->elements[i];
        }
    }
    return NULL;
}

const struct element *first_without_ac_model(const struct circuit *circuit) {
    for (int i = 0; i < circuit->element_count; i++) {
        if (circuit->elements[i].linearity == NO_AC_MODEL) {
            return &circuit->elements[i];
        }
    }
    return NULL;
}

bool has_noise_source(const struct circuit *circuit) {
    for (int i = 0; i < circuit->element_count; i++) {
        if (circuit->elements[i].is_random) {
            return true;
        }
    }
    return false;
}
