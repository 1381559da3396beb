/* Which pins of ngspice's built-in devices conduct, store charge, or only sense. */
#include <string.h>

#include "host/branches.h"

enum { MOST_PINS = 7, MOST_LINKS = 12, PAIR = 2 };

/* A link is a letter and two pins, each a digit or g for ground:
 *   R conducts, L leaks, C stores charge, S only senses, and
 *   G makes the last conducting link depend on the voltage between its pins.
 * Parameters may follow. The link then exists only if the model sets one of them. */
struct family {
    const char *devices;
    const char *inner[MOST_PINS]; /* the node behind a pin's series resistance, if it has one */
    const char *links[MOST_LINKS];
};

/* Pins are in the deck's order. One that was left out, such as a thermal pin, is ground. */
static const struct family families[] = {
    {"Diode", {"internal"}, {"R01", "C01 cjo cjp tt", "R2g"}},
    {"BJT",
     {"collCX", "base", "emitter"},
     {"R10", "R12", "R02", "G12", "L03", "C12 cje tf", "C10 cjc tr", "C03 cjs"}},
    {"VBIC",
     {"collCI", "baseBI", "emitter", "substrate"},
     {"R10", "R12", "R02", "G12", "L03", "C12 cje tf", "C10 cjc tr", "R4g"}},
    {"hicum2",
     {"collCI", "baseBI", "emitEI", "subsSI"},
     {"R10", "R12", "R02", "G12", "L03", "C12", "C10", "R4g"}},
    {"NBJT NBJT2", {0}, {"R10", "R12", "R02", "G12", "C12", "C10"}},
    {"NUMD NUMD2", {0}, {"R01", "C01"}},
    {"Mos1 Mos2 Mos3 Mos6 Mos9",
     {"drain", NULL, "source"},
     {"R03", "R23", "R02", "G12", "C10 tox cgdo", "C12 tox cgso", "C13 tox cgbo", "C03 cbd cj cjsw",
      "C23 cbs cj cjsw"}},
    {"BSIM1 BSIM2 BSIM3 BSIM3v0 BSIM3v1 BSIM3v32 BSIM4 BSIM4v5 BSIM4v6 BSIM4v7 HiSIM2 NUMOS",
     {"drain", "gate", "source", "body"},
     {"R03", "R23", "R02", "G12", "C10", "C12", "C13", "C03", "C23", "L12 igcmod igbmod coiigs"}},
    {"HiSIMHV1 HiSIMHV2",
     {"drain", "gate", "source", "body"},
     {"R03", "R23", "R02", "G12", "C10", "C12", "C13", "C03", "C23", "L12 coiigs", "L4g", "R5g"}},
    {"B4SOI B3SOIPD B3SOIFD B3SOIDD SOI3",
     {"drain", "gate", "source"},
     {"R02", "G12", "C10", "C12", "C32", "L12 igcmod igbmod igmod", "L4g", "L5g", "L6g"}},
    {"VDMOS",
     {"drain", "gate", "source"},
     {"R02", "G12", "C10 cgdmax", "C12 cgs", "C02 cjo", "R3g", "R4g"}},
    {"JFET JFET2 MES",
     {"drain", NULL, "source"},
     {"R10", "R12", "R02", "G12", "C10 cgd", "C12 cgs"}},
    {"MESA HFET1 HFET2", {"drain", "gate", "source"}, {"R10", "R12", "R02", "G12", "C10", "C12"}},
    {"Switch", {0}, {"R01", "S23"}},
    {"CSwitch", {0}, {"R01"}},
    {"URC", {"hi1"}, {"R01", "C02"}},
};

static bool lists(const char *list, const char *word) {
    const size_t length = strlen(word);
    for (const char *at = list; (at = strstr(at, word)); at += length) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0')) {
            return true;
        }
    }
    return false;
}

static bool model_sets(const struct dissection *dissection, const char *keywords) {
    const struct ng_device *device = device_of(dissection->live, dissection->instance);
    for (int i = 0; i < *device->model_parameter_count; i++) {
        const struct ng_parameter *parameter = &device->model_parameters[i];
        union ng_value value = {.real = 0};
        if (lists(keywords, parameter->keyword) &&
            NG(device, methods)
                    .ask_model(dissection->live->ng, dissection->instance->model, parameter->id,
                               &value) == NG_OK &&
            (parameter->type & NG_REAL ? value.real != 0 : value.integer != 0)) {
            return true;
        }
    }
    return false;
}

/* A model's instances come one after the other, so each model is asked once. */
static const struct family *family_of(struct dissection *dissection) {
    if (dissection->model != dissection->instance->model) {
        dissection->model = dissection->instance->model;
        dissection->family = NULL;
        for (int f = 0; f < COUNT_OF(families); f++) {
            if (lists(families[f].devices,
                      device_of(dissection->live, dissection->instance)->name)) {
                dissection->family = &families[f];
            }
        }
        dissection->links_present = 0;
        for (int k = 0; dissection->family && k < MOST_LINKS && dissection->family->links[k]; k++) {
            const char *condition = dissection->family->links[k] + 1 + PAIR;
            dissection->links_present |=
                (unsigned)(!*condition || model_sets(dissection, condition)) << k;
        }
    }
    return dissection->family;
}

