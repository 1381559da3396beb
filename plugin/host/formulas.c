/* B sources and code models: a branch for each output, controlled by each input. */
#include <string.h>

#include "host/branches.h"

struct formula_walk {
    const struct dissection *dissection;
    const struct ng_formula *formula;
    int branch;
};

/* NOLINTBEGIN(misc-no-recursion): ngspice walks the same tree the same way */

/* ANY_VALUE unless it is plain arithmetic on numbers. */
static double constant_of(const struct ng_expression *node) {
    switch (node->type) {
    case NG_CONSTANT:
        return node->constant;
    case NG_PLUS:
        return constant_of(node->left) + constant_of(node->right);
    case NG_MINUS:
        return constant_of(node->left) - constant_of(node->right);
    case NG_TIMES:
        return constant_of(node->left) * constant_of(node->right);
    case NG_DIVIDE:
        return constant_of(node->left) / constant_of(node->right);
    default:
        return node->type == NG_FUNCTION && node->function == NG_NEGATE ? -constant_of(node->left)
                                                                        : ANY_VALUE;
    }
}

static bool is_voltage(const struct formula_walk *walk, const struct ng_expression *node) {
    return node->type == NG_VARIABLE &&
           walk->formula->variable_types[node->variable] == NG_NODE_VARIABLE;
}

static int unknown_of(const struct formula_walk *walk, const struct ng_expression *node) {
    const void *variable = walk->formula->variables[node->variable].pointer;
    return is_voltage(walk, node) ? ((const struct ng_node *)variable)->number
                                  : branch_named(walk->dissection->live, variable);
}

static double times(double gain, double factor) {
    return gain == 0 || factor == 0 ? 0 : isfinite(gain * factor) ? gain * factor : ANY_VALUE;
}

/* `gain` is the derivative of the whole formula by this node. */
static void add_inputs(const struct formula_walk *walk, const struct ng_expression *node,
                       double gain) {
    if (!node) {
        return;
    }
    const bool is_difference =
        node->type == NG_MINUS && is_voltage(walk, node->left) && is_voltage(walk, node->right);
    if (node->type == NG_VARIABLE || is_difference) {
        const struct edge senses = {unknown_of(walk, is_difference ? node->left : node),
                                    is_difference ? unknown_of(walk, node->right) : GROUND};
        add_control(walk->dissection, (struct control){walk->branch, senses, .gain = gain});
        return;
    }
    double left = ANY_VALUE;
    double right = ANY_VALUE;
    if (node->type == NG_PLUS || node->type == NG_MINUS) {
        left = 1;
        right = node->type == NG_PLUS ? 1 : -1;
    } else if (node->type == NG_TIMES) {
        left = constant_of(node->right);
        right = constant_of(node->left);
    } else if (node->type == NG_DIVIDE) {
        left = 1 / constant_of(node->right);
    } else if (node->type == NG_CHOICE ||
               (node->type == NG_FUNCTION && NG_STEP_FUNCTIONS >> node->function & 1)) {
        left = 0;
    } else if (node->type == NG_FUNCTION && node->function == NG_NEGATE) {
        left = -1;
    }
    add_inputs(walk, node->left, times(gain, left));
    add_inputs(walk, node->right, times(gain, right));
}

/* NOLINTEND(misc-no-recursion) */

/* A current that depends on its own voltage in some unknown way is a resistor, and then needs no
 * arithmetic to be judged. */
static void notice_resistor(struct network *network, int index, int first_control) {
    struct branch *branch = &network->branches.items[index];
    for (int c = first_control; branch->kind == SET_CURRENT && c < network->controls.count; c++) {
        const struct control *control = &network->controls.items[c];
        if (isnan(control->gain) && same_ends(control->senses, branch->ends)) {
            branch->kind = RESISTANCE;
            branch->value = ANY_VALUE;
        }
    }
    for (int c = first_control; branch->kind == RESISTANCE && c < network->controls.count; c++) {
        struct control *control = &network->controls.items[c];
        control->gain = times(control->gain, ANY_VALUE);
        control->is_transistor_gain = control->gain != 0;
    }
}

