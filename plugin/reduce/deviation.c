/* Measures what an approximate reduction has changed. */
#include <math.h>

#include "base/mix.h"
#include "circuit/system.h"
#include "graph/sets.h"
#include "reduce/ticer.h"
#include "solve/lu.h"

struct drive {
    int node_count;
    double omega;
    bool *is_driven;
    double complex *volts; /* of the driven nodes */
};

struct response {
    long double complex *volts, *currents;
};

static double complex admittance(const struct wire *wire, double omega) {
    return CMPLX(wire->conductance, omega * wire->capacitance);
}

/* Phases differ, so that the capacitors between nets carry current. */
static bool choose_drivers(struct arena *scratch, const bool *is_terminal,
                           const struct wires *wires, struct drive *drive) {
    int *nets = sets_new(scratch, drive->node_count);
    bool *has_driver = NEW(scratch, bool, drive->node_count);
    drive->is_driven = NEW(scratch, bool, drive->node_count);
    drive->volts = NEW(scratch, double complex, drive->node_count);
    if (!nets || scratch->failed) {
        return false;
    }
    for (const struct wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
        if (wire->conductance > 0 && wire->ends.from && wire->ends.to) {
            sets_join(nets, wire->ends.from, wire->ends.to);
        }
    }
    for (int node = 0; node < drive->node_count; node++) {
        drive->is_driven[node] = is_terminal[node] && !has_driver[sets_find(nets, node)];
        has_driver[sets_find(nets, node)] |= is_terminal[node];
        drive->volts[node] =
            node && drive->is_driven[node] ? cexp(I * (double)(mix((uint64_t)node) % 3)) : 0;
    }
    return true;
}

/* A driven node, or one without wires, has the equation v = its voltage. */
static void fill(const struct drive *drive, const struct wires *wires,
                 const struct pattern *pattern, double complex *values) {
    for (const struct wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
        for (int end = 0; end < 2; end++) {
            const int row = end ? wire->ends.to : wire->ends.from;
            const double complex y = drive->is_driven[row] ? 0 : admittance(wire, drive->omega);
            values[pattern_find(pattern, row, row)] += y;
            values[pattern_find(pattern, row, other_end(wire->ends, row))] -= y;
        }
    }
    for (int node = 0; node < drive->node_count; node++) {
        double complex *diagonal = &values[pattern_find(pattern, node, node)];
        *diagonal = *diagonal == 0 ? 1 : *diagonal;
    }
}

static bool respond(struct arena *scratch, const struct drive *drive, const struct wires *wires,
                    struct response *response, struct error *error) {
    const int count = drive->node_count + 2 * wires->count;
    struct position *positions = NEW(scratch, struct position, count);
    double complex *values = NEW(scratch, double complex, count);
    struct pattern pattern;
    *response = (struct response){NEW(scratch, long double complex, drive->node_count),
                                  NEW(scratch, long double complex, drive->node_count)};
    for (int i = 0; positions && i < count; i++) {
        const struct edge ends = i < 2 * wires->count
                                     ? wires->items[i / 2].ends
                                     : (struct edge){i - 2 * wires->count, i - 2 * wires->count};
        positions[i] =
            i % 2 ? (struct position){ends.from, ends.to} : (struct position){ends.to, ends.from};
    }
    struct lu *lu =
        !scratch->failed && pattern_build(scratch, drive->node_count, positions, count, &pattern)
            ? lu_new(scratch, lu_analyse(scratch, &pattern))
            : NULL;
    if (!lu) {
        return FAIL_MEMORY(error);
    }
    fill(drive, wires, &pattern, values);
    const enum lu_status status = lu_factor(lu, values);
    if (status != LU_FACTORED) {
        return status == LU_NO_MEMORY ? FAIL_MEMORY(error)
                                      : FAIL(error, ERROR_CIRCUIT,
                                             "a part of the network floats, so its error cannot be "
                                             "measured; 'topo check' names it");
    }
    lu_solve_refined(lu, LU_PLAIN, drive->volts, response->volts);
    for (const struct wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
        const long double complex current =
            admittance(wire, drive->omega) *
            (response->volts[wire->ends.from] - response->volts[wire->ends.to]);
        response->currents[wire->ends.from] += current;
        response->currents[wire->ends.to] -= current;
    }
    return true;
}

bool measure_deviation(int node_count, const bool *is_terminal, const struct wires *before,
                       const struct wires *after, double omega, struct deviation *deviation,
                       struct error *error) {
    /* An open net draws nothing but rounding. */
    static const long double least_current = 1e-12L;
    struct arena scratch = {0};
    struct drive drive = {.node_count = node_count, .omega = omega};
    struct response old;
    struct response new;
    const bool ok = (choose_drivers(&scratch, is_terminal, before, &drive) || FAIL_MEMORY(error)) &&
                    respond(&scratch, &drive, before, &old, error) &&
                    respond(&scratch, &drive, after, &new, error);
    *deviation = (struct deviation){0};
    for (int node = 1; ok && node < node_count; node++) {
        if (drive.is_driven[node]) {
            deviation->load =
                fmax(deviation->load, (double)(cabsl(new.currents[node] - old.currents[node]) /
                                               (cabsl(old.currents[node]) + least_current)));
        } else if (is_terminal[node]) {
            deviation->voltage =
                fmax(deviation->voltage, (double)cabsl(new.volts[node] - old.volts[node]));
        }
    }
    arena_release(&scratch);
    return ok;
}
