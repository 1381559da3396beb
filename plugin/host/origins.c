/* While reading a deck, ngspice rewrites some elements and adds others. A tolerance must reach
 * only what the user wrote. Nothing marks the rest but its names, and those of its inner nodes. */
#include <fnmatch.h>
#include <string.h>

#include "host/simulator.h"

/* Element c.x1.c2 and node x1.out are c2 and out within their subcircuit. */
static const char *local(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

static bool like(const char *pattern, const char *name) {
    return fnmatch(pattern, local(name), 0) == 0;
}

/* The flat name of the element `name` in the subcircuit of `sibling`. */
static const char *beside(struct arena *arena, const char *sibling, const char *name) {
    const int path = (int)(local(sibling) - sibling);
    return path > 0 ? arena_format(arena, "%c%.*s%s", name[0], path - 1, sibling + 1, name) : name;
}

/* The formula of element X is worked out on the nodes X_int1 and X_int2. */
static bool is_inner_node(const struct circuit *circuit, int node, const char *owner) {
    const char *name = local(circuit->unknowns[node].name);
    const size_t length = strlen(owner);
    return length > 0 && strncmp(name, owner, length) == 0 &&
           (strcmp(name + length, "_int1") == 0 || strcmp(name + length, "_int2") == 0);
}

static bool has_element(const struct live *live, const char *sibling, const char *local_name) {
    const char *name = beside(live->arena, sibling, local_name);
    for (int i = 0; i < live->circuit.element_count; i++) {
        if (strcmp(live->circuit.elements[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* A C or L called X, with a formula, becomes a source bX and two elements ?X on an inner node. A
 * noisy resistor X gets a source bX_1, and rX_2 and vX_3 on the node X_3. Users choose such names
 * too, so the B source must be there. */
static bool serves_a_formula(const struct live *live, const struct element *element) {
    const struct circuit *circuit = &live->circuit;
    const char *name = local(element->name);
    const char *owner = name + (name[0] != '\0');
    if (owner[0] == 'c' || owner[0] == 'l') {
        return (is_inner_node(circuit, element->ends.from, owner) ||
                is_inner_node(circuit, element->control.from, owner)) &&
               has_element(live, element->name, arena_format(live->arena, "b%s", owner));
    }
    if (owner[0] == 'r') {
        return like("[rv]r*_[23]", name) &&
               like("r*_3", circuit->unknowns[element->ends.from].name) &&
               has_element(live, element->name,
                           arena_format(live->arena, "b%.*s1", (int)strlen(owner) - 1, owner));
    }
    return owner[0] == 'b' && like("vb[fh]*", name) &&
           is_inner_node(circuit, element->ends.from, owner + 1);
}

/* Added for .probe, for i() of a part without a current of its own, for cshunt or for rseries. */
static bool is_addition(const struct circuit *circuit, const struct element *element) {
    const char *name = element->name;
    const char *from = circuit->unknowns[element->ends.from].name;
    const char *to = circuit->unknowns[element->ends.to].name;
    switch (element->kind) {
    case VOLTAGE_SOURCE:
        /* A probe's source takes the name of the part that it measures, or PART:TERMINAL. */
        return name[0] != 'v' || (strchr(name, ':') && strstr(to, "probe_int_")) ||
               (strstr(from, "probe_int_") && !like("*_1", from)) ||
               (like("v_*", name) && strstr(to, "_vmeas_"));
    case VCVS:
        return like("ediff[0-9]*_*", name) && strncmp(from, "vd_", 3) == 0;
    case CAPACITOR:
        return name[1] == 'a' && like("capac[0-9]*shunt", name);
    case RESISTOR:
        return strstr(name, "_intern__") && strstr(from, "_intern__");
    default:
        return false;
    }
}

/* E and G with value=, and F and H with temper, stay as a plain factor on their formula. */
static bool is_factor(const struct circuit *circuit, const struct element *element) {
    const char *name = local(element->name);
    if (element->kind == VCVS || element->kind == VCCS) {
        return is_inner_node(circuit, element->control.from, name);
    }
    const char *sensed = local(circuit->unknowns[element->control.from].name);
    return (element->kind == CCCS || element->kind == CCVS) && strncmp(sensed, "vb", 2) == 0 &&
           strncmp(sensed + 2, name, strlen(name)) == 0 &&
           strcmp(sensed + 2 + strlen(name), "#branch") == 0;
}

static bool has_inner_node(const struct circuit *circuit, const char *owner) {
    for (int node = 1; node < circuit->unknown_count; node++) {
        if (is_inner_node(circuit, node, owner)) {
            return true;
        }
    }
    return false;
}

/* A B source or code model called bX or aX may carry the formula of X. */
static void trace_device(const struct live *live, struct ng_instance *instance,
                         struct element *element) {
    static const char poly[] = "a$poly$";
    const char *owner = local(element->name) + 1;
    if (strncmp(element->name, poly, strlen(poly)) == 0) {
        element->written_name = element->name + strlen(poly);
        element->description = "a POLY source";
    } else if (like("bprobe_int_*power", element->name)) {
        element->origin = ADDED;
        element->written_name = arena_format(live->arena, ".probe p(%.*s)",
                                             (int)(strlen(owner) - strlen("probe_int_power")),
                                             owner + strlen("probe_int_"));
        element->description = "a power probe, which you can take out";
    } else if (is_formula_resistor(live, instance, owner) ||
               (like("[ab][cefghl]*", element->name) && has_inner_node(&live->circuit, owner))) {
        element->origin = strchr("rcl", owner[0]) ? AS_WRITTEN : ADDED;
        element->written_name = beside(live->arena, element->name, owner);
        element->description = "given by a formula";
    }
}

void trace_origins(struct live *live) {
    const struct circuit *circuit = &live->circuit;
    for (int i = 0; i < circuit->element_count; i++) {
        struct element *element = &circuit->elements[i];
        if (element->kind == OTHER_DEVICE) {
            trace_device(live, live->instances[i], element);
        } else if (is_addition(circuit, element) || serves_a_formula(live, element)) {
            element->origin = ADDED;
        } else if (is_factor(circuit, element)) {
            element->origin = FORMULA_FACTOR;
        }
    }
}
