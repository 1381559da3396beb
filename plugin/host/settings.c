#include "host/settings.h"

#include <stdlib.h>
#include <string.h>

static const struct ng_device *device_at(const struct live *live, const struct setting *setting) {
    return live->host->tables.simulator->devices[setting->model->type];
}

double setting_ask(const struct live *live, const struct setting *setting) {
    union ng_value value = {0};
    if (setting->instance) {
        return ask_id(live, setting->instance, setting->id).real;
    }
    NG(device_at(live, setting), methods).ask_model(live->ng, setting->model, setting->id, &value);
    return value.real;
}

void setting_write(const struct live *live, const struct setting *setting, double value) {
    const struct ng_device *device = device_at(live, setting);
    if (setting->instance) {
        NG(device, methods)
            .set(setting->id, &(union ng_value){.real = value}, setting->instance, NULL);
    } else {
        NG(device, methods)
            .set_model(setting->id, &(union ng_value){.real = value}, setting->model);
    }
}

/* Two trial values on a copy show how the answer follows from what is set. */
static double calibrated(const struct live *live, struct setting twin, double answer) {
    const double trials[] = {answer, answer == 0 ? 1 : 2 * answer};
    double answers[2];
    for (int k = 0; k < 2; k++) {
        setting_write(live, &twin, trials[k]);
        answers[k] = setting_ask(live, &twin);
    }
    if (answers[0] == answers[1]) {
        return (double)NAN;
    }
    return answer + (answer - answers[0]) * (trials[1] - trials[0]) / (answers[1] - answers[0]);
}

double setting_read(const struct live *live, const struct setting *setting, const char *keyword) {
    const struct ng_device *device = device_at(live, setting);
    if (setting->element) {
        return element_value(setting->element, strcmp(keyword, "acmag") == 0);
    }
    /* A copy of a code model would share its values with the original. */
    if (device->code_model) {
        return setting_ask(live, setting);
    }
    struct arena scratch = {0};
    struct setting twin = *setting;
    if (setting->instance) {
        twin.instance = arena_copy(&scratch, setting->instance, (size_t)*NG(device, instance_size));
    } else {
        twin.model = arena_copy(&scratch, setting->model, (size_t)*NG(device, model_size));
    }
    const double value =
        scratch.failed ? (double)NAN : calibrated(live, twin, setting_ask(live, setting));
    arena_release(&scratch);
    return value;
}

void settings_apply(const struct live *live, const struct variation *variation,
                    const struct settings *settings, bool is_relative, double *values) {
    for (int s = 0; s < settings->count; s++) {
        const struct setting *setting = &settings->items[s];
        const struct part *part = &variation->parts[setting->part];
        double *value = &values[setting->part];
        if (is_relative && (s == 0 || setting[-1].part != setting->part)) {
            *value = part_moved(part, *value, setting_read(live, setting, part->keyword));
        }
        if (part_varies(part)) {
            setting_write(live, setting, *value);
        }
    }
}

/* ngspice frees a model's texts with it. */
static void copy_texts(const struct live *live, const struct ng_device *device,
                       struct ng_model *model) {
    for (int i = 0; i < *device->model_parameter_count; i++) {
        const struct ng_parameter *parameter = &device->model_parameters[i];
        union ng_value value = {0};
        if ((parameter->type & (NG_SETTABLE_AND_ASKABLE | NG_KIND_OF_VALUE)) ==
                (NG_SETTABLE_AND_ASKABLE | NG_TEXT) &&
            NG(device, methods).ask_model(live->ng, model, parameter->id, &value) == NG_OK &&
            value.pointer) {
            value.pointer = strdup(value.pointer);
            NG(device, methods).set_model(parameter->id, &value, model);
        }
    }
}

