/* Reads the unknowns and elements of a circuit that ngspice has set up. */
#include <math.h>
#include <search.h>
#include <string.h>

#include "host/matrix.h"
#include "host/simulator.h"

static const struct {
    const char *device;
    enum element_kind kind;
} kinds[] = {
    {"Resistor", RESISTOR},
    {"Capacitor", CAPACITOR},
    {"Inductor", INDUCTOR},
    {"mutual", COUPLING},
    {"VCVS", VCVS},
    {"VCCS", VCCS},
    {"CCCS", CCCS},
    {"CCVS", CCVS},
    {"Vsource", VOLTAGE_SOURCE},
    {"Isource", CURRENT_SOURCE},
};

struct reader {
    struct live *live;
    struct arena scratch;
    struct hsearch_data inductors; /* by name: the struct element */
    struct ng_instance *twin;      /* room for a copy of one instance, and of its model */
    struct ng_model *twin_model;
};

static enum element_kind kind_of(const struct ng_device *device) {
    for (size_t i = 0; !device->code_model && i < sizeof kinds / sizeof *kinds; i++) {
        if (strcmp(device->name, kinds[i].device) == 0) {
            return kinds[i].kind;
        }
    }
    return OTHER_DEVICE;
}

static bool read_unknowns(struct live *live) {
    struct circuit *circuit = &live->circuit;
    circuit->unknown_count = NG(live->ng, unknown_count);
    circuit->unknowns = NEW(live->arena, struct unknown, circuit->unknown_count);
    if (!circuit->unknowns) {
        return false;
    }
    for (int i = 0; i < circuit->unknown_count; i++) {
        circuit->unknowns[i].name = i == GROUND ? "0" : "(unnamed)";
    }
    for (const struct ng_node *node = NG(live->ng, nodes); node; node = node->next) {
        if (node->number > GROUND && node->number < circuit->unknown_count) {
            /* Copied, as each analysis makes the internal nodes anew. */
            circuit->unknowns[node->number] =
                (struct unknown){arena_copy(live->arena, node->name, strlen(node->name) + 1),
                                 node->type == NG_CURRENT_NODE};
        }
    }
    return !live->arena->failed;
}

/* Names cannot tell which unknown is whose current: with .probe, two can be called l1#branch.
 * But while each unknown holds its own number, a device that is asked for its current says it. */
static void number_solution(const struct live *live, bool numbered) {
    for (int i = 0; i <= highest_unknown(live->ng); i++) {
        NG(live->ng, solution)[i] = numbered ? i : 0;
    }
}

int branch_named(const struct live *live, const char *name) {
    const struct ng_simulator *simulator = live->host->tables.simulator;

    int branch = GROUND;
    for (int type = 0; branch == GROUND && type < simulator->device_count; type++) {
        if (NG(live->ng, models)[type] && NG(simulator->devices[type], methods).find_branch) {
            branch = NG(simulator->devices[type], methods)
                         .find_branch(live->ng, NG(live->ng, models)[type], name);
        }
    }
    return branch;
}

/* A copy that stands alone, with another value. ngspice's own code then shows what multiplier,
 * scale and temperature make of that value, and the circuit is not touched. */
static struct ng_instance *twin_with(struct reader *reader, const struct ng_instance *instance,
                                     enum element_kind kind, double value) {
    const struct ng_device *device = device_of(reader->live, instance);
    memcpy(reader->twin, instance, (size_t)*NG(device, instance_size));
    memcpy(reader->twin_model, instance->model, (size_t)*NG(device, model_size));
    reader->twin->model = reader->twin_model;
    reader->twin->next = NULL;
    reader->twin_model->instances = reader->twin;
    reader->twin_model->next = NULL;
    set_parameter(reader->live, reader->twin, value_keyword(kind, false), value);
    if (kind == CAPACITOR || kind == INDUCTOR) {
        NG(device, methods).apply_temperature(reader->twin_model, reader->live->ng);
    }
    return reader->twin;
}

static void read_resistor(struct reader *reader, struct ng_instance *instance,
                          struct element *element) {
    const struct live *live = reader->live;
    element->weight = ask_id(live, instance, NG_CONDUCTANCE).real * element->value;
    struct ng_instance *doubled = twin_with(reader, instance, RESISTOR, 2 * element->value);
    element->has_ac_resistance = ask_id(live, doubled, NG_AC_CONDUCTANCE).real ==
                                 ask_id(live, instance, NG_AC_CONDUCTANCE).real;
    element->has_traits = !ask_id(live, instance, NG_NOISY).integer ||
                          ask_id(live, instance, NG_TC1).real != 0 ||
                          ask_id(live, instance, NG_TC2).real != 0;
}

static void read_value(struct reader *reader, struct ng_instance *instance,
                       struct element *element) {
    const struct live *live = reader->live;
    const enum element_kind kind = element->kind;
    const char *keyword = value_keyword(kind, false);
    element->value = ask(live, instance, keyword).real;
    if (kind == RESISTOR) {
        read_resistor(reader, instance, element);
    } else if (element_is_source(element)) {
        element->weight = kind == CURRENT_SOURCE ? ask(live, instance, "m").real : 1;
        const int function = ask(live, instance, "function").integer;
        element->is_random = function == NG_TRNOISE || function == NG_TRRANDOM;
        element->ac_magnitude = ask(live, instance, "acmag").real;
        element->ac_radians = ask(live, instance, "acphase").real * M_PI / 180;
    } else {
        /* These devices answer with the value in effect. */
        const double unit = ask(live, twin_with(reader, instance, kind, 1), keyword).real;
        element->value = unit != 0 ? element->value / unit : 0;
        element->weight = kind == INDUCTOR ? unit / ask(live, instance, "m").real : unit;
    }
}

