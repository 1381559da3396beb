#include "index/pencil.h"

#include <limits.h>

#include "circuit/system.h"
#include "graph/sets.h"

struct builder {
    struct arena *arena;
    const struct view *view;
    const struct network *network;
    const bool *scope;
    struct pencil *pencil;
    residue *root, *unit; /* a coupled inductance is root^2 * unit */
};

static void add(struct builder *builder, struct edge rows, struct edge columns, int power,
                residue value) {
    if (rows.from != rows.to && columns.from != columns.to && value != 0) {
        APPEND(builder->arena, builder->pencil->terms, (struct term){rows, columns, power, value});
    }
}

static residue exact(const struct builder *builder, double value) {
    return isfinite(value) ? residue_of(value)
                           : residue_arbitrary((uint64_t)builder->pencil->terms.count);
}

static struct edge placed(const struct builder *builder, struct edge edge) {
    return (struct edge){builder->pencil->place[edge.from], builder->pencil->place[edge.to]};
}

static struct edge new_place(struct builder *builder, int unknown) {
    APPEND(builder->arena, builder->pencil->unknown_at, unknown);
    return (struct edge){++builder->pencil->size, GROUND};
}

/* M = k sqrt(L1 L2) is seldom rational. With each root taken against one inductor of its set, a
 * coupling of 1 stays singular, and a turns ratio of 2 stays 2. */
static bool take_roots(struct builder *builder) {
    const struct network *network = builder->network;
    int *sets = sets_new(builder->arena, network->branches.count);
    builder->root = NEW(builder->arena, residue, network->branches.count);
    builder->unit = NEW(builder->arena, residue, network->branches.count);
    if (!sets || builder->arena->failed) {
        return false;
    }
    for (int m = 0; m < network->mutuals.count; m++) {
        const int *pair = network->mutuals.items[m].branches;
        sets_join(sets, pair[0], pair[1]);
    }
    for (int i = 0; i < 2 * network->mutuals.count; i++) {
        const int b = network->mutuals.items[i / 2].branches[i % 2];
        const double unit = fabs(network->branches.items[sets_find(sets, b)].value);
        if (builder->unit[b] == 0 && builder->scope[region_of_branch(builder->view->regions, b)]) {
            builder->root[b] = residue_of(sqrt(fabs(network->branches.items[b].value) / unit));
            builder->unit[b] = residue_of(unit);
        }
    }
    return true;
}

static residue mutual_unit(const struct builder *builder, int first, int second) {
    return residue_multiply(builder->unit[first],
                            residue_multiply(builder->root[first], builder->root[second]));
}

static residue inductance(const struct builder *builder, int b) {
    const double value = builder->network->branches.items[b].value;
    if (!builder->unit || builder->unit[b] == 0) {
        return exact(builder, value);
    }
    return value < 0 ? residue_negate(mutual_unit(builder, b, b)) : mutual_unit(builder, b, b);
}

static void add_branch(struct builder *builder, int b) {
    const struct branch *branch = &builder->network->branches.items[b];
    const struct edge ends = placed(builder, branch->ends);
    const residue minus_one = residue_negate(1);
    struct edge current = {builder->pencil->place[branch->current], GROUND};
    if (branch->kind == RESISTANCE) {
        add(builder, ends, ends, 0, exact(builder, 1 / branch->value));
    } else if (branch->kind == CAPACITANCE && (!builder->view->is_strict || branch->is_internal)) {
        add(builder, ends, ends, 1, exact(builder, branch->value));
    } else if (branch->kind == CAPACITANCE) {
        current = new_place(builder, -1 - b);
        const struct edge voltage = new_place(builder, -1 - b);
        add(builder, current, voltage, 0, minus_one);
        add(builder, voltage, current, 0, minus_one);
        add(builder, voltage, voltage, 1, exact(builder, branch->value));
    } else if (branch->kind == INDUCTANCE) {
        add(builder, current, current, 1, residue_negate(inductance(builder, b)));
    }
    add(builder, ends, current, 0, 1);
    add(builder, current, ends, 0, branch->kind != NORATOR);
    if (builder->view->is_loosened[b]) {
        add(builder, current, current, 0, exact(builder, ANY_VALUE));
    }
}

static bool is_wanted(const struct builder *builder, int b) {
    return builder->scope[region_of_branch(builder->view->regions, b)] &&
           role_of(builder->view, b) != ABSENT;
}

static void add_control(struct builder *builder, const struct control *control,
                        bool joins_regions) {
    const struct branch *branch = &builder->network->branches.items[control->branch];
    const struct edge senses = placed(
        builder, joins_regions ? control->senses : feedback_of(builder->view->regions, control));
    const residue gain = exact(builder, control->gain);
    if (branch->current) {
        add(builder, placed(builder, (struct edge){branch->current, GROUND}), senses, 0,
            residue_negate(gain));
    } else {
        add(builder, placed(builder, branch->ends), senses, 0, gain);
    }
}