void add_formula(const struct dissection *dissection) {
    const struct ng_formula *voltage = ask(dissection->live, dissection->instance, "v").pointer;
    const int *nodes = (const int *)(dissection->instance + 1);
    struct branch branch = {voltage ? SET_VOLTAGE : SET_CURRENT, .ends = {nodes[0], nodes[1]}};
    if (voltage) {
        branch.current = inner_unknown(dissection, "branch");
        branch.current = branch.current
                             ? branch.current
                             : branch_named(dissection->live, dissection->instance->name);
    }
    const struct formula_walk walk = {dissection,
                                      formula_of(dissection->live, dissection->instance),
                                      add_branch(dissection, branch)};
    const int first_control = dissection->network->controls.count;
    add_inputs(&walk, walk.formula ? walk.formula->root : NULL, 1);
    if (!dissection->live->arena->failed) {
        notice_resistor(dissection->network, walk.branch, first_control);
    }
}

struct ports LIST_OF(const void *); /* each a struct ng_port */

static void list_ports(struct arena *scratch, const struct ng_code_instance *instance,
                       struct ports *inputs, struct ports *outputs) {
    for (int c = 0; c < instance->connection_count; c++) {
        const struct ng_connection *connection = instance->connections[c];
        for (int p = 0; !connection->is_null && p < connection->width; p++) {
            const struct ng_port *port = connection->ports[p];
            if (!port->is_null && port->type < NG_PORT_DIGITAL && connection->is_input) {
                APPEND(scratch, *inputs, port);
            }
            if (!port->is_null && port->type < NG_PORT_DIGITAL && connection->is_output) {
                APPEND(scratch, *outputs, port);
            }
        }
    }
}

static struct edge ends_of(const struct ng_port *port) {
    return (struct edge){NG(port, wiring).nodes[0], NG(port, wiring).nodes[1]};
}

static bool is_of_kind(const struct ng_port *port, int single_ended) {
    return port->type == single_ended || port->type == single_ended + 1;
}

static struct edge sensed_by(const struct ng_port *port) {
    return is_of_kind(port, NG_PORT_VOLTAGE) || port->type >= NG_PORT_CONDUCTANCE
               ? ends_of(port)
               : (struct edge){NG(port, wiring).input_current, GROUND};
}

static void add_output(const struct dissection *dissection, const struct ng_port *port,
                       const struct ports *inputs, const struct ng_code_parameter *gains) {
    struct branch branch = {SET_CURRENT, .ends = ends_of(port)};
    if (port->type >= NG_PORT_CONDUCTANCE) {
        branch = (struct branch){RESISTANCE, .ends = ends_of(port), .value = ANY_VALUE,
                                 .is_internal = true};
    } else if (is_of_kind(port, NG_PORT_VOLTAGE)) {
        branch.kind = SET_VOLTAGE;
        branch.current = NG(port, wiring).output_current;
    }
    struct control control = {add_branch(dissection, branch),
                              .is_transistor_gain = branch.kind == RESISTANCE};
    for (int i = 0; i < inputs->count; i++) {
        control.senses = sensed_by(inputs->items[i]);
        control.gain = !gains ? ANY_VALUE : i + 1 < gains->count ? gains->items[i + 1].real : 0;
        add_control(dissection, control);
    }
}

void add_code_model(const struct dissection *dissection) {
    struct arena scratch = {0};
    struct ports inputs = {0};
    struct ports outputs = {0};
    list_ports(&scratch, (const struct ng_code_instance *)dissection->instance, &inputs, &outputs);
    const bool is_polynomial =
        strcmp(device_of(dissection->live, dissection->instance)->name, "spice2poly") == 0;
    for (int o = 0; o < outputs.count; o++) {
        add_output(dissection, outputs.items[o], &inputs,
                   is_polynomial ? linear_polynomial(dissection->instance) : NULL);
    }
    for (int i = 0; i < inputs.count; i++) {
        const struct ng_port *port = inputs.items[i];
        if (is_of_kind(port, NG_PORT_CURRENT)) {
            add_branch(dissection, (struct branch){SET_VOLTAGE, .ends = ends_of(port),
                                                   .current = NG(port, wiring).input_current,
                                                   .is_internal = true});
        } else if (outputs.count == 0) {
            const int open = add_branch(dissection, (struct branch){.kind = SET_CURRENT});
            add_control(dissection, (struct control){open, .senses = sensed_by(port)});
        }
    }
    dissection->live->arena->failed |= scratch.failed;
    arena_release(&scratch);
}
