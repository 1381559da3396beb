/* Values for added resistors, from the impedances around them and the circuit's time scales. */
#ifndef NGTOPO_INDEX_SIZING_H
#define NGTOPO_INDEX_SIZING_H

#include "circuit/plan.h"
#include "index/addition.h"

struct sized_resistor {
    double ohms;
    bool is_idle; /* on no loop, so that it carries no current whatever its value */

    /* What it works against; 0 for nothing. Their corner frequency bounds its effect. */
    double farads, henries;
    bool is_unfelt;          /* only steady sources could drive it */
    bool has_guessed_farads; /* a device among them does not tell its capacitance */
};

/* A resistor for DC moves the levels by about a millionth. One for the index makes a time constant
 * of a tenth of the time step, and at most 0.01 / omega. NULL when out of memory. */
struct sized_resistor *size_resistors(struct arena *arena, const struct network *base,
                                      const struct plan *plan, const struct additions *additions);

#endif
