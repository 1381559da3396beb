/* Has ngspice's devices load their matrix, and copies it. No device model is written twice. */
#include <float.h>
#include <string.h>

#include "host/matrix.h"
#include "host/simulator.h"

struct snapshot {
    struct live *live;
    struct arena scratch;
    int count;
    struct cell *cells;
    double complex *lumped;
    bool *is_tabled;
};

static bool find_cells(struct snapshot *snapshot) {
    struct cells cells;
    const bool ok = list_cells(&snapshot->scratch, snapshot->live->ng, &cells);
    snapshot->count = cells.count;
    snapshot->cells = cells.items;
    snapshot->lumped = NEW(&snapshot->scratch, double complex, cells.count);
    snapshot->is_tabled = NEW(&snapshot->scratch, bool, cells.count);
    return ok && !snapshot->scratch.failed;
}

static double complex cell_value(const struct snapshot *snapshot, int c) {
    return cell_read(&snapshot->cells[c]);
}

static void clear(const struct snapshot *snapshot) {
    const struct ng_circuit *ng = snapshot->live->ng;
    for (int c = 0; c < snapshot->count; c++) {
        cell_clear(&snapshot->cells[c]);
    }
    memset(NG(ng, rhs), 0, (size_t)NG(ng, unknown_count) * sizeof *NG(ng, rhs));
    memset(NG(ng, rhs_imaginary), 0, (size_t)NG(ng, unknown_count) * sizeof *NG(ng, rhs));
}

/* `only` names one type of device, or is NULL for all. */
static bool load_devices(const struct live *live, bool is_ac, const char *only,
                         struct error *error) {
    const struct ng_simulator *simulator = live->host->tables.simulator;
    NG(live->ng, mode) = is_ac ? NG_MODE_AC : NG_MODE_OPERATING_POINT | NG_MODE_SMALL_SIGNAL;
    for (int type = 0; type < simulator->device_count; type++) {
        const struct ng_device *device = simulator->devices[type];
        if (!NG(live->ng, models)[type] || (only && strcmp(device->name, only) != 0)) {
            continue;
        }
        ng_device_pass *load = is_ac ? NG(device, methods).load_ac : NG(device, methods).load;
        if (load && load(NG(live->ng, models)[type], live->ng) != NG_OK) {
            return FAIL(error, ERROR_CIRCUIT, "ngspice could not evaluate a device (%s)",
                        device->description);
        }
    }
    return true;
}

static bool load_matrix(const struct snapshot *snapshot, bool is_ac, double omega,
                        struct error *error) {
    struct ng_circuit *ng = snapshot->live->ng;
    NG(ng, omega) = omega;
    /* A B source takes its AC gains from its last DC load, where it may have read `hertz`. */
    if (is_ac && !load_devices(snapshot->live, false, "ASRC", error)) {
        return false;
    }
    clear(snapshot);
    if (!load_devices(snapshot->live, is_ac, NULL, error)) {
        return false;
    }
    load_shunts(ng);
    for (int c = 0; c < snapshot->count; c++) {
        if (!isfinite(rough_abs(cell_value(snapshot, c)))) {
            return FAIL(
                error, ERROR_CIRCUIT,
                "ngspice's equation for %s is not finite at %g Hz; look at the values there",
                snapshot->live->circuit.unknowns[snapshot->cells[c].position.row].name,
                omega / (2 * M_PI));
        }
    }
    return true;
}

/* A transistor's capacitances cancel within a cell, so rounding goes by the column's largest. */
static void mark_tabled(const struct snapshot *snapshot, double omega) {
    for (int c = 0, end = 0; c < snapshot->count;) {
        double largest = 0;
        for (; end < snapshot->count &&
               snapshot->cells[end].position.column == snapshot->cells[c].position.column;
             end++) {
            largest = fmax(largest, fabs(cimag(cell_value(snapshot, end))));
        }
        for (; c < end; c++) {
            const double complex value = cell_value(snapshot, c);
            snapshot->is_tabled[c] |= fabs(creal(value) - creal(snapshot->lumped[c])) >
                                          8 * DBL_EPSILON * fabs(creal(value)) ||
                                      fabs(cimag(value) - omega * cimag(snapshot->lumped[c])) >
                                          16 * DBL_EPSILON * largest;
        }
    }
}

static bool find_tabled(struct snapshot *snapshot, const struct sweep *sweep, struct error *error) {
    const struct circuit *circuit = &snapshot->live->circuit;
    bool all_lumped = true;
    for (int i = 0; i < circuit->element_count; i++) {
        all_lumped &= circuit->elements[i].kind != OTHER_DEVICE;
    }
    for (int point = 0; sweep->is_ac && !all_lumped && point < sweep->count; point++) {
        const double omega = sweep_omega(sweep, point);
        if (!load_matrix(snapshot, true, omega, error)) {
            return false;
        }
        mark_tabled(snapshot, omega);
    }
    return true;
}

