#include "symbolic/small_signal.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* Digits are the nodes behind the pins, in the deck's order, and letters the pins. Two of them are
 * a two-terminal part. Three are a current from the first to the last, controlled by the voltage
 * from the second to the last. Names with c are capacitances. Where two parts lie between the same
 * nodes, the first stands for both. */
static const char *const models[][MOST_DEVICE_SYMBOLS] = {
    [DIODE] = {"gd 01", "cd 01", "grs A0"},
    [BIPOLAR] = {"gm 012", "cm 102", "gx B1", "grc A0", "gre C2", "gpi 12", "go 20", "gmu 10",
                 "gsub 03", "gsubb 13", "cpi 12", "cmu 10", "cbx B0", "csub 03", "csubb 13",
                 "cce 20"},
    [THREE_PIN_FET] = {"gm 012", "cm 012", "grd A0", "grg B1", "grs C2", "gds 20", "ggs 12",
                       "ggd 10", "cgs 12", "cgd 10", "cds 20"},
    [MOSFET] = {"gm 012", "gmb 032", "cm 012", "cmb 032", "cmx 312", "grd A0", "grg B1",
                "grs C2", "grb D3",  "gds 20", "gbd 30",  "gbs 32",  "ggs 12", "ggd 10",
                "cgs 12", "cgd 10",  "cgb 13", "cbd 30",  "cbs 32",  "cds 20"},
};

static const double rounding = 16 * DBL_EPSILON;

/* What is left of G or of C, on the device's own unknowns. Ground is the first. */
struct remainder {
    struct arena *arena;
    struct model *model;
    struct int_list unknowns;
    int power;
    double *values, *noise;
};

static int place_of(const struct remainder *remainder, int unknown) {
    int place = 0;
    while (place < remainder->unknowns.count && remainder->unknowns.items[place] != unknown) {
        place++;
    }
    return place;
}

static void note_unknown(struct arena *scratch, struct remainder *remainder, int unknown) {
    if (place_of(remainder, unknown) == remainder->unknowns.count) {
        APPEND(scratch, remainder->unknowns, unknown);
    }
}

static long cell_of(const struct remainder *remainder, int row, int column) {
    return (long)row * remainder->unknowns.count + column;
}

static void add_stamp(const struct remainder *remainder, struct edge rows, struct edge columns,
                      double value, double noise) {
    for (int corner = 0; corner < 4; corner++) {
        const long cell = cell_of(remainder, corner / 2 ? rows.to : rows.from,
                                  corner % 2 ? columns.to : columns.from);
        remainder->values[cell] += corner / 2 == corner % 2 ? value : -value;
        remainder->noise[cell] += noise;
    }
}

static void take_arc(const struct remainder *remainder, struct edge rows, struct edge columns,
                     double value, double noise, int variable) {
    const int *unknowns = remainder->unknowns.items;
    add_stamp(remainder, rows, columns, -value, noise);
    APPEND(remainder->arena, remainder->model->arcs,
           (struct arc){{unknowns[rows.from], unknowns[rows.to]},
                        {unknowns[columns.from], unknowns[columns.to]},
                        variable == NO_VARIABLE ? value : 1,
                        remainder->power,
                        variable,
                        false});
}

static int node_for(const struct remainder *remainder, const struct device_matrix *device, char pin,
                    bool is_swapped) {
    const int number = isdigit((unsigned char)pin) ? pin - '0' : pin - 'A';
    return place_of(remainder,
                    (isdigit((unsigned char)pin)
                         ? device->inner
                         : device->outer)[is_swapped && number % 2 == 0 ? 2 - number : number]);
}

