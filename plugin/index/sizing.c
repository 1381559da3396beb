#include "index/sizing.h"

#include "graph/blocks.h"
#include "graph/sets.h"

static const double dc_share = 1e-6, dynamic_share = 1e-3, period_share = 1e-2;

/* A time constant far below the step makes trapezoidal integration ring after each edge. */
static const double step_share = 0.1;

/* Smaller and larger resistors cost ngspice its digits. */
static const double least_series = 1e-9, most_series = 1e-3, least_shunt = 1e9, most_shunt = 1e12;

/* Where the circuit offers no scale of its own. */
static const double usual_ohms = 1e3, usual_duration = 1e-3, device_farads = 1e-12;

/* What touches a group of nodes that sources tie together. */
struct surroundings {
    double siemens, largest_ohms, farads, largest_henries;
    bool is_driven, has_guessed_farads;
};

struct sizer {
    const struct network *base;
    int *groups;
    struct surroundings *around;
    double time_constant, duration; /* the first is 0 if nothing changes */
};

static void absorb(struct surroundings *sum, struct surroundings part) {
    sum->siemens += part.siemens;
    sum->largest_ohms = fmax(sum->largest_ohms, part.largest_ohms);
    sum->farads += part.farads;
    sum->largest_henries = fmax(sum->largest_henries, part.largest_henries);
    sum->is_driven |= part.is_driven;
    sum->has_guessed_farads |= part.has_guessed_farads;
}

static struct surroundings contribution(const struct network *network,
                                        const struct branch *branch) {
    const double size = isnan(branch->value) ? 0 : fabs(branch->value);
    if (branch->kind == RESISTANCE) {
        return (struct surroundings){.siemens = size > 0 ? 1 / size : 0, .largest_ohms = size};
    }
    if (branch->kind == CAPACITANCE) {
        return (struct surroundings){.farads = size > 0 ? size : device_farads,
                                     .has_guessed_farads = size == 0};
    }
    if (branch->kind == INDUCTANCE) {
        return (struct surroundings){.largest_henries = size};
    }
    const struct element *element = &network->circuit->elements[branch->element];
    return (struct surroundings){.is_driven = !element_is_source(element) ||
                                              element->waveform != STEADY ||
                                              element->ac_magnitude != 0};
}

static void survey(struct sizer *sizer) {
    const struct network *base = sizer->base;
    for (int b = 0; b < base->branches.count; b++) {
        const struct branch *branch = &base->branches.items[b];
        if (branch->kind == SET_VOLTAGE && branch->ends.from != GROUND &&
            branch->ends.to != GROUND) {
            sets_join(sizer->groups, branch->ends.from, branch->ends.to);
        }
    }
    for (int b = 0; b < base->branches.count; b++) {
        const struct branch *branch = &base->branches.items[b];
        const int from = sets_find(sizer->groups, branch->ends.from);
        const int to = sets_find(sizer->groups, branch->ends.to);
        absorb(&sizer->around[from], contribution(base, branch));
        if (to != from) {
            absorb(&sizer->around[to], contribution(base, branch));
        }
    }
    sizer->around[GROUND] = (struct surroundings){0};
}

static double shorter(double time, double other) {
    return other > 0 && isfinite(other) && (time == 0 || other < time) ? other : time;
}

static struct surroundings around(const struct sizer *sizer, const struct addition *addition) {
    struct edge ends = addition->ends;
    if (addition->moved_count > 0) {
        ends = sizer->base->branches.items[addition->moved[0].branch].ends;
    }
    struct surroundings sum = {0};
    const int count = sizer->base->unknown_count;
    const int from = ends.from < count ? sets_find(sizer->groups, ends.from) : GROUND;
    const int to = ends.to < count ? sets_find(sizer->groups, ends.to) : GROUND;
    absorb(&sum, sizer->around[from]);
    absorb(&sum, sizer->around[to != from ? to : GROUND]);
    /* A capacitor between the two ends is on both sides. */
    sum.farads = fmax(sizer->around[from].farads, sizer->around[to].farads);
    return sum;
}

