#include "host/alterations.h"

#include <stdlib.h>
#include <string.h>

static const double rounding = 1e-13;

/* One instance or model in both circuits: altered, then fresh. */
struct pair {
    struct comparison *comparison;
    const struct ng_device *device;
    struct ng_instance *instances[2];
    struct ng_model *models[2];
    const char *name;
    int line;
};

static bool differ(double a, double b) {
    return fabs(a - b) > rounding * fmax(fabs(a), fabs(b));
}

static bool vectors_differ(const union ng_value values[2]) {
    const double *items[] = {values[0].vector.items, values[1].vector.items};
    bool are_different = values[0].vector.count != values[1].vector.count;
    for (int i = 0; !are_different && items[0] && items[1] && i < values[0].vector.count; i++) {
        are_different = differ(items[0][i], items[1][i]);
    }
    return are_different;
}

static const char *vector_text(struct arena *arena, union ng_value value, const char *brackets) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (int i = 0; stream && i < value.vector.count; i++) {
        (void)fprintf(stream, " %.17g", ((const double *)value.vector.items)[i]);
    }
    if (!stream || fclose(stream) != 0 || !arena_defer(arena, free, text)) {
        arena->failed = true;
        return "";
    }
    return arena_format(arena, "%c%s %c", brackets[0], text, brackets[1]);
}

static void write_value(const struct pair *pair, int place, const char *keyword,
                        const char *value) {
    struct netlist *netlist = pair->comparison->netlist;
    pair->comparison->difference = arena_format(netlist->arena, "%s[%s]", pair->name, keyword);
    const bool is_list = value[0] == '(';
    APPEND(netlist->arena, pair->comparison->commands,
           arena_format(netlist->arena, is_list ? "alter%s @%s = [%.*s]" : "alter%s @%s = %.*s",
                        pair->instances[0] ? "" : "mod", pair->comparison->difference,
                        (int)strlen(value) - 2 * is_list, value + is_list));
    if (pair->line >= 0) {
        netlist_set(netlist, pair->line, place, keyword, value);
    }
}

static const struct live *live_of(const struct pair *pair, int side) {
    return side ? pair->comparison->fresh : pair->comparison->altered;
}

/* The altered value as text, or NULL if it is the fresh one. */
static const char *altered_value(const struct pair *pair, const struct ng_parameter *parameter) {
    const int kind = parameter->type & NG_KIND_OF_VALUE;
    if ((parameter->type & (NG_SETTABLE_AND_ASKABLE | NG_ALIAS)) != NG_SETTABLE_AND_ASKABLE ||
        (kind != NG_REAL && kind != NG_INTEGER && kind != NG_FLAG &&
         (kind != NG_REAL_VECTOR || !pair->device->code_model))) {
        return NULL;
    }
    union ng_value values[2];
    memset(values, 0, sizeof values);
    for (int side = 0; side < 2; side++) {
        if (pair->instances[side]) {
            values[side] = ask_id(live_of(pair, side), pair->instances[side], parameter->id);
        } else {
            NG(pair->device, methods)
                .ask_model(live_of(pair, side)->ng, pair->models[side], parameter->id,
                           &values[side]);
        }
    }
    struct arena *arena = pair->comparison->netlist->arena;
    if (kind == NG_REAL) {
        return differ(values[0].real, values[1].real) ? netlist_number(arena, values[0].real)
                                                      : NULL;
    }
    if (kind == NG_REAL_VECTOR) {
        return vectors_differ(values) ? vector_text(arena, values[0], "[]") : NULL;
    }
    return values[0].integer != values[1].integer ? arena_format(arena, "%d", values[0].integer)
                                                  : NULL;
}

static void carry_parameters(const struct pair *pair, const struct ng_parameter *parameters,
                             int count, const char *except) {
    for (int i = 0; i < count; i++) {
        /* Some devices list their node numbers as parameters. */
        const bool is_skipped =
            strcmp(parameters[i].keyword, except) == 0 || strstr(parameters[i].keyword, "_node");
        const char *value = is_skipped ? NULL : altered_value(pair, &parameters[i]);
        if (value) {
            write_value(pair, -1, parameters[i].keyword, value);
            count = pair->comparison->writes_all ? count : 0;
        }
    }
}

static void carry_waveform(const struct pair *pair) {
    static const char *const names[] = {
        [NG_PULSE] = "pulse", "sin", "exp", "sffm", "pwl", "am", "trnoise", "trrandom"};
    int functions[2];
    union ng_value numbers[2];
    for (int side = 0; side < 2; side++) {
        functions[side] = ask(live_of(pair, side), pair->instances[side], "function").integer;
        numbers[side] = ask(live_of(pair, side), pair->instances[side], "coeffs");
    }
    if (functions[0] >= NG_PULSE && functions[0] < COUNT_OF(names) &&
        (functions[0] != functions[1] || vectors_differ(numbers))) {
        write_value(pair, -1, names[functions[0]],
                    vector_text(pair->comparison->netlist->arena, numbers[0], "()"));
    }
    free(numbers[0].vector.items);
    free(numbers[1].vector.items);
}