static int add_internal(const struct dissection *dissection, enum branch_kind kind,
                        struct edge ends, bool is_leak) {
    return add_branch(dissection, (struct branch){kind, .ends = ends, .value = ANY_VALUE,
                                                  .is_internal = true, .is_leak = is_leak});
}

int find_pins(struct dissection *dissection, int most, int *outer, int *inner) {
    const struct family *family = family_of(dissection);
    const int count =
        family ? *device_of(dissection->live, dissection->instance)->terminal_count : 0;
    const int *nodes = (const int *)(dissection->instance + 1);
    for (int pin = 0; pin < count && pin < most; pin++) {
        outer[pin] = nodes[pin] > GROUND ? nodes[pin] : GROUND;
        inner[pin] = family->inner[pin] ? inner_unknown(dissection, family->inner[pin]) : GROUND;
        inner[pin] = inner[pin] != GROUND ? inner[pin] : outer[pin];
    }
    return count;
}

bool add_tabled_device(struct dissection *dissection) {
    int outer[MOST_PINS] = {0};
    int nodes[MOST_PINS] = {0};
    if (!find_pins(dissection, MOST_PINS, outer, nodes)) {
        return false;
    }
    const struct family *family = dissection->family;
    for (int pin = 0; pin < MOST_PINS; pin++) {
        if (nodes[pin] != outer[pin]) {
            add_internal(dissection, RESISTANCE, (struct edge){outer[pin], nodes[pin]}, false);
        }
    }
    for (int k = 0, channel = -1; k < MOST_LINKS; k++) {
        const char *link = family->links[k];
        if (!(dissection->links_present >> k & 1)) {
            continue;
        }
        const struct edge ends = {nodes[link[1] - '0'],
                                  link[2] == 'g' ? GROUND : nodes[link[2] - '0']};
        if (link[0] == 'G' || link[0] == 'S') {
            add_control(dissection,
                        (struct control){channel, ends, .gain = link[0] == 'G' ? ANY_VALUE : 0,
                                         .is_transistor_gain = link[0] == 'G'});
        } else if (link[0] == 'R' && link[2] != 'g') {
            channel = add_internal(dissection, RESISTANCE, ends, false);
        } else if (ends.from != ends.to) {
            add_internal(dissection, link[0] == 'C' ? CAPACITANCE : RESISTANCE, ends,
                         link[0] == 'L');
        }
    }
    return true;
}

/* Each end of a line is a resistor, its characteristic impedance, until a wave has come back. */
static void add_line_ends(const struct dissection *dissection, struct edge near, struct edge far) {
    for (int side = 0; side < 2; side++) {
        add_branch(dissection, (struct branch){RESISTANCE, EXCEPT_AT_DC, side ? far : near,
                                               .value = ANY_VALUE, .is_internal = true});
    }
}

/* At DC both ends have one voltage, less the loss, and opposite currents. With one reference
 * for both that is a wire; otherwise it is a transformer. */
static void add_line_at_dc(const struct dissection *dissection, struct edge near, struct edge far,
                           bool is_lossy) {
    if (near.to == far.to && is_lossy) {
        add_branch(dissection, (struct branch){RESISTANCE,
                                               AT_DC_ONLY,
                                               {near.from, far.from},
                                               .value = ANY_VALUE,
                                               .is_internal = true});
        return;
    }
    const struct edge current = {dissection->network->unknown_count++, GROUND};
    const struct edge ends = near.to == far.to ? (struct edge){near.from, far.from} : near;
    const int first = add_branch(
        dissection, (struct branch){SET_VOLTAGE, AT_DC_ONLY, ends, .current = current.from});
    if (near.to != far.to) {
        const int second =
            add_branch(dissection, (struct branch){SET_CURRENT, AT_DC_ONLY, .ends = far});
        add_control(dissection, (struct control){first, far, .gain = 1});
        add_control(dissection, (struct control){first, current, .gain = is_lossy ? ANY_VALUE : 0});
        add_control(dissection, (struct control){second, current, .gain = -1});
    }
}

bool add_line(const struct dissection *dissection) {
    const char *device = device_of(dissection->live, dissection->instance)->name;
    const int *nodes = (const int *)(dissection->instance + 1);
    if (lists("Tranline LTRA", device)) {
        const struct edge near = {nodes[0], nodes[1]};
        const struct edge far = {nodes[2], nodes[3]};
        add_line_ends(dissection, near, far);
        add_line_at_dc(dissection, near, far, device[0] == 'L' && model_sets(dissection, "r"));
        if (device[0] == 'L' && model_sets(dissection, "g")) {
            add_internal(dissection, RESISTANCE, near, false);
        }
        return true;
    }
    const struct ng_coupled_lines single = {
        .near_nodes = nodes, .far_nodes = nodes + 1, .count = 1};
    const struct ng_coupled_lines *lines =
        lists("CplLines", device)    ? (const struct ng_coupled_lines *)dissection->instance
        : lists("TransLine", device) ? &single
                                     : NULL;
    for (int i = 0; lines && i < lines->count; i++) {
        const struct edge near = {lines->near_nodes[i], GROUND};
        const struct edge far = {lines->far_nodes[i], GROUND};
        add_line_ends(dissection, near, far);
        add_line_at_dc(dissection, near, far, true);
    }
    return lines != NULL;
}
