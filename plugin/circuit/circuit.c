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
