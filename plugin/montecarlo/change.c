#include "montecarlo/change.h"

#include <string.h>

static struct edge single(int unknown) {
    return (struct edge){unknown, GROUND};
}

static void add_stamp(struct change *change, struct term term, struct stamp stamp) {
    if (stamp.rows.from != stamp.rows.to && stamp.columns.from != stamp.columns.to) {
        change->terms[change->stamp_count] = term;
        change->stamps[change->stamp_count++] = stamp;
    }
}

static struct term term_of(const struct variation *variation, int p, enum law law, double sign) {
    const struct part *part = &variation->parts[p];
    return (struct term){law, sign * part->element->weight, {p, -1, -1}, {part->nominal}};
}

static void add_part(struct change *change, const struct variation *variation, int p) {
    const struct element *element = variation->parts[p].element;
    const struct edge ends = element->ends;
    const struct edge branch = single(element->branch);
    const struct term plus = term_of(variation, p, PROPORTIONAL, 1);
    const struct term minus = term_of(variation, p, PROPORTIONAL, -1);
    const enum element_kind kind = element->kind;
    if (kind == RESISTOR && !(variation->is_ac && element->has_ac_resistance)) {
        add_stamp(change, term_of(variation, p, RECIPROCAL, 1), (struct stamp){ends, ends, STATIC});
    } else if (kind == CAPACITOR && variation->is_ac) {
        add_stamp(change, plus, (struct stamp){ends, ends, TIMES_S});
    } else if (kind == INDUCTOR && variation->is_ac) {
        add_stamp(change, minus, (struct stamp){branch, branch, TIMES_S});
    } else if (kind == VCVS || kind == CCVS) {
        add_stamp(change, minus, (struct stamp){branch, element->control, STATIC});
    } else if (kind == VCCS || kind == CCCS) {
        add_stamp(change, plus, (struct stamp){ends, element->control, STATIC});
    }
}

/* A mutual inductance moves with its coupling and with either of its inductors. */
static void add_coupling(struct change *change, const struct circuit *circuit,
                         const struct variation *variation, int index) {
    const struct element *coupling = &circuit->elements[index];
    const int members[] = {index, coupling->inductors[0], coupling->inductors[1]};
    struct term term = {.law = MUTUAL, .weight = -coupling->weight};
    bool varies = false;
    for (int k = 0; k < 3; k++) {
        term.part[k] = variation->part_of[members[k]];
        term.nominal[k] = circuit->elements[members[k]].value;
        varies |= term.part[k] >= 0 && part_varies(&variation->parts[term.part[k]]);
    }
    if (varies) {
        const struct edge first = single(circuit->elements[members[1]].branch);
        const struct edge second = single(circuit->elements[members[2]].branch);
        add_stamp(change, term, (struct stamp){first, second, TIMES_S});
        add_stamp(change, term, (struct stamp){second, first, TIMES_S});
    }
}

static void add_drive(struct change *change, const struct variation *variation, int p) {
    const struct element *source = variation->parts[p].element;
    const bool is_voltage = source->kind == VOLTAGE_SOURCE;
    change->terms[change_term_count(change)] =
        term_of(variation, p, PROPORTIONAL, is_voltage ? 1 : -1);
    change->drives[change->drive_count++] =
        (struct drive){is_voltage ? single(source->branch) : source->ends,
                       variation->is_ac ? cexp(source->ac_radians * I) : 1};
}

static bool allocate(struct arena *arena, long stamps, long drives, struct change *change) {
    change->terms = NEW(arena, struct term, stamps + drives);
    change->stamps = NEW(arena, struct stamp, stamps);
    change->drives = NEW(arena, struct drive, drives);
    return !arena->failed;
}

bool change_build(struct arena *arena, const struct circuit *circuit,
                  const struct variation *variation, struct change *change) {
    long couplings = 0;
    for (int i = 0; i < circuit->element_count; i++) {
        couplings += circuit->elements[i].kind == COUPLING;
    }
    *change = (struct change){0};
    if (!allocate(arena, variation->count + 2 * couplings, variation->count, change)) {
        return false;
    }
    for (int p = 0; p < variation->count; p++) {
        if (part_varies(&variation->parts[p])) {
            add_part(change, variation, p);
        }
    }
    for (int i = 0; variation->is_ac && i < circuit->element_count; i++) {
        if (circuit->elements[i].kind == COUPLING) {
            add_coupling(change, circuit, variation, i);
        }
    }
    for (int p = 0; p < variation->count; p++) {
        if (part_varies(&variation->parts[p]) && element_is_source(variation->parts[p].element)) {
            add_drive(change, variation, p);
        }
    }
    return true;
}

static struct edge renumber(const int *index, struct edge edge) {
    return index ? (struct edge){index[edge.from], index[edge.to]} : edge;
}

bool change_copy(struct arena *arena, const struct change *change, const int *index,
                 struct change *copy) {
    *copy = *change;
    if (!allocate(arena, change->stamp_count, change->drive_count, copy)) {
        return false;
    }
    memcpy(copy->terms, change->terms, (size_t)change_term_count(change) * sizeof *copy->terms);
    for (int s = 0; s < change->stamp_count; s++) {
        const struct stamp *stamp = &change->stamps[s];
        copy->stamps[s] = (struct stamp){renumber(index, stamp->rows),
                                         renumber(index, stamp->columns), stamp->dynamics};
    }
    for (int d = 0; d < change->drive_count; d++) {
        copy->drives[d] =
            (struct drive){renumber(index, change->drives[d].rows), change->drives[d].phasor};
    }
    return true;
}

static double mutual(const double *x) {
    return x[0] * sqrt(fabs(x[1] * x[2]));
}

double term_amount(const struct term *term, const struct lanes *values, int lane) {
    if (term->law == PROPORTIONAL) {
        return term->weight * (values[term->part[0]].at[lane] - term->nominal[0]);
    }
    if (term->law == RECIPROCAL) {
        return term->weight * (1 / values[term->part[0]].at[lane] - 1 / term->nominal[0]);
    }
    double now[3];
    for (int k = 0; k < 3; k++) {
        now[k] = term->part[k] < 0 ? term->nominal[k] : values[term->part[k]].at[lane];
    }
    return term->weight * (mutual(now) - mutual(term->nominal));
}

void change_amounts(const struct change *change, const struct lanes *values,
                    struct lanes *amounts) {
    for (int t = 0; t < change_term_count(change); t++) {
        /* Locals let the compiler lift the law out of the loop and use vectors. */
        const struct term term = change->terms[t];
        struct lanes amount;
        for (int lane = 0; lane < LANES; lane++) {
            amount.at[lane] = term_amount(&term, values, lane);
        }
        amounts[t] = amount;
    }
}