static bool give_own_model(const struct live *live, struct ng_instance *instance) {
    const struct ng_device *device = device_of(live, instance);
    struct ng_model *model = instance->model;
    struct ng_instance *instances = model->instances;
    struct ng_model *next = model->next;
    if (instances == instance && !instance->next) {
        return true;
    }
    struct ng_model *copy = malloc((size_t)*NG(device, model_size));
    if (!copy) {
        return false;
    }
    /* A pass without instances makes the model drop what it has cached for their sizes. */
    model->instances = NULL;
    model->next = NULL;
    if (NG(device, methods).apply_temperature) {
        NG(device, methods).apply_temperature(model, live->ng);
    }
    memcpy(copy, model, (size_t)*NG(device, model_size));
    copy_texts(live, device, copy);
    struct ng_instance **link = &instances;
    while (*link != instance) {
        link = &(*link)->next;
    }
    *link = instance->next;
    *copy = (struct ng_model){model->type, next, instance, model->name, NULL};
    model->instances = instances;
    model->next = copy;
    instance->model = copy;
    instance->next = NULL;
    return true;
}

struct finder {
    struct live *live;
    struct names elements;
    struct settings *settings;
};

static int owner_of(const struct finder *finder, const struct part *part) {
    return names_find(&finder->elements, part->owner, strlen(part->owner));
}

static void add_setting(const struct finder *finder, struct setting setting, const char *keyword) {
    const struct ng_device *device = device_at(finder->live, &setting);
    const struct ng_parameter *parameter = real_parameter(device, !setting.instance, keyword);
    setting.id = setting.element ? parameter_id(device, keyword) : parameter ? parameter->id : -1;
    if (setting.id >= 0) {
        APPEND(finder->live->arena, *finder->settings, setting);
    }
}

static void find_part(const struct finder *finder, const struct part *part, int p) {
    const struct live *live = finder->live;
    for (int type = 0;
         part->kind == MODEL_PARAMETER && type < live->host->tables.simulator->device_count;
         type++) {
        for (struct ng_model *model = NG(live->ng, models)[type]; model; model = model->next) {
            if (strcmp(model->name, part->owner) == 0) {
                add_setting(finder, (struct setting){p, .model = model}, part->keyword);
            }
        }
    }
    const int owner = part->kind == MODEL_PARAMETER ? -1 : owner_of(finder, part);
    if (owner >= 0) {
        struct ng_instance *instance = live->instances[owner];
        add_setting(finder,
                    (struct setting){
                        p, part->kind == ELEMENT_VALUE ? &live->circuit.elements[owner] : NULL,
                        part->kind == OWN_MODEL_PARAMETER ? NULL : instance, instance->model, 0},
                    part->keyword);
    }
}

bool settings_find(struct live *live, const struct variation *variation, bool splits_models,
                   struct settings *settings, struct error *error) {
    const struct circuit *circuit = &live->circuit;
    struct finder finder = {live, .settings = settings};
    bool ok = names_init(live->arena, circuit->element_count, &finder.elements);
    *settings = (struct settings){0};
    for (int i = 0; ok && i < circuit->element_count; i++) {
        if (circuit->elements[i].origin != ADDED) {
            names_add(&finder.elements, circuit->elements[i].name,
                      strlen(circuit->elements[i].name), i);
        }
    }
    for (int p = 0; ok && splits_models && p < variation->count; p++) {
        const struct part *part = &variation->parts[p];
        ok = part->kind != OWN_MODEL_PARAMETER || owner_of(&finder, part) < 0 ||
             give_own_model(live, live->instances[owner_of(&finder, part)]);
    }
    for (int p = 0; ok && p < variation->count; p++) {
        const int before = settings->count;
        if (variation->parts[p].kind == DECK_PARAMETER) {
            continue;
        }
        find_part(&finder, &variation->parts[p], p);
        if (settings->count == before && !live->arena->failed) {
            return FAIL(error, ERROR_USAGE, "the circuit has no %s", variation->parts[p].name);
        }
    }
    return (ok && !live->arena->failed) || FAIL_MEMORY(error);
}
