/* A repair as the user gets it: named resistors with values and reasons, written into a deck. */
#ifndef NGTOPO_INDEX_REMEDY_H
#define NGTOPO_INDEX_REMEDY_H

#include "circuit/netlist.h"
#include "index/diagnosis.h"
#include "index/repair.h"
#include "index/sizing.h"

/* The largest move of one kind of unknown at the operating point. */
struct shift {
    const char *unknown; /* NULL if nothing moves */
    double amount, value;
    bool is_decisive; /* the resistor's value sets that unknown, and does not just disturb it */
};

struct added_resistor {
    const char *name, *from, *to;
    const struct addition *addition;
    struct sized_resistor size;
    bool is_given;                /* the user chose its value */
    const struct finding *reason; /* may be NULL */
    bool is_measured;
    struct shift shifts[2]; /* voltages, currents */
};

struct remedy {
    struct network network; /* with stand-ins for what is withheld */
    struct repair repair;
    struct added_resistor *resistors;
    struct int_list withheld; /* findings at which a resistor would give a false operating point */
};

/* Unless `forces`, no resistor is offered to a steady current that has nowhere to go. */
bool remedy_find(struct arena *arena, const struct diagnosis *diagnosis, const struct plan *plan,
                 struct goal goal, bool forces, const struct team *team, struct remedy *remedy,
                 struct error *error);

bool remedy_write(const struct remedy *remedy, struct netlist *netlist, struct error *error);

/* The value at which a resistor has ten times its effect, and the shift that this reveals. */
double stronger_value(const struct added_resistor *resistor);
void measure_shifts(const struct circuit *circuit, const double *x, const double *x_stronger,
                    struct added_resistor *resistor);

#endif
