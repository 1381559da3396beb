/* Has each device load the matrix alone, so that no small-signal model is written twice. */
#include <float.h>
#include <string.h>

#include "host/branches.h"
#include "host/live.h"
#include "host/matrix.h"

static const double most_work = 4e9;
static const double trial_omega = 0x1p30;

struct loader {
    struct live *live;
    struct arena scratch;
    struct cells cells;
    struct dissection dissection;
    struct device_matrices *devices;
    double work;
};

static void load_alone(const struct loader *loader, struct ng_instance *instance, double omega) {
    struct ng_model *model = instance->model;
    const struct ng_model whole = *model;
    struct ng_instance *next = instance->next;
    ng_device_pass *load = NG(device_of(loader->live, instance), methods).load_ac;
    model->next = NULL;
    model->instances = instance;
    instance->next = NULL;
    NG(loader->live->ng, omega) = omega;
    if (load) {
        load(model, loader->live->ng);
    }
    *model = whole;
    instance->next = next;
}

/* Reading a cell clears it for the next device. */
static double complex take_cell(const struct cell *cell) {
    const double complex value = cell_read(cell);
    if (value != 0) {
        cell_clear(cell);
    }
    return value;
}

static bool is_lumped(const struct loader *loader, struct ng_instance *instance,
                      const struct device_matrix *device) {
    double complex size = 0;
    double complex change = 0;
    load_alone(loader, instance, trial_omega);
    for (int c = 0, e = 0; c < loader->cells.count; c++) {
        const struct cell *cell = &loader->cells.items[c];
        const struct device_entry *entry =
            e < device->entries.count ? &device->entries.items[e] : NULL;
        const bool is_listed = entry && entry->position.row == cell->position.row &&
                               entry->position.column == cell->position.column;
        const double complex slow = is_listed ? entry->value : 0;
        const double complex fast = take_cell(cell);
        e += is_listed;
        size += CMPLX(fabs(creal(slow)), fabs(cimag(slow)));
        change +=
            CMPLX(fabs(creal(fast) - creal(slow)), fabs(cimag(fast) / trial_omega - cimag(slow)));
    }
    return creal(change) <= 64 * DBL_EPSILON * creal(size) &&
           cimag(change) <= 64 * DBL_EPSILON * cimag(size);
}

static void classify(struct loader *loader, struct ng_instance *instance,
                     struct device_matrix *device) {
    loader->dissection.instance = instance;
    const char letter = instance->name[0];
    const int pins = strchr("dqjzm", letter)
                         ? find_pins(&loader->dissection, NAMED_PINS, device->outer, device->inner)
                         : 0;
    const bool has_bulk =
        letter == 'm' && strcmp(device_of(loader->live, instance)->name, "VDMOS") != 0;
    device->kind = pins == 0       ? ANY_DEVICE
                   : letter == 'd' ? DIODE
                   : letter == 'q' ? BIPOLAR
                   : has_bulk      ? MOSFET
                                   : THREE_PIN_FET;
    if (device->kind > DIODE) {
        device->gm = ask(loader->live, instance, "gm").real;
        device->gmb = ask(loader->live, instance, "gmbs").real;
        device->is_reversed = letter == 'm' && ask(loader->live, instance, "vds").real < 0;
    }
}

static bool add_device(struct loader *loader, struct ng_instance *instance, int element,
                       struct error *error) {
    struct arena *arena = loader->live->arena;
    struct device_matrix device = {.element = element};
    loader->work += 2.0 * loader->cells.count;
    if (loader->work > most_work) {
        return FAIL(error, ERROR_UNSUPPORTED, "the circuit has too many devices for a formula");
    }
    load_alone(loader, instance, 1);
    for (int c = 0; c < loader->cells.count; c++) {
        const double complex value = take_cell(&loader->cells.items[c]);
        if (value != 0) {
            APPEND(arena, device.entries,
                   (struct device_entry){loader->cells.items[c].position, value});
        }
    }
    device.is_lumped = is_lumped(loader, instance, &device);
    classify(loader, instance, &device);
    APPEND(arena, *loader->devices, device);
    return true;
}

/* The sections of URC lines, which are no elements. */
static bool add_sections(struct loader *loader, struct error *error) {
    const struct live *live = loader->live;
    bool ok = true;
    for (int type = 0; type < live->host->tables.simulator->device_count; type++) {
        for (struct ng_model *model = NG(live->ng, models)[type]; model; model = model->next) {
            const char *name = live->host->tables.simulator->devices[type]->name;
            const bool is_passive = strcmp(name, "Resistor") == 0 || strcmp(name, "Capacitor") == 0;
            for (struct ng_instance *instance = model->instances; is_passive && instance;
                 instance = instance->next) {
                ok = ok &&
                     (instance->name[0] != 'u' || add_device(loader, instance, NO_ELEMENT, error));
            }
        }
    }
    return ok;
}

static void add_shunts(const struct loader *loader) {
    struct arena *arena = loader->live->arena;
    load_shunts(loader->live->ng);
    for (int c = 0; c < loader->cells.count; c++) {
        const struct device_entry entry = {loader->cells.items[c].position,
                                           take_cell(&loader->cells.items[c])};
        struct device_matrix shunt = {.element = NO_ELEMENT, .is_lumped = true};
        if (entry.value != 0) {
            APPEND(arena, shunt.entries, entry);
            APPEND(arena, *loader->devices, shunt);
        }
    }
}

bool live_device_matrices(struct live *live, struct device_matrices *devices, struct error *error) {
    struct loader loader = {live, .dissection = {.live = live}, .devices = devices};
    *devices = (struct device_matrices){0};
    bool ok =
        (list_cells(&loader.scratch, live->ng, &loader.cells) &&
         list_inner_unknowns(&loader.scratch, &live->circuit, &loader.dissection.inner_unknowns)) ||
        FAIL_MEMORY(error);
    for (int c = 0; c < loader.cells.count; c++) {
        cell_clear(&loader.cells.items[c]);
    }
    capture_begin(live->host);
    for (int i = 0; ok && i < live->circuit.element_count; i++) {
        const struct element *element = &live->circuit.elements[i];
        loader.dissection.instance = live->instances[i];
        const bool is_port =
            element->kind == VOLTAGE_SOURCE && inner_unknown(&loader.dissection, "res");
        ok = !(element->kind == OTHER_DEVICE || element->has_ac_resistance || is_port) ||
             add_device(&loader, live->instances[i], i, error);
    }
    ok = ok && add_sections(&loader, error);
    capture_end(live->host, &loader.scratch);
    if (ok) {
        add_shunts(&loader);
    }
    arena_release(&loader.scratch);
    return ok && (!live->arena->failed || FAIL_MEMORY(error));
}
