/* Reads the unknowns and elements of a circuit that ngspice has set up. */
#include <math.h>
#include <search.h>
#include <string.h>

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
    struct hsearch_data branches; /* element name -> its struct unknown */
    int *inductor_of_branch;
    struct ng_instance *twin; /* room for a copy of one instance, and of its model */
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

static bool read_unknowns(struct reader *reader) {
    struct live *live = reader->live;
    struct circuit *circuit = &live->circuit;
    circuit->unknown_count = live->ng->unknown_count;
    circuit->unknowns = NEW(live->arena, struct unknown, circuit->unknown_count);
    if (!circuit->unknowns || !hcreate_r(2 * (size_t)circuit->unknown_count, &reader->branches)) {
        return false;
    }
    for (int i = 0; i < circuit->unknown_count; i++) {
        circuit->unknowns[i].name = i == GROUND ? "0" : "(unnamed)";
    }
    for (const struct ng_node *node = live->ng->nodes; node; node = node->next) {
        if (node->number <= GROUND || node->number >= circuit->unknown_count) {
            continue;
        }
        /* Copied, as each analysis makes the internal nodes anew. */
        struct unknown *unknown = &circuit->unknowns[node->number];
        const size_t length = strlen(node->name);
        *unknown = (struct unknown){arena_copy(live->arena, node->name, length + 1),
                                    node->type == NG_CURRENT_NODE};
        const char *suffix = strrchr(node->name, '#');
        if (unknown->is_current && suffix && strcmp(suffix, "#branch") == 0) {
            const char *owner =
                arena_format(&reader->scratch, "%.*s", (int)(suffix - node->name), node->name);
            ENTRY *entry = NULL;
            hsearch_r((ENTRY){(char *)owner, unknown}, ENTER, &entry, &reader->branches);
        }
    }
    return !live->arena->failed && !reader->scratch.failed;
}

static int branch_of(struct reader *reader, const char *element) {
    ENTRY *entry = NULL;
    return element && hsearch_r((ENTRY){(char *)element, NULL}, FIND, &entry, &reader->branches)
               ? (int)((struct unknown *)entry->data - reader->live->circuit.unknowns)
               : GROUND;
}

/* A copy that stands alone, with another value. ngspice's own code then shows what multiplier,
 * scale and temperature make of that value, and the circuit is not touched. */
static struct ng_instance *twin_with(struct reader *reader, const struct ng_instance *instance,
                                     enum element_kind kind, double value) {
    const struct ng_device *device = device_of(reader->live, instance);
    memcpy(reader->twin, instance, (size_t)*device->instance_size);
    memcpy(reader->twin_model, instance->model, (size_t)*device->model_size);
    reader->twin->model = reader->twin_model;
    reader->twin->next = NULL;
    reader->twin_model->instances = reader->twin;
    reader->twin_model->next = NULL;
    set_parameter(reader->live, reader->twin, value_keyword(kind, false), value);
    if (kind == CAPACITOR || kind == INDUCTOR) {
        device->apply_temperature(reader->twin_model, reader->live->ng);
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
        const int index = element->inductors[k] =
            reader->inductor_of_branch[branch_of(reader, name)];
        units *= live->circuit.elements[index].weight * ask(live, live->instances[index], "m").real;
        values *= live->circuit.elements[index].value;
    }
    element->weight = sqrt(fabs(units));
    const double full = element->weight * sqrt(fabs(values));
    element->value = full != 0 ? ask(live, instance, "k").real / full : 0;
}

/* br1 was r1, and b.x1.br1 was r.x1.r1. */
static const char *resistor_name(struct arena *arena, const char *source) {
    const char *dot = strrchr(source, '.');
    return dot ? arena_format(arena, "r%.*s%s", (int)(dot - source), source + 1, dot + 2)
               : source + 1;
}

static void read_element(struct reader *reader, struct ng_instance *instance,
                         enum element_kind kind) {
    struct live *live = reader->live;
    const int index = live->circuit.element_count++;
    struct element *element = &live->circuit.elements[index];
    const int *nodes = (const int *)(instance + 1);
    live->instances[index] = instance;
    *element = (struct element){.name = instance->name,
                                .description = device_of(live, instance)->description,
                                .kind = kind};
    if (kind == OTHER_DEVICE) {
        element->linearity = linearity_of(live, instance);
        if (is_formula_resistor(live, instance)) {
            element->written_name = resistor_name(live->arena, instance->name);
            element->description =
                arena_format(live->arena, "what ngspice makes of %s, whose value is a formula",
                             element->written_name);
        }
        return;
    }
    if (kind == COUPLING) {
        return;
    }
    element->ends = (struct edge){nodes[0], nodes[1]};
    if (kind != RESISTOR && kind != CAPACITOR) {
        element->branch = branch_of(reader, instance->name);
    }
    if (kind == INDUCTOR) {
        reader->inductor_of_branch[element->branch] = index;
    } else if (kind == VCVS || kind == VCCS) {
        element->control = (struct edge){nodes[2], nodes[3]};
    } else if (kind == CCCS || kind == CCVS) {
        element->control.from = branch_of(reader, ask(live, instance, "control").pointer);
    }
    read_value(reader, instance, element);
}

static long count_instances(const struct live *live) {
    long count = 0;
    for (int type = 0; type < live->host->tables.simulator->device_count; type++) {
        for (const struct ng_model *model = live->ng->models[type]; model; model = model->next) {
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
        reader->twin = arena_allocate(&reader->scratch, 1, (size_t)*device->instance_size);
        reader->twin_model = arena_allocate(&reader->scratch, 1, (size_t)*device->model_size);
    }
    for (struct ng_model *model = live->ng->models[type]; model && !reader->scratch.failed;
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
    reader->inductor_of_branch = NEW(&reader->scratch, int, live->ng->unknown_count);
    bool ok = read_unknowns(reader);
    for (int type = 0; ok && type < live->host->tables.simulator->device_count; type++) {
        ok = !live->ng->models[type] || read_type(reader, type);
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
    const bool ok = read_all(&reader);
    capture_end(live->host, &reader.scratch);
    hdestroy_r(&reader.branches);
    arena_release(&reader.scratch);
    return ok || FAIL_MEMORY(error);
}