/* A controlled current is the part of the matrix that is not symmetric. */
static void take_part(const struct remainder *remainder, const struct device_matrix *device,
                      const char *part, const char *name, struct formula *formula) {
    const char *pins = strchr(part, ' ') + 1;
    const bool is_controlled = pins[2] != '\0';
    const bool is_swapped = is_controlled && device->is_reversed && part[0] == 'g';
    const int first = node_for(remainder, device, pins[0], is_swapped);
    const int second = node_for(remainder, device, pins[1], is_swapped);
    const int last = is_controlled ? node_for(remainder, device, pins[2], is_swapped) : second;
    const long forth = cell_of(remainder, first, second);
    const long back = cell_of(remainder, second, first);
    double value = is_controlled ? remainder->values[forth] - remainder->values[back]
                                 : -remainder->values[forth];
    double noise = remainder->noise[forth] + (is_controlled ? remainder->noise[back] : 0);
    const bool is_hidden = first == second || (pins[1] == '1' && device->kind == MOSFET &&
                                               device->inner[1] == device->inner[3]);
    if (is_controlled && part[0] == 'g' && is_hidden) {
        value = pins[1] == '1' ? device->gm : device->gmb;
        noise = rounding * fabs(value);
    }
    if (first == last || (is_controlled && second == last) || fabs(value) <= noise) {
        return;
    }
    const int variable = formula
                             ? formula_parameter(formula,
                                                 arena_format(formula->arena, "%.*s_%s",
                                                              (int)(pins - part - 1), part, name),
                                                 value)
                             : NO_VARIABLE;
    take_arc(remainder, (struct edge){first, last},
             (struct edge){is_controlled ? second : first, last}, value, noise, variable);
}

static bool is_opposite(const struct remainder *remainder, long cell, double value, double noise) {
    return fabs(remainder->values[cell] + value) <= noise + remainder->noise[cell];
}

/* Entries that mirror each other make one arc, whose terms do not cancel later. */
static void take_rest(const struct remainder *remainder, double least) {
    const int count = remainder->unknowns.count;
    for (int row = 1; row < count; row++) {
        for (int column = 1; column < count; column++) {
            const double value = remainder->values[cell_of(remainder, row, column)];
            const double noise = remainder->noise[cell_of(remainder, row, column)];
            struct edge rows = {row, 0};
            struct edge columns = {column, 0};
            if (fabs(value) <= fmax(noise, least)) {
                continue;
            }
            for (int other = column + 1; other < count; other++) {
                columns.to = is_opposite(remainder, cell_of(remainder, row, other), value, noise)
                                 ? other
                                 : columns.to;
            }
            for (int other = row + 1; other < count; other++) {
                const bool mirrors =
                    is_opposite(remainder, cell_of(remainder, other, column), value, noise) &&
                    (!columns.to ||
                     is_opposite(remainder, cell_of(remainder, other, columns.to), -value, noise));
                rows.to = mirrors ? other : rows.to;
            }
            take_arc(remainder, rows, columns, value, noise, NO_VARIABLE);
        }
    }
}

bool add_device_arcs(struct arena *arena, const struct device_matrix *device, const char *name,
                     struct formula *formula, struct model *model) {
    struct arena scratch = {0};
    struct remainder remainder = {.arena = arena, .model = model};
    note_unknown(&scratch, &remainder, 0);
    for (int pin = 0; pin < NAMED_PINS; pin++) {
        note_unknown(&scratch, &remainder, device->outer[pin]);
        note_unknown(&scratch, &remainder, device->inner[pin]);
    }
    for (int e = 0; e < device->entries.count; e++) {
        note_unknown(&scratch, &remainder, device->entries.items[e].position.row);
        note_unknown(&scratch, &remainder, device->entries.items[e].position.column);
    }
    for (; remainder.power < 2; remainder.power++) {
        remainder.values = NEW(&scratch, double, cell_of(&remainder, remainder.unknowns.count, 0));
        remainder.noise = NEW(&scratch, double, cell_of(&remainder, remainder.unknowns.count, 0));
        if (scratch.failed) {
            break;
        }
        double largest = 0;
        for (int e = 0; e < device->entries.count; e++) {
            const struct device_entry *entry = &device->entries.items[e];
            const double value = remainder.power ? cimag(entry->value) : creal(entry->value);
            largest = fmax(largest, fabs(value));
            add_stamp(&remainder, (struct edge){place_of(&remainder, entry->position.row), 0},
                      (struct edge){place_of(&remainder, entry->position.column), 0}, value,
                      rounding * fabs(value));
        }
        for (const char *const *part = models[device->kind]; *part; part++) {
            if ((**part == 'c') == remainder.power) {
                take_part(&remainder, device, *part, name, formula);
            }
        }
        take_rest(&remainder, device->kind == ANY_DEVICE ? 0 : rounding * largest);
    }
    const bool ok = !scratch.failed && !arena->failed;
    arena_release(&scratch);
    return ok;
}
