/* Has ngspice's devices load their matrix, and copies it. No device model is written twice. */
#include <float.h>
#include <string.h>

#include "host/simulator.h"

struct snapshot {
    struct live *live;
    struct arena scratch;
    int count;
    struct ng_cell **cells;
    struct position *positions;
    double complex *lumped;
    bool *is_tabled;
};

static bool list_cells(struct snapshot *snapshot) {
    const struct ng_matrix *matrix = snapshot->live->ng->matrix;
    long count = 0;
    for (int column = 1; column <= matrix->size; column++) {
        for (const struct ng_cell *cell = matrix->first_in_column[column]; cell;
             cell = cell->next_in_column) {
            count++;
        }
    }
    snapshot->cells = NEW(&snapshot->scratch, struct ng_cell *, count);
    snapshot->positions = NEW(&snapshot->scratch, struct position, count);
    snapshot->lumped = NEW(&snapshot->scratch, double complex, count);
    snapshot->is_tabled = NEW(&snapshot->scratch, bool, count);
    for (int column = 1; !snapshot->scratch.failed && column <= matrix->size; column++) {
        for (struct ng_cell *cell = matrix->first_in_column[column]; cell;
             cell = cell->next_in_column) {
            snapshot->positions[snapshot->count] = (struct position){
                matrix->unknown_of_row[cell->row], matrix->unknown_of_column[column]};
            snapshot->cells[snapshot->count++] = cell;
        }
    }
    return !snapshot->scratch.failed;
}

static double complex cell_value(const struct snapshot *snapshot, int c) {
    return snapshot->cells[c]->real + snapshot->cells[c]->imaginary * I;
}

static void clear(const struct snapshot *snapshot) {
    const struct ng_circuit *ng = snapshot->live->ng;
    for (int c = 0; c < snapshot->count; c++) {
        snapshot->cells[c]->real = snapshot->cells[c]->imaginary = 0;
    }
    memset(ng->rhs, 0, (size_t)ng->unknown_count * sizeof *ng->rhs);
    memset(ng->rhs_imaginary, 0, (size_t)ng->unknown_count * sizeof *ng->rhs);
}

/* `only` names one type of device, or is NULL for all. */
static bool load_devices(const struct live *live, bool is_ac, const char *only,
                         struct error *error) {
    const struct ng_simulator *simulator = live->host->tables.simulator;
    live->ng->mode = is_ac ? NG_MODE_AC : NG_MODE_OPERATING_POINT | NG_MODE_SMALL_SIGNAL;
    for (int type = 0; type < simulator->device_count; type++) {
        const struct ng_device *device = simulator->devices[type];
        if (!live->ng->models[type] || (only && strcmp(device->name, only) != 0)) {
            continue;
        }
        ng_device_pass *load = is_ac ? device->load_ac : device->load;
        if (load && load(live->ng->models[type], live->ng) != NG_OK) {
            return FAIL(error, ERROR_CIRCUIT, "ngspice could not evaluate a device (%s)",
                        device->description);
        }
    }
    return true;
}

static bool load_matrix(const struct snapshot *snapshot, bool is_ac, double omega,
                        struct error *error) {
    struct ng_circuit *ng = snapshot->live->ng;
    ng->omega = omega;
    /* A B source takes its AC gains from its last DC load, where it may have read `hertz`. */
    if (is_ac && !load_devices(snapshot->live, false, "ASRC", error)) {
        return false;
    }
    clear(snapshot);
    if (!load_devices(snapshot->live, is_ac, NULL, error)) {
        return false;
    }
    for (int i = 0; ng->extras->has_shunts && i < ng->extras->shunt_count; i++) {
        *ng->extras->shunt_cells[i] += ng->extras->shunt_conductance;
    }
    for (int c = 0; c < snapshot->count; c++) {
        if (!isfinite(rough_abs(cell_value(snapshot, c)))) {
            return FAIL(
                error, ERROR_CIRCUIT,
                "ngspice's equation for %s is not finite at %g Hz; look at the values there",
                snapshot->live->circuit.unknowns[snapshot->positions[c].row].name,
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
               snapshot->positions[end].column == snapshot->positions[c].column;
             end++) {
            largest = fmax(largest, fabs(snapshot->cells[end]->imaginary));
        }
        for (; c < end; c++) {
            const struct ng_cell *cell = snapshot->cells[c];
            snapshot->is_tabled[c] |= fabs(cell->real - creal(snapshot->lumped[c])) >
                                          8 * DBL_EPSILON * fabs(cell->real) ||
                                      fabs(cell->imaginary - omega * cimag(snapshot->lumped[c])) >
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
            used[count++] = snapshot->positions[c];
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
        const int entry = pattern_find(&system->pattern, snapshot->positions[c].row,
                                       snapshot->positions[c].column);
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
            element->value = live->ng->rhs[element->branch];
        } else if (element->kind == CURRENT_SOURCE && element->weight != 0) {
            element->value = ask(live, live->instances[i], "current").real / element->weight;
        }
    }
}

static bool take(struct snapshot *snapshot, struct linear_system *system, struct error *error) {
    struct live *live = snapshot->live;
    const bool is_ac = system->sweep.is_ac;
    system->rhs = NEW(live->arena, double complex, live->circuit.unknown_count);
    if (!system->rhs || !list_cells(snapshot)) {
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
        system->rhs[i] = live->ng->rhs[i] + live->ng->rhs_imaginary[i] * I;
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
    if (live->ng->matrix->highest_unknown < live->circuit.unknown_count - 1) {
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
    if (live->ng->unknown_count != live->circuit.unknown_count) {
        return FAIL(error, ERROR_HOST, "the circuit's nodes have changed since it was read");
    }
    *system = (struct linear_system){.sweep = *sweep};
    struct snapshot snapshot = {.live = live};
    const bool ok = take(&snapshot, system, error);
    arena_release(&snapshot.scratch);
    return ok;
}
