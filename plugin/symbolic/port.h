/* Which network function is meant. */
#ifndef NGTOPO_SYMBOLIC_PORT_H
#define NGTOPO_SYMBOLIC_PORT_H

#include "base/error.h"
#include "circuit/circuit.h"
#include "symbolic/model.h"

struct port {
    struct arc arc;
    bool is_inverted; /* the function is the denominator over the numerator */
    const char *label;
};

/* The output is v(), i() or zin, with a source; or z(a) or z(a,b), for which `source` may be NULL.
 */
bool port_parse(struct arena *arena, const struct circuit *circuit, const char *output,
                const char *source, struct port *port, struct error *error);

#endif
