#include "symbolic/modelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "circuit/network.h"
#include "reduce/elimination.h"
#include "symbolic/small_signal.h"

/* With more, their resistors would be a denser web than the one that they replace. */
enum { FEW_TERMINALS = 8 };

struct builder {
    struct arena *arena;
    const struct modelling *modelling;
    struct formula *symbols;
    struct model *model;
    int *variables; /* of each element */
    int *matrices;  /* the same: 1 + its place among the devices */
    bool *is_kept;
    struct int_list kept;
};

bool can_be_symbol(const struct element *element) {
    return element->kind <= CCVS && element->origin != ADDED && !element->has_ac_resistance &&
           !element_is_nullor(element);
}

static int by_kind_and_name(const void *a, const void *b, void *circuit) {
    static const char letters[] = "rlckegfh";
    const char *x = ((const struct circuit *)circuit)->elements[*(const int *)a].name;
    const char *y = ((const struct circuit *)circuit)->elements[*(const int *)b].name;
    const int order =
        (int)strcspn(letters, (char[]){x[0], 0}) - (int)strcspn(letters, (char[]){y[0], 0});
    return order ? order : strverscmp(x, y);
}

struct int_list in_symbol_order(struct arena *arena, const struct circuit *circuit,
                                const bool *is_chosen) {
    struct int_list order = {0};
    for (int i = 0; i < circuit->element_count; i++) {
        if (is_chosen[i]) {
            APPEND(arena, order, i);
        }
    }
    if (order.count > 1) {
        qsort_r(order.items, (size_t)order.count, sizeof(int), by_kind_and_name, (void *)circuit);
    }
    return order;
}

static void add_arc(const struct builder *builder, struct edge rows, struct edge columns,
                    double coefficient, int power, int variable) {
    if (coefficient != 0) {
        APPEND(builder->arena, builder->model->arcs,
               (struct arc){rows, columns, coefficient, power, variable, false});
    }
}

/* M = k sqrt(L1 L2) is a step of its own, unless all three are numbers. */
static void add_coupling(const struct builder *builder, int index) {
    const struct element *elements = builder->modelling->circuit->elements;
    const struct element *coupling = &elements[index];
    const int parts[] = {index, coupling->inductors[0], coupling->inductors[1]};
    double coefficient = coupling->weight;
    int factors[3];
    int count = 0;
    for (int k = 0; k < 3; k++) {
        factors[count] = builder->variables[parts[k]];
        if (factors[count] != NO_VARIABLE) {
            count++;
        } else {
            coefficient *= k == 0 ? coupling->value : sqrt(fabs(elements[parts[k]].value));
        }
    }
    int variable = NO_VARIABLE;
    if (count > 0) {
        struct formula *symbols = builder->symbols;
        formula_term(symbols, coefficient, 0, factors, count);
        if (!builder->arena->failed) {
            symbols->terms.items[symbols->terms.count - 1].rooted =
                count - (builder->variables[index] != NO_VARIABLE);
        }
        variable = formula_step(
            symbols, formula_name(symbols, arena_format(builder->arena, "M_%s", coupling->name)));
        coefficient = 1;
    }
    for (int k = 0; k < 2; k++) {
        add_arc(builder, (struct edge){elements[parts[1 + k]].branch, GROUND},
                (struct edge){elements[parts[2 - k]].branch, GROUND}, -coefficient, 1, variable);
    }
}

static void add_element(const struct builder *builder, int index) {
    const struct element *element = &builder->modelling->circuit->elements[index];
    const struct edge branch = {element->branch, GROUND};
    const int variable = builder->variables[index];
    const double amount = element->weight * (variable == NO_VARIABLE ? element->value : 1);
    if (element->branch) {
        add_arc(builder, element->ends, branch, 1, 0, NO_VARIABLE);
        add_arc(builder, branch, element->ends, 1, 0, NO_VARIABLE);
    }
    if (element->kind == RESISTOR && element->weight != 0) {
        APPEND(builder->arena, builder->model->arcs,
               (struct arc){element->ends, element->ends,
                            element->weight / (variable == NO_VARIABLE ? element->value : 1), 0,
                            variable, variable != NO_VARIABLE});
    } else if (element->kind == CAPACITOR) {
        add_arc(builder, element->ends, element->ends, amount, 1, variable);
    } else if (element->kind == INDUCTOR) {
        add_arc(builder, branch, branch, -amount, 1, variable);
    } else if (element->kind == COUPLING) {
        add_coupling(builder, index);
    } else if (element->kind == VCVS || element->kind == CCVS) {
        add_arc(builder, branch, element->control, -amount, 0, variable);
    } else if (element->kind == VCCS || element->kind == CCCS) {
        add_arc(builder, element->ends, element->control, amount, 0, variable);
    }
}

static bool is_plain_conductance(const struct arc *arc) {
    return arc->variable == NO_VARIABLE && !arc->power && arc->coefficient > 0 &&
           arc->rows.from == arc->columns.from && arc->rows.to == arc->columns.to;
}

