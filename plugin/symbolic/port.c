#include "symbolic/port.h"

#include <string.h>

#include "circuit/output.h"

static bool find_source(const struct circuit *circuit, const char *name,
                        const struct element **source, struct error *error) {
    const int index = name ? circuit_find_element(circuit, name) : -1;
    *source = index >= 0 && element_is_source(&circuit->elements[index]) ? &circuit->elements[index]
                                                                         : NULL;
    return *source || (name ? FAIL(error, ERROR_USAGE,
                                   "the circuit has no voltage or current source '%s'", name)
                            : FAIL(error, ERROR_USAGE,
                                   "name the input source too, as in 'topo tf v(out) vin'"));
}

static bool find_response(struct arena *arena, const struct circuit *circuit, const char *text,
                          struct edge *columns, struct error *error) {
    struct output output;
    if (text[0] && text[1] != '(' && strchr(text, '(')) {
        return FAIL(
            error, ERROR_USAGE,
            "'%s' is no network function: write v(a), v(a,b), i(source), zin, z(a) or z(a,b)",
            text);
    }
    if (!output_parse(arena, circuit, text, true, &output, error)) {
        return false;
    }
    *columns = output.unknowns;
    return true;
}

bool port_parse(struct arena *arena, const struct circuit *circuit, const char *output,
                const char *source, struct port *port, struct error *error) {
    const struct element *input = NULL;
    output = lower_case(arena, output);
    const bool is_impedance =
        strncmp(output, "z(", 2) == 0 || strncmp(output, "zout(", strlen("zout(")) == 0;
    *port = (struct port){{.coefficient = 1, .variable = NO_VARIABLE}, false, output};
    if ((source || !is_impedance) && !find_source(circuit, source, &input, error)) {
        return false;
    }
    if (is_impedance) {
        const bool ok =
            find_response(arena, circuit, arena_format(arena, "v%s", strchr(output, '(')),
                          &port->arc.columns, error);
        port->arc.rows = port->arc.columns;
        return ok;
    }
    /* A source's current flows through it from its first node to its second. */
    const bool is_voltage = input->kind == VOLTAGE_SOURCE;
    port->arc.rows = is_voltage ? (struct edge){input->branch, GROUND}
                                : (struct edge){input->ends.to, input->ends.from};
    if (strcmp(output, "zin") == 0) {
        port->arc.columns = is_voltage ? (struct edge){GROUND, input->branch} : port->arc.rows;
        port->is_inverted = is_voltage;
        port->label = arena_format(arena, "the impedance that %s sees", input->name);
        return true;
    }
    port->arc.coefficient = is_voltage ? 1 : input->weight;
    port->label = arena_format(arena, "%s / %s", output, input->name);
    return find_response(arena, circuit, output, &port->arc.columns, error);
}