static void add_mutual(struct builder *builder, const struct mutual *mutual) {
    const struct branch *branches = builder->network->branches.items;
    const int *pair = mutual->branches;
    const struct edge currents =
        placed(builder, (struct edge){branches[pair[0]].current, branches[pair[1]].current});
    const struct edge first = {currents.from, GROUND};
    const struct edge second = {currents.to, GROUND};
    const residue value = residue_negate(
        residue_multiply(exact(builder, mutual->coupling), mutual_unit(builder, pair[0], pair[1])));
    add(builder, first, second, 1, value);
    add(builder, second, first, 1, value);
}

static void place_unknowns(struct builder *builder) {
    const struct regions *regions = builder->view->regions;
    APPEND(builder->arena, builder->pencil->unknown_at, GROUND);
    for (int i = 1; i < builder->network->unknown_count; i++) {
        const int owner = regions->owner[i];
        if (owner >= 0 ? is_wanted(builder, owner)
                       : regions->is_node[i] && builder->scope[regions->of_unknown[i]]) {
            const struct edge node = new_place(builder, i);
            builder->pencil->place[i] = node.from;
            add(builder, node, node, 0,
                builder->view->is_grounded[i] ? exact(builder, ANY_VALUE) : 0);
        }
    }
}

bool pencil_build(struct arena *arena, const struct view *view, const bool *scope,
                  bool joins_regions, struct pencil *pencil) {
    const struct network *network = view->regions->network;
    *pencil = (struct pencil){.place = NEW(arena, int, network->unknown_count)};
    struct builder builder = {
        .arena = arena, .view = view, .network = network, .scope = scope, .pencil = pencil};
    if (!pencil->place || (network->mutuals.count > 0 && !take_roots(&builder))) {
        return false;
    }
    place_unknowns(&builder);
    for (int b = 0; b < network->branches.count; b++) {
        if (is_wanted(&builder, b) && branch_anchor(&network->branches.items[b]) != GROUND) {
            add_branch(&builder, b);
        }
    }
    for (int c = 0; c < network->controls.count; c++) {
        if (is_wanted(&builder, network->controls.items[c].branch)) {
            add_control(&builder, &network->controls.items[c], joins_regions);
        }
    }
    for (int m = 0; m < network->mutuals.count; m++) {
        add_mutual(&builder, &network->mutuals.items[m]);
    }
    return !arena->failed;
}

static void enter(struct exact_matrix *matrix, const struct term *term, residue value,
                  int row_offset, int column_offset) {
    struct stamp_entry entries[4];
    const int count = stamp_entries(&(struct stamp){term->rows, term->columns, STATIC}, entries);
    for (int e = 0; value != 0 && e < count; e++) {
        matrix->positions[matrix->count] =
            (struct position){row_offset + entries[e].position.row - 1,
                              column_offset + entries[e].position.column - 1};
        matrix->values[matrix->count++] = entries[e].sign > 0 ? value : residue_negate(value);
    }
}

static bool make_room(struct arena *scratch, const struct pencil *pencil, int copies,
                      struct exact_matrix *matrix, struct error *error) {
    const long room = 4L * copies * pencil->terms.count;
    if (room > INT_MAX || (long)copies * pencil->size > INT_MAX) {
        return FAIL_MEMORY(error);
    }
    *matrix = (struct exact_matrix){copies * pencil->size, 0, NEW(scratch, struct position, room),
                                    NEW(scratch, residue, room)};
    return !scratch->failed || FAIL_MEMORY(error);
}

bool pencil_kernel_at(struct arena *arena, const struct pencil *pencil, residue s, bool of_rows,
                      const struct team *team, struct kernel *kernel, struct error *error) {
    struct arena scratch = {0};
    struct exact_matrix matrix;
    bool ok = make_room(&scratch, pencil, 1, &matrix, error);
    for (int t = 0; ok && t < pencil->terms.count; t++) {
        const struct term *term = &pencil->terms.items[t];
        enter(&matrix, term, term->power ? residue_multiply(s, term->value) : term->value, 0, 0);
    }
    ok = ok && kernel_find(arena, &matrix, of_rows, team, kernel, error);
    arena_release(&scratch);
    return ok;
}

bool pencil_chains(struct arena *arena, const struct pencil *pencil, int length, bool of_rows,
                   const struct team *team, struct kernel *kernel, struct error *error) {
    struct arena scratch = {0};
    struct exact_matrix matrix;
    bool ok = make_room(&scratch, pencil, length, &matrix, error);
    for (int t = 0; ok && t < pencil->terms.count; t++) {
        const struct term *term = &pencil->terms.items[t];
        const int lag = 1 - term->power;
        for (int j = 0; j + lag < length; j++) {
            enter(&matrix, term, term->value, (of_rows ? j : j + lag) * pencil->size,
                  (of_rows ? j + lag : j) * pencil->size);
        }
    }
    ok = ok && kernel_find(arena, &matrix, of_rows, team, kernel, error);
    arena_release(&scratch);
    return ok;
}
