#include "circuit/output.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static const struct form {
    const char *letters; /* after v or i */
    enum reading reading;
    const char *suffix;
    const char *quantity;
} forms[] = {
    {"", READ_MAGNITUDE, "", NULL},          {"m", READ_MAGNITUDE, "", NULL},
    {"db", READ_DECIBELS, "_db", "decibel"}, {"p", READ_PHASE, "_ph", "phase"},
    {"r", READ_REAL, "_re", NULL},           {"i", READ_IMAGINARY, "_im", NULL},
};

static const struct form *find_form(const char *function) {
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        if ((function[0] == 'v' || function[0] == 'i') &&
            strcmp(function + 1, forms[i].letters) == 0) {
            return &forms[i];
        }
    }
    return NULL;
}

static bool find_node(const struct circuit *circuit, const char *label, const char *name, int *node,
                      struct error *error) {
    *node = circuit_find_unknown(circuit, name, false);
    if (*node < 0 && strcmp(name, "gnd") == 0) {
        *node = GROUND;
    }
    if (*node < 0) {
        return FAIL(error, ERROR_USAGE,
                    "%s: the circuit has no node '%s' (node n of subcircuit x1 is x1.n)", label,
                    name);
    }
    return true;
}

static bool find_voltage(struct arena *arena, const struct circuit *circuit, char *nodes,
                         struct output *output, struct error *error) {
    const char *first = strsep(&nodes, ",");
    if (!find_node(circuit, output->label, first, &output->unknowns.from, error) ||
        (nodes && !find_node(circuit, output->label, nodes, &output->unknowns.to, error))) {
        return false;
    }
    if (output->unknowns.from == output->unknowns.to) {
        return FAIL(error, ERROR_USAGE, "%s is zero by definition", output->label);
    }
    output->name =
        output->unknowns.to == GROUND ? first : arena_format(arena, "%s_%s", first, nodes);
    output->quantity = "voltage";
    return true;
}

static bool find_current(struct arena *arena, const struct circuit *circuit, const char *element,
                         struct output *output, struct error *error) {
    output->unknowns.from =
        circuit_find_unknown(circuit, arena_format(arena, "%s#branch", element), true);
    if (output->unknowns.from < 0) {
        return FAIL(error, ERROR_USAGE,
                    "%s: the circuit has no voltage source or inductor '%s'; for any other "
                    "current, put a 0 V source in series",
                    output->label, element);
    }
    output->name = arena_format(arena, "i_%s", element);
    output->quantity = "current";
    return true;
}

bool output_parse(struct arena *arena, const struct circuit *circuit, const char *text, bool is_ac,
                  struct output *output, struct error *error) {
    char *function = NEW(arena, char, strlen(text) + 1);
    if (!function) {
        return FAIL_MEMORY(error);
    }
    size_t length = 0;
    for (const char *c = text; *c; c++) {
        if (*c != ' ') {
            function[length++] = (char)tolower((unsigned char)*c);
        }
    }
    *output = (struct output){.label = arena_format(arena, "%s", function)};
    char *argument = strchr(function, '(');
    const struct form *form = NULL;
    if (argument && strstr(argument, ")-v(")) {
        return FAIL(error, ERROR_USAGE, "'%s': write the difference of two voltages as v(a,b)",
                    text);
    }
    if (argument && function[length - 1] == ')') {
        *argument++ = '\0';
        function[length - 1] = '\0';
        form = find_form(function);
    }
    if (!form) {
        return FAIL(error, ERROR_USAGE,
                    "'%s' is not an output: write v(node), v(node,node) or i(source), or in ac "
                    "also vdb(), vp(), vr() or vi()",
                    text);
    }
    if (!is_ac && form->letters[0] != '\0') {
        return FAIL(error, ERROR_USAGE, "%s needs an ac analysis", output->label);
    }
    if (function[0] == 'v' ? !find_voltage(arena, circuit, argument, output, error)
                           : !find_current(arena, circuit, argument, output, error)) {
        return false;
    }
    output->reading = is_ac ? form->reading : READ_REAL;
    output->name = arena_format(arena, "%s%s", output->name, form->suffix);
    output->quantity = form->quantity ? form->quantity : output->quantity;
    return !arena->failed || FAIL_MEMORY(error);
}

double output_read(const struct output *output, double complex response, double complex nominal) {
    switch (output->reading) {
    case READ_REAL:
        return creal(response);
    case READ_IMAGINARY:
        return cimag(response);
    case READ_MAGNITUDE:
        return cabs(response);
    case READ_DECIBELS:
        return 20 * log10(cabs(response));
    case READ_PHASE:
        break;
    }
    return carg(nominal) + remainder(carg(response) - carg(nominal), 2 * M_PI);
}
