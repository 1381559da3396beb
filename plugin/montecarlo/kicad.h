/* Tolerance rules from the Tolerance fields of a KiCad XML netlist. */
#ifndef NGTOPO_MONTECARLO_KICAD_H
#define NGTOPO_MONTECARLO_KICAD_H

#include "base/list.h"
#include "circuit/circuit.h"
#include "montecarlo/tolerance.h"

struct kicad_tolerances {
    struct tolerances rules;
    struct text_list absent; /* references with a tolerance that are no R, L or C of the circuit */
    struct text_list unreadable; /* fields that are not a symmetric percentage */
    struct text_list without;    /* the circuit's R, L and C that have no such field */
};

/* It reads this one file: no entity, DTD or address is followed. Fails if it gives no rule. */
bool kicad_read(struct arena *arena, const char *path, const struct circuit *circuit,
                struct kicad_tolerances *found, struct error *error);

#endif
