/* Cancels what the numerator and the denominator have in common. */
#include <string.h>

#include "base/modular.h"
#include "symbolic/diagram.h"

static residue value_at(const residue *values, int reference) {
    return !reference      ? 0
           : reference > 0 ? values[reference - 1]
                           : residue_negate(values[-reference - 1]);
}

static void add_at(residue *values, int reference, residue amount) {
    if (reference) {
        residue *value = &values[node_place(reference)];
        *value = residue_add(*value, reference > 0 ? amount : residue_negate(amount));
    }
}

/* The value of every node, level by level, at arbitrary weights. */
static residue **evaluate(struct arena *scratch, const struct diagram *diagram) {
    residue **values = NEW(scratch, residue *, diagram->level_count + 1);
    for (int l = diagram->level_count; values && l >= 0; l--) {
        const bool is_last = l == diagram->level_count;
        values[l] = NEW(scratch, residue, is_last ? 1 : diagram->levels[l].count);
        if (!values[l]) {
            return NULL;
        }
        values[l][0] = 1;
        for (int i = 0; !is_last && i < diagram->levels[l].count; i++) {
            const struct node node = diagram->levels[l].nodes[i];
            values[l][i] = residue_add(value_at(values[l + 1], node.without),
                                       residue_multiply(residue_arbitrary((uint64_t)l),
                                                        value_at(values[l + 1], node.with)));
        }
    }
    return values;
}

/* The derivative of one root's polynomial by the weight of each level. */
static residue *differentiate(struct arena *scratch, const struct diagram *diagram,
                              residue **values, int root) {
    residue *slopes = NEW(scratch, residue, diagram->level_count);
    residue *above[] = {NEW(scratch, residue, diagram->widest),
                        NEW(scratch, residue, diagram->widest)};
    if (!slopes || !above[0] || !above[1]) {
        return NULL;
    }
    add_at(above[1], root, 1);
    for (int l = 1; l < diagram->level_count; l++) {
        residue *next = above[(l + 1) % 2];
        memset(next, 0, (size_t)diagram->widest * sizeof *next);
        for (int i = 0; i < diagram->levels[l].count; i++) {
            const struct node node = diagram->levels[l].nodes[i];
            const residue paths = above[l % 2][i];
            slopes[l] =
                residue_add(slopes[l], residue_multiply(paths, value_at(values[l + 1], node.with)));
            add_at(next, node.without, paths);
            add_at(next, node.with, residue_multiply(paths, residue_arbitrary((uint64_t)l)));
        }
    }
    return slopes;
}

/* The idle arcs make up a common factor. Any one term of it can stand for the whole. */
static enum arc_fate *find_idle(struct arena *scratch, const struct diagram *diagram,
                                bool *has_any) {
    const struct node root = diagram->levels[0].nodes[0];
    residue **values = evaluate(scratch, diagram);
    const residue *below = values ? differentiate(scratch, diagram, values, root.without) : NULL;
    const residue *above = below ? differentiate(scratch, diagram, values, root.with) : NULL;
    enum arc_fate *fates = above ? NEW(scratch, enum arc_fate, diagram->level_count) : NULL;
    for (int l = 1, path = root.without; fates && l < diagram->level_count; l++) {
        const struct node node = diagram->levels[l].nodes[node_place(path)];
        path = node.without ? node.without : node.with;
        if (residue_multiply(value_at(values[1], root.with), below[l]) ==
            residue_multiply(value_at(values[1], root.without), above[l])) {
            fates[diagram->levels[l].arc] = node.without ? OPENED : SHORTED;
            *has_any = true;
        }
    }
    return fates;
}

static bool build(struct arena *arena, const struct model *model, const enum arc_fate *fates,
                  const struct team *team, struct diagram *diagram, struct error *error) {
    struct model settled;
    if (!model_settle(arena, model, fates, &settled)) {
        return FAIL_MEMORY(error);
    }
    if (settled.size >= 0 && !diagram_build(arena, &settled, team, diagram, error)) {
        return false;
    }
    return (settled.size >= 0 && diagram->levels[0].count > 0 &&
            diagram->levels[0].nodes[0].without) ||
           FAIL(error, ERROR_CIRCUIT,
                "the circuit is singular, whatever its values; 'topo check' says why");
}

bool diagram_of_quotient(struct arena *arena, const struct model *model, const enum arc_fate *fates,
                         const struct team *team, struct diagram *diagram, struct error *error) {
    if (!build(arena, model, fates, team, diagram, error)) {
        return false;
    }
    struct arena scratch = {0};
    const struct model whole = diagram->model;
    bool has_idle = false;
    const enum arc_fate *idle = find_idle(&scratch, diagram, &has_idle);
    const bool ok =
        idle ? !has_idle || build(arena, &whole, idle, team, diagram, error) : FAIL_MEMORY(error);
    arena_release(&scratch);
    return ok;
}