static struct sized_resistor size_series(const struct sizer *sizer,
                                         const struct addition *addition) {
    const struct branch *branch = &sizer->base->branches.items[addition->moved[0].branch];
    const struct surroundings near = around(sizer, addition);
    const double load = near.siemens > 0 ? 1 / near.siemens : usual_ohms;
    struct sized_resistor resistor = {.ohms = fmin(dc_share * load, most_series)};
    if (addition->for_index) {
        resistor.farads = branch->kind == CAPACITANCE ? fabs(branch->value) : near.farads;
        resistor.has_guessed_farads = branch->kind != CAPACITANCE && near.has_guessed_farads;
        resistor.is_unfelt = branch->kind == CAPACITANCE && !near.is_driven;
    }
    if (resistor.farads > 0 && near.is_driven && sizer->time_constant > 0) {
        /* Beside a capacitor it drops nothing at DC, and may be larger. */
        resistor.ohms = fmin(branch->kind == CAPACITANCE ? dynamic_share * load : resistor.ohms,
                             sizer->time_constant / resistor.farads);
    }
    if (addition->for_dc) {
        resistor.henries = branch->kind == INDUCTANCE ? fabs(branch->value) : near.largest_henries;
    }
    if (resistor.henries > 0) {
        resistor.ohms = fmin(resistor.ohms, dynamic_share * resistor.henries / sizer->duration);
    }
    resistor.ohms = fmax(resistor.ohms, least_series);
    return resistor;
}

static struct sized_resistor size_shunt(const struct sizer *sizer, const struct addition *addition,
                                        bool is_idle, bool is_beside_inductor) {
    const struct surroundings near = around(sizer, addition);
    const double impedance = near.largest_ohms > 0 ? near.largest_ohms : usual_ohms;
    if (is_idle) {
        return (struct sized_resistor){.ohms = impedance, .is_idle = true};
    }
    struct sized_resistor resistor = {.ohms = is_beside_inductor
                                                  ? impedance / dynamic_share
                                                  : fmax(impedance / dc_share, least_shunt),
                                      .farads = addition->for_dc ? near.farads : 0,
                                      .has_guessed_farads = near.has_guessed_farads,
                                      .henries = addition->for_index ? near.largest_henries : 0};
    if (resistor.henries > 0 && sizer->time_constant > 0) {
        resistor.ohms = fmax(resistor.ohms, resistor.henries / sizer->time_constant);
    }
    if (resistor.farads > 0) {
        resistor.ohms = fmax(resistor.ohms, sizer->duration / (dynamic_share * resistor.farads));
    }
    resistor.ohms = fmin(resistor.ohms, most_shunt);
    return resistor;
}

static double two_digits(double value) {
    const double unit = pow(10, floor(log10(value)) - 1);
    return round(value / unit) * unit;
}

static bool size_all(struct arena *scratch, struct sizer *sizer, const struct additions *additions,
                     struct sized_resistor *resistors) {
    const struct network *base = sizer->base;
    struct network network;
    struct edge *edges = NEW(scratch, struct edge, base->branches.count + additions->count);
    int *shorted = sets_new(scratch, addition_node(base, additions->count));
    if (!shorted || !network_with(scratch, base, additions, &network)) {
        return false;
    }
    for (int b = 0; b < network.branches.count; b++) {
        const struct branch *branch = &network.branches.items[b];
        edges[b] = branch->ends;
        if (branch->kind == INDUCTANCE) {
            sets_join(shorted, branch->ends.from, branch->ends.to);
        }
    }
    struct blocks blocks;
    if (!blocks_find(scratch, &(struct graph){network.unknown_count, network.branches.count, edges},
                     &blocks)) {
        return false;
    }
    for (int j = 0; j < additions->count; j++) {
        const struct addition *addition = &additions->items[j];
        resistors[j] = addition->moved_count > 0
                           ? size_series(sizer, addition)
                           : size_shunt(sizer, addition,
                                        blocks.size[blocks.of_edge[base->branches.count + j]] == 1,
                                        sets_find(shorted, addition->ends.from) ==
                                            sets_find(shorted, addition->ends.to));
        resistors[j].ohms = two_digits(resistors[j].ohms);
    }
    return true;
}

struct sized_resistor *size_resistors(struct arena *arena, const struct network *base,
                                      const struct plan *plan, const struct additions *additions) {
    struct arena scratch = {0};
    struct sized_resistor *resistors = NEW(arena, struct sized_resistor, additions->count);
    struct sizer sizer = {
        base, sets_new(&scratch, base->unknown_count),
        NEW(&scratch, struct surroundings, base->unknown_count),
        shorter(step_share * plan->time_step, period_share / (2 * M_PI * plan->highest_hertz)),
        plan->stop_time > 0 ? plan->stop_time : usual_duration};
    for (int i = 0; i < base->circuit->element_count; i++) {
        const struct element *source = &base->circuit->elements[i];
        const double share = source->waveform == SMOOTH ? period_share
                             : plan->time_step > 0      ? 0
                                                        : step_share;
        sizer.time_constant = shorter(sizer.time_constant, share * source->shortest_time);
    }
    bool ok = resistors && sizer.groups && sizer.around;
    if (ok) {
        survey(&sizer);
        ok = size_all(&scratch, &sizer, additions, resistors);
    }
    arena_release(&scratch);
    return ok ? resistors : NULL;
}