/* ngspice answers with M = k * sqrt(L1 * L2), in which L has scale and temperature but no m. */
static void read_coupling(struct reader *reader, struct ng_instance *instance,
                          struct element *element) {
    const struct live *live = reader->live;
    double units = 1;
    double values = 1;
    for (int k = 0; k < 2; k++) {
        const char *name = ask(live, instance, k == 0 ? "inductor1" : "inductor2").pointer;
        ENTRY *entry = NULL;
        if (!name || !hsearch_r((ENTRY){(char *)name, NULL}, FIND, &entry, &reader->inductors)) {
            element->kind = OTHER_DEVICE; /* ngspice has refused such a circuit already */
            return;
        }
        const int index = element->inductors[k] =
            (int)((struct element *)entry->data - live->circuit.elements);
        units *= live->circuit.elements[index].weight * ask(live, live->instances[index], "m").real;
        values *= live->circuit.elements[index].value;
    }
    element->weight = sqrt(fabs(units));
    const double full = element->weight * sqrt(fabs(values));
    element->value = full != 0 ? ask(live, instance, "k").real / full : 0;
}

static void read_element(struct reader *reader, struct ng_instance *instance,
                         enum element_kind kind) {
    struct live *live = reader->live;
    const int index = live->circuit.element_count++;
    struct element *element = &live->circuit.elements[index];
    const int *nodes = (const int *)(instance + 1);
    live->instances[index] = instance;
    *element = (struct element){.name = instance->name,
                                .written_name = instance->name,
                                .description = device_of(live, instance)->description,
                                .kind = kind};
    if (kind == OTHER_DEVICE) {
        element->linearity = linearity_of(live, instance);
        if (instance->name[0] == 'b') {
            element->description = "a B source";
        }
        return;
    }
    if (kind == COUPLING) {
        return;
    }
    element->ends = (struct edge){nodes[0], nodes[1]};
    if (kind == INDUCTOR || kind == VCVS || kind == CCVS || kind == VOLTAGE_SOURCE) {
        element->branch = (int)ask(live, instance, "i").real;
    }
    if (kind == INDUCTOR) {
        ENTRY *entry = NULL;
        hsearch_r((ENTRY){(char *)element->name, element}, ENTER, &entry, &reader->inductors);
    } else if (kind == VCVS || kind == VCCS) {
        element->control = (struct edge){nodes[2], nodes[3]};
    } else if (kind == CCCS || kind == CCVS) {
        element->control.from = branch_named(live, ask(live, instance, "control").pointer);
    }
    read_value(reader, instance, element);
}

static long count_instances(const struct live *live) {
    long count = 0;
    for (int type = 0; type < live->host->tables.simulator->device_count; type++) {
        for (const struct ng_model *model = NG(live->ng, models)[type]; model;
             model = model->next) {
            for (const struct ng_instance *instance = model->instances; instance;
                 instance = instance->next) {
                count++;
            }
        }
    }
    return count;
}

static bool read_type(struct reader *reader, int type) {
    struct live *live = reader->live;
    const struct ng_device *device = live->host->tables.simulator->devices[type];
    const enum element_kind kind = kind_of(device);
    if (kind != OTHER_DEVICE) {
        reader->twin = arena_allocate(&reader->scratch, 1, (size_t)*NG(device, instance_size));
        reader->twin_model = arena_allocate(&reader->scratch, 1, (size_t)*NG(device, model_size));
    }
    for (struct ng_model *model = NG(live->ng, models)[type]; model && !reader->scratch.failed;
         model = model->next) {
        for (struct ng_instance *instance = model->instances; instance; instance = instance->next) {
            live->has_code_models |= device->code_model != NULL;
            /* A URC line makes its sections anew in each analysis. The matrix speaks for them. */
            if (kind == OTHER_DEVICE || instance->name[0] != 'u') {
                read_element(reader, instance, kind);
            }
        }
    }
    return !reader->scratch.failed;
}

static bool read_all(struct reader *reader) {
    struct live *live = reader->live;
    const long count = count_instances(live);
    live->circuit.elements = NEW(live->arena, struct element, count);
    live->instances = NEW(live->arena, struct ng_instance *, count);
    bool ok = read_unknowns(live) &&
              hcreate_r(2 * (size_t)NG(live->ng, unknown_count), &reader->inductors);
    for (int type = 0; ok && type < live->host->tables.simulator->device_count; type++) {
        ok = !NG(live->ng, models)[type] || read_type(reader, type);
    }
    for (int i = 0; ok && i < live->circuit.element_count; i++) {
        if (live->circuit.elements[i].kind == COUPLING) {
            read_coupling(reader, live->instances[i], &live->circuit.elements[i]);
        }
    }
    return ok;
}

bool read_elements(struct live *live, struct error *error) {
    struct reader reader = {.live = live};
    /* The twins repeat their originals' warnings. */
    capture_begin(live->host);
    number_solution(live, true);
    const bool ok = read_all(&reader);
    number_solution(live, false);
    capture_end(live->host, &reader.scratch);
    hdestroy_r(&reader.inductors);
    if (ok) {
        trace_origins(live);
    }
    arena_release(&reader.scratch);
    return ok || FAIL_MEMORY(error);
}
