/* One device's own share of the small-signal matrix. */
#ifndef NGTOPO_CIRCUIT_DEVICE_MATRIX_H
#define NGTOPO_CIRCUIT_DEVICE_MATRIX_H

#include "base/list.h"
#include "circuit/system.h"

enum device_class { ANY_DEVICE, DIODE, BIPOLAR, THREE_PIN_FET, MOSFET };

enum { NAMED_PINS = 4 };

struct device_entry {
    struct position position; /* never in ground's row or column */
    double complex value;     /* G + jC */
};

struct device_matrix {
    int element;
    enum device_class kind;
    int outer[NAMED_PINS], inner[NAMED_PINS]; /* each pin, and the node behind its resistance */
    double gm, gmb;   /* as ngspice reports them; the matrix hides them if pins are tied together */
    bool is_reversed; /* the source acts as the drain */
    bool is_lumped;   /* G + sC is exact */
    struct LIST_OF(struct device_entry) entries;
};

struct device_matrices LIST_OF(struct device_matrix);

#endif