static void carry_element(struct comparison *comparison, int altered_index, int fresh_index) {
    static const int value_places[] = {
        [RESISTOR] = 2,       [CAPACITOR] = 2,     [INDUCTOR] = 2, [COUPLING] = 2,
        [VCVS] = 4,           [VCCS] = 4,          [CCCS] = 3,     [CCVS] = 3,
        [VOLTAGE_SOURCE] = 2, [CURRENT_SOURCE] = 2};
    const struct element *altered = &comparison->altered->circuit.elements[altered_index];
    const struct element *fresh = &comparison->fresh->circuit.elements[fresh_index];
    struct ng_instance *instance = comparison->altered->instances[altered_index];
    const struct pair pair = {comparison,
                              device_of(comparison->altered, instance),
                              {instance, comparison->fresh->instances[fresh_index]},
                              .name = altered->name,
                              .line = netlist_element(comparison->netlist, altered->name)};
    /* What ngspice answers for the main value includes the multiplier, and for K the inductors. */
    const char *main = altered->kind == OTHER_DEVICE ? "" : value_keyword(altered->kind, false);
    if (*main && differ(altered->value, fresh->value)) {
        write_value(&pair, value_places[altered->kind], main,
                    netlist_number(comparison->netlist->arena, altered->value));
    } else if (!pair.device->code_model) {
        carry_parameters(&pair, pair.device->parameters, *pair.device->parameter_count, main);
    }
    if (element_is_source(altered)) {
        carry_waveform(&pair);
    }
}

/* A probe's source has the name of the part that it measures, and cannot have been altered. */
static bool is_compared(const struct element *element) {
    return element->origin != ADDED || element->kind != VOLTAGE_SOURCE;
}

static bool carry_elements(struct arena *scratch, struct comparison *comparison) {
    const struct circuit *altered = &comparison->altered->circuit;
    const struct circuit *fresh = &comparison->fresh->circuit;
    struct names names;
    if (!names_init(scratch, fresh->element_count, &names)) {
        return false;
    }
    for (int i = 0; i < fresh->element_count; i++) {
        if (is_compared(&fresh->elements[i])) {
            names_add(&names, fresh->elements[i].name, strlen(fresh->elements[i].name), i);
        }
    }
    for (int i = 0; i < altered->element_count; i++) {
        const char *name = altered->elements[i].name;
        const int twin =
            is_compared(&altered->elements[i]) ? names_find(&names, name, strlen(name)) : -1;
        const int line = netlist_element(comparison->netlist, name);
        if (twin >= 0 && comparison->fresh->instances[twin]->model->type ==
                             comparison->altered->instances[i]->model->type) {
            carry_element(comparison, i, twin);
        } else if (is_compared(&altered->elements[i]) && line >= 0 &&
                   comparison->netlist->lines.items[line]) {
            comparison->difference = name;
        }
    }
    return true;
}

static bool carry_models(struct arena *scratch, struct comparison *comparison, int type) {
    const struct ng_device *device = comparison->altered->host->tables.simulator->devices[type];
    struct LIST_OF(void *) fresh = {0};
    for (struct ng_model *model = NG(comparison->fresh->ng, models)[type]; model;
         model = model->next) {
        APPEND(scratch, fresh, model);
    }
    struct names names;
    if (scratch->failed || !names_init(scratch, fresh.count, &names)) {
        return false;
    }
    for (int i = 0; i < fresh.count; i++) {
        const struct ng_model *model = fresh.items[i];
        names_add(&names, model->name, strlen(model->name), i);
    }
    for (struct ng_model *model = NG(comparison->altered->ng, models)[type]; model;
         model = model->next) {
        const int twin = names_find(&names, model->name, strlen(model->name));
        const int line = netlist_model(comparison->netlist, model->name);
        if (twin >= 0 && twin < fresh.count && line >= 0 && NG(device, methods).ask_model) {
            const struct pair pair = {comparison, device, .models = {model, fresh.items[twin]},
                                      .name = model->name, .line = line};
            carry_parameters(&pair, device->model_parameters, *device->model_parameter_count, "");
        }
    }
    return true;
}

bool carry_alterations(struct comparison *comparison) {
    const struct live *altered = comparison->altered;
    struct arena scratch = {0};
    bool ok = true;
    comparison->difference = NULL;
    capture_begin(altered->host);
    for (int type = 0; ok && type < altered->host->tables.simulator->device_count; type++) {
        ok = !NG(altered->ng, models)[type] || carry_models(&scratch, comparison, type);
    }
    /* Models go first, as an instance may only be following its model. */
    ok = ok && ((comparison->difference && !comparison->writes_all) ||
                carry_elements(&scratch, comparison));
    capture_end(altered->host, &scratch);
    arena_release(&scratch);
    return ok && !comparison->netlist->arena->failed;
}