static bool eliminate_numbers(const struct builder *builder, struct error *error) {
    struct model *model = builder->model;
    bool *is_kept = NEW(builder->arena, bool, model->size + 1);
    struct wires wires = {0};
    int count = 0;
    for (int a = 0; is_kept && a < model->arcs.count; a++) {
        const struct arc arc = model->arcs.items[a];
        if (a != PORT && is_plain_conductance(&arc)) {
            APPEND(builder->arena, wires,
                   (struct wire){arc.rows, (double)arc.coefficient, 0, NO_ELEMENT});
        } else if (!arc.power || !builder->modelling->is_dc) {
            is_kept[GROUND] = is_kept[arc.rows.from] = is_kept[arc.rows.to] =
                is_kept[arc.columns.from] = is_kept[arc.columns.to] = true;
            model->arcs.items[count++] = arc;
        }
    }
    model->arcs.count = count;
    int terminals = 0;
    for (int v = 0; is_kept && v <= model->size; v++) {
        terminals += is_kept[v];
    }
    if (builder->arena->failed || !is_kept) {
        return FAIL_MEMORY(error);
    }
    if (!eliminate_nodes(builder->arena, model->size + 1, terminals <= FEW_TERMINALS,
                         builder->modelling->team, is_kept, &wires, error)) {
        return false;
    }
    for (int w = 0; w < wires.count; w++) {
        add_arc(builder, wires.items[w].ends, wires.items[w].ends, wires.items[w].conductance, 0,
                NO_VARIABLE);
    }
    /* An unknown that is gone gets an equation of its own. */
    for (int v = 1; v <= model->size; v++) {
        add_arc(builder, (struct edge){v, GROUND}, (struct edge){v, GROUND}, !is_kept[v], 0,
                NO_VARIABLE);
    }
    return !builder->arena->failed || FAIL_MEMORY(error);
}

static bool name_symbols(struct builder *builder, struct error *error) {
    const struct modelling *modelling = builder->modelling;
    const struct circuit *circuit = modelling->circuit;
    int names = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        builder->variables[i] = NO_VARIABLE;
        builder->is_kept[i] = name_matches_any(modelling->keep, circuit->elements[i].name);
        names += circuit->elements[i].kind == COUPLING;
    }
    for (int d = 0; d < modelling->devices->count; d++) {
        const struct device_matrix *device = &modelling->devices->items[d];
        if (device->element != NO_ELEMENT) {
            builder->matrices[device->element] = d + 1;
            names += builder->is_kept[device->element] && device->kind != ANY_DEVICE
                         ? MOST_DEVICE_SYMBOLS
                         : 0;
        }
    }
    const struct int_list order = in_symbol_order(builder->arena, circuit, builder->is_kept);
    builder->kept = order;
    if (order.count > MOST_SYMBOLS) {
        return FAIL(error, ERROR_UNSUPPORTED,
                    "%d parts would be symbols, and the limit is %d; choose some with keep=",
                    order.count, MOST_SYMBOLS);
    }
    if (!formula_init(builder->arena, names + order.count, builder->symbols)) {
        return FAIL_MEMORY(error);
    }
    for (int k = 0; k < order.count; k++) {
        const struct element *element = &circuit->elements[order.items[k]];
        if (can_be_symbol(element)) {
            builder->variables[order.items[k]] =
                formula_part(builder->symbols, element->name, element->value);
        }
    }
    return true;
}

static bool add_devices(const struct builder *builder) {
    const struct device_matrices *devices = builder->modelling->devices;
    bool ok = true;
    for (int k = 0; ok && k < builder->kept.count; k++) {
        const int element = builder->kept.items[k];
        ok = !builder->matrices[element] ||
             add_device_arcs(builder->arena, &devices->items[builder->matrices[element] - 1],
                             builder->modelling->circuit->elements[element].name, builder->symbols,
                             builder->model);
    }
    for (int d = 0; ok && d < devices->count; d++) {
        const int element = devices->items[d].element;
        ok = (element != NO_ELEMENT && builder->is_kept[element]) ||
             add_device_arcs(builder->arena, &devices->items[d], "", NULL, builder->model);
    }
    return ok;
}

bool model_circuit(struct arena *arena, const struct modelling *modelling, struct formula *symbols,
                   struct model *model, struct error *error) {
    const struct circuit *circuit = modelling->circuit;
    struct builder builder = {arena,
                              modelling,
                              symbols,
                              model,
                              NEW(arena, int, circuit->element_count),
                              NEW(arena, int, circuit->element_count),
                              NEW(arena, bool, circuit->element_count),
                              {0}};
    *model = (struct model){.size = circuit->unknown_count - 1};
    APPEND(arena, model->arcs, modelling->port);
    if (arena->failed || !name_symbols(&builder, error)) {
        return arena->failed && FAIL_MEMORY(error);
    }
    for (int i = 0; i < circuit->element_count; i++) {
        if (!builder.matrices[i]) {
            add_element(&builder, i);
        }
    }
    return (add_devices(&builder) || FAIL_MEMORY(error)) && eliminate_numbers(&builder, error);
}