/* Cells that are always zero are dropped: they would hide the true structure. */
static bool build_matrix(struct snapshot *snapshot, struct linear_system *system) {
    struct arena *arena = snapshot->live->arena;
    struct position *used = NEW(&snapshot->scratch, struct position, snapshot->count + 1);
    int count = 1; /* after ground's own */
    for (int c = 0; used && c < snapshot->count; c++) {
        if (snapshot->lumped[c] != 0 || snapshot->is_tabled[c]) {
            used[count++] = snapshot->cells[c].position;
        }
        system->tabled_count += snapshot->is_tabled[c];
    }
    system->lumped = NEW(arena, double complex, count);
    system->tabled_entry = NEW(arena, int, system->tabled_count);
    system->tabled_value =
        NEW(arena, double complex, (long)system->tabled_count * system->sweep.count);
    if (!used || !pattern_build(arena, snapshot->live->circuit.unknown_count, used, count,
                                &system->pattern)) {
        return false;
    }
    system->lumped[0] = 1;
    for (int c = 0, t = 0; c < snapshot->count; c++) {
        const int entry = pattern_find(&system->pattern, snapshot->cells[c].position.row,
                                       snapshot->cells[c].position.column);
        if (snapshot->is_tabled[c]) {
            system->tabled_entry[t++] = entry;
        } else if (entry >= 0) {
            system->lumped[entry] = snapshot->lumped[c];
        }
    }
    return true;
}

static bool fill_table(const struct snapshot *snapshot, struct linear_system *system,
                       struct error *error) {
    double complex *next = system->tabled_value;
    for (int point = 0; system->tabled_count > 0 && point < system->sweep.count; point++) {
        if (!load_matrix(snapshot, true, sweep_omega(&system->sweep, point), error)) {
            return false;
        }
        for (int c = 0; c < snapshot->count; c++) {
            if (snapshot->is_tabled[c]) {
                *next++ = cell_value(snapshot, c);
            }
        }
    }
    return true;
}

static void read_dc_sources(struct live *live) {
    for (int i = 0; i < live->circuit.element_count; i++) {
        struct element *element = &live->circuit.elements[i];
        if (element->kind == VOLTAGE_SOURCE) {
            element->value = NG(live->ng, rhs)[element->branch];
        } else if (element->kind == CURRENT_SOURCE && element->weight != 0) {
            element->value = ask(live, live->instances[i], "current").real / element->weight;
        }
    }
}

static bool take(struct snapshot *snapshot, struct linear_system *system, struct error *error) {
    struct live *live = snapshot->live;
    const bool is_ac = system->sweep.is_ac;
    system->rhs = NEW(live->arena, double complex, live->circuit.unknown_count);
    if (!system->rhs || !find_cells(snapshot)) {
        return FAIL_MEMORY(error);
    }
    /* At 1 rad/s the real parts are G and the imaginary parts C. */
    if (!load_matrix(snapshot, is_ac, is_ac ? 1 : 0, error)) {
        return false;
    }
    for (int c = 0; c < snapshot->count; c++) {
        snapshot->lumped[c] = cell_value(snapshot, c);
    }
    for (int i = 1; i < live->circuit.unknown_count; i++) {
        system->rhs[i] = NG(live->ng, rhs)[i] + NG(live->ng, rhs_imaginary)[i] * I;
    }
    if (!is_ac) {
        read_dc_sources(live);
    }
    return find_tabled(snapshot, &system->sweep, error) &&
           (build_matrix(snapshot, system) || FAIL_MEMORY(error)) &&
           fill_table(snapshot, system, error);
}

bool live_snapshot(struct live *live, const struct analysis *analysis, const struct sweep *sweep,
                   struct linear_system *system, struct error *error) {
    /* ngspice's vectors end at the last unknown in its matrix; a load would write past them. */
    if (highest_unknown(live->ng) < live->circuit.unknown_count - 1) {
        return FAIL(error, ERROR_CIRCUIT,
                    "the circuit is singular: node %s has no path to ground. Add a resistor to "
                    "ground there",
                    live->circuit.unknowns[live->circuit.unknown_count - 1].name);
    }
    /* Code models learn the kind of analysis, and set themselves up, only in a real one. */
    if (live->has_code_models || first_nonlinear(&live->circuit, analysis->is_ac)) {
        struct ng_task *task = simulator_select(live, analysis, error);
        const struct run_options options = {.extent = analysis->is_ac ? UNTIL_SWEEP : WHOLE_RUN};
        if (!task || !simulator_run(live, task, options, error)) {
            return false;
        }
    }
    if (NG(live->ng, unknown_count) != live->circuit.unknown_count ||
        highest_unknown(live->ng) != live->circuit.unknown_count - 1) {
        return FAIL(error, ERROR_HOST, "the circuit's nodes have changed since it was read");
    }
    *system = (struct linear_system){.sweep = *sweep};
    struct snapshot snapshot = {.live = live};
    const bool ok = take(&snapshot, system, error);
    arena_release(&snapshot.scratch);
    return ok;
}
