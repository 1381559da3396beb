/* A circuit's modified nodal equations as arcs and symbols. */
#ifndef NGTOPO_SYMBOLIC_MODELLING_H
#define NGTOPO_SYMBOLIC_MODELLING_H

#include "base/parallel.h"
#include "circuit/circuit.h"
#include "circuit/device_matrix.h"
#include "symbolic/model.h"

struct modelling {
    const struct circuit *circuit;
    const struct device_matrices *devices; /* these elements are taken from their matrices */
    const char *keep;                      /* the patterns of the elements that become symbols */
    struct arc port;
    bool is_dc;
    const struct team *team;
};

/* Nodes that only resistors without a symbol touch are eliminated as numbers. */
bool model_circuit(struct arena *arena, const struct modelling *modelling, struct formula *symbols,
                   struct model *model, struct error *error);

/* Whether a pattern can make a symbol of it. */
bool can_be_symbol(const struct element *element);

/* The chosen elements in the order of their symbols in a product: R2 before R10 before L1. */
struct int_list in_symbol_order(struct arena *arena, const struct circuit *circuit,
                                const bool *is_chosen);

#endif
