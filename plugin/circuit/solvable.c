#include "circuit/solvable.h"

#include <float.h>

#include "graph/forest.h"
#include "graph/sets.h"

enum { NAMES_SHOWN = 6 };

struct name_list {
    const char *text;
    int count;
};

static void list_name(struct arena *arena, struct name_list *list, const char *name) {
    if (list->count == 0) {
        list->text = name;
    } else if (list->count <= NAMES_SHOWN) {
        list->text =
            arena_format(arena, "%s, %s", list->text, list->count < NAMES_SHOWN ? name : "...");
    }
    list->count++;
}

/* A group of nodes floats if its entries cancel in every row of the matrix (raising them together
 * changes nothing) or in every column (their current equations are dependent). Reading this from
 * the matrix covers every device, and rshunt. */
struct islands {
    int *sets;
    double complex *sum;
    double complex *magnitude; /* real and imaginary parts apart */
};

/* Joins the nodes within one line (row or column) of the matrix, and joins them to ground if
 * their entries do not cancel. `first` remembers a node of each line. */
static void scan_lines(const struct circuit *circuit, const struct linear_system *system,
                       const double complex *values, bool by_row, struct islands *islands,
                       int *first) {
    const struct pattern *pattern = &system->pattern;
    for (int column = 1; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            int line = by_row ? pattern->row[e] : column;
            int node = by_row ? column : pattern->row[e];
            if (values[e] == 0 || circuit->unknowns[node].is_current) {
                continue;
            }
            first[line] = first[line] ? first[line] : node;
            sets_join(islands->sets, first[line], node);
            islands->sum[line] += values[e];
            islands->magnitude[line] += fabs(creal(values[e])) + fabs(cimag(values[e])) * I;
        }
    }
    for (int line = 1; line < pattern->size; line++) {
        const double complex noise = 2 * DBL_EPSILON * islands->magnitude[line];
        if (fabs(creal(islands->sum[line])) > creal(noise) ||
            fabs(cimag(islands->sum[line])) > cimag(noise)) {
            sets_join(islands->sets, first[line], GROUND);
        }
    }
}

static bool require_grounded(struct arena *scratch, const struct circuit *circuit,
                             const struct linear_system *system, const double complex *values,
                             bool by_row, const char *where, struct error *error) {
    const int size = system->pattern.size;
    struct islands islands = {sets_new(scratch, size), NEW(scratch, double complex, size),
                              NEW(scratch, double complex, size)};
    int *first = NEW(scratch, int, size);
    if (!islands.sets || scratch->failed) {
        return FAIL_MEMORY(error);
    }
    scan_lines(circuit, system, values, by_row, &islands, first);
    struct name_list floating = {0};
    for (int node = 1; node < size; node++) {
        if (!circuit->unknowns[node].is_current && sets_find(islands.sets, node) != GROUND) {
            list_name(scratch, &floating, circuit->unknowns[node].name);
        }
    }
    if (floating.count > 0) {
        return FAIL(error, ERROR_CIRCUIT,
                    "the circuit is singular: %s %s %s no path to ground %s, or none that "
                    "survives rounding. Add a resistor to ground there",
                    floating.count > 1 ? "nodes" : "node", floating.text,
                    floating.count > 1 ? "have" : "has", where);
    }
    return true;
}

/* True if the element fixes the voltage between its own ends, as its matrix row shows. An RF
 * port, for one, is a voltage source with a hidden resistor. */
static bool fixes_voltage(const struct element *element, const struct linear_system *system,
                          bool at_dc) {
    const struct edge ends = element->ends;
    if (element->kind == INDUCTOR) {
        return at_dc;
    }
    return element->kind == VOLTAGE_SOURCE &&
           (ends.from == GROUND || ends.from == ends.to ||
            pattern_find(&system->pattern, element->branch, ends.from) >= 0);
}

static bool require_no_loop(struct arena *scratch, const struct circuit *circuit,
                            const struct linear_system *system, bool at_dc, struct error *error) {
    const int count = circuit->element_count;
    struct edge *edges = NEW(scratch, struct edge, count);
    bool *fixed = NEW(scratch, bool, count);
    struct step *steps = NEW(scratch, struct step, circuit->unknown_count);
    for (int i = 0; !scratch->failed && i < count; i++) {
        fixed[i] = fixes_voltage(&circuit->elements[i], system, at_dc);
        edges[i] = circuit->elements[i].ends;
    }
    struct forest forest;
    if (scratch->failed ||
        !forest_grow(scratch, &(struct graph){circuit->unknown_count, count, edges}, fixed,
                     &forest)) {
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < count; i++) {
        if (fixed[i] && !forest_has_edge(&forest, i)) {
            struct name_list loop = {circuit->elements[i].name, 1};
            for (int k = forest_path(&forest, edges[i], steps) - 1; k >= 0; k--) {
                list_name(scratch, &loop, circuit->elements[steps[k].edge].name);
            }
            return FAIL(error, ERROR_CIRCUIT,
                        "the circuit is singular: the loop {%s} has no resistance%s. Put a small "
                        "resistor in it",
                        loop.text, at_dc ? " at DC" : "");
        }
    }
    return true;
}

bool require_solvable_topology(const struct circuit *circuit, const struct linear_system *system,
                               struct error *error) {
    struct arena scratch = {0};
    /* Only 0 Hz has a topology of its own, and if a sweep has it, it is the first point. */
    const bool at_dc = system->sweep.hertz[0] == 0;
    const char *where = at_dc ? "at DC" : "at any frequency";
    double complex *values = NEW(&scratch, double complex, pattern_entries(&system->pattern));
    bool ok = values || FAIL_MEMORY(error);
    if (ok) {
        system_values(system, 0, values);
        ok = require_no_loop(&scratch, circuit, system, at_dc, error) &&
             require_grounded(&scratch, circuit, system, values, true, where, error) &&
             require_grounded(&scratch, circuit, system, values, false, where, error);
    }
    arena_release(&scratch);
    return ok;
}
