#include "index/view.h"

bool view_init(struct arena *arena, const struct regions *regions, enum view_kind kind,
               bool is_strict, const struct view *earlier, struct view *view) {
    const size_t nodes = (size_t)regions->network->unknown_count;
    const size_t branches = (size_t)regions->network->branches.count;
    *view = (struct view){
        .regions = regions,
        .kind = kind,
        .is_strict = is_strict,
        .is_grounded = earlier ? arena_copy(arena, earlier->is_grounded, nodes * sizeof(bool))
                               : NEW(arena, bool, nodes),
        .is_loosened = earlier ? arena_copy(arena, earlier->is_loosened, branches * sizeof(bool))
                               : NEW(arena, bool, branches)};
    return view->is_grounded && view->is_loosened;
}

static enum role storage_role(const struct view *view, int index) {
    const struct branch *branch = &view->regions->network->branches.items[index];
    if (view->kind == AT_DC) {
        return branch->kind == INDUCTANCE ? HOLDS : OPEN;
    }
    /* The graph cannot speak for a singular matrix; conducting, it raises no alarm. */
    if (view->kind == AT_ANY_FREQUENCY || is_degenerate(view->regions, index)) {
        return CONDUCTS;
    }
    if (branch->kind == INDUCTANCE) {
        return OPEN;
    }
    return view->is_strict && !branch->is_internal ? HOLDS : TIES;
}

enum role role_of(const struct view *view, int index) {
    const struct branch *branch = &view->regions->network->branches.items[index];
    if (branch->presence == (view->kind == AT_DC ? EXCEPT_AT_DC : AT_DC_ONLY) ||
        (branch->is_leak && view->ignores_leaks)) {
        return ABSENT;
    }
    static const enum role roles[] = {
        [RESISTANCE] = CONDUCTS, [SET_VOLTAGE] = HOLDS, [SET_CURRENT] = OPEN, [NORATOR] = NULLS};
    const enum role role = branch->kind == CAPACITANCE || branch->kind == INDUCTANCE
                               ? storage_role(view, index)
                               : roles[branch->kind];
    return role == HOLDS && view->is_loosened[index] ? CONDUCTS : role;
}

bool view_has(const struct view *view, int unknown) {
    const int owner = view->regions->owner[unknown];
    return owner < 0 ? view->regions->is_node[unknown] : role_of(view, owner) > OPEN;
}
