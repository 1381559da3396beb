/* What the graph cannot decide. A null vector of the columns spreads to all that a defect drives,
 * and one of the rows to all that drives it. The defect itself, its core, is where both are. */
#include "graph/intersection.h"
#include "graph/sets.h"
#include "index/defects.h"
#include "index/pencil.h"

/* Beyond this a defect is reported without asking whether other values would cure it. */
enum { MOST_TERMS_FOR_TREES = 50000 };

struct inquiry {
    struct arena *arena, scratch;
    const struct view *view;
    const struct regions *regions;
    struct pencil pencil;
    struct kernel rows, columns;

    /* By place. */
    bool *is_core;
    int *cluster;
    bool *is_unexplained; /* at a cluster's root: no island or loop accounts for all of it */
    int *defect_of;

    int *spare_rank; /* by region: the largest pair of conjugate forests, less the size */
};

static bool find_kernel(struct inquiry *inquiry, bool of_rows, const struct team *team,
                        struct error *error) {
    struct kernel *kernel = of_rows ? &inquiry->rows : &inquiry->columns;
    const struct pencil *pencil = &inquiry->pencil;
    if (inquiry->view->kind != AT_AN_INSTANT) {
        return pencil_kernel_at(&inquiry->scratch, pencil,
                                inquiry->view->kind == AT_DC ? 0 : residue_arbitrary(UINT32_MAX),
                                of_rows, team, kernel, error);
    }
    if (!pencil_chains(&inquiry->scratch, pencil, 2, of_rows, team, kernel, error)) {
        return false;
    }
    kernel->dimension = 0;
    for (int i = 0; i < pencil->size; i++) {
        kernel->dimension |= kernel->support[i];
    }
    return true;
}

/* The branch whose own unknown is at this place, or -1 for a node. */
static int branch_at(const struct inquiry *inquiry, int place) {
    const int unknown = inquiry->pencil.unknown_at.items[place];
    return unknown < 0 ? -1 - unknown : inquiry->regions->owner[unknown];
}

static int region_at(const struct inquiry *inquiry, int place) {
    const int branch = branch_at(inquiry, place);
    return branch >= 0 ? region_of_branch(inquiry->regions, branch)
                       : inquiry->regions->of_unknown[inquiry->pencil.unknown_at.items[place]];
}

/* Around a nullor the two need not meet. Then both together are the defect. */
static void find_cores(struct inquiry *inquiry, int *first_in_region) {
    const bool *rows = inquiry->rows.support;
    const bool *columns = inquiry->columns.support;
    for (int place = 1; place <= inquiry->pencil.size; place++) {
        inquiry->is_core[place] = rows[place - 1] && columns[place - 1];
        if (inquiry->is_core[place]) {
            first_in_region[region_at(inquiry, place)] = -1;
        }
    }
    for (int place = 1; place <= inquiry->pencil.size; place++) {
        int *first = &first_in_region[region_at(inquiry, place)];
        if (*first >= 0 && (rows[place - 1] || columns[place - 1])) {
            *first = *first ? *first : place;
            inquiry->is_core[place] = true;
            sets_join(inquiry->cluster, *first, place);
        }
    }
}

/* Core places belong together if a term, or a node between them, links them. */
static void find_clusters(struct inquiry *inquiry) {
    for (int t = 0; t < inquiry->pencil.terms.count; t++) {
        const struct term *term = &inquiry->pencil.terms.items[t];
        const int places[] = {term->rows.from, term->rows.to, term->columns.from, term->columns.to};
        for (int i = 0; i < 4; i++) {
            for (int j = 0; inquiry->is_core[places[i]] && j < 4; j++) {
                if (inquiry->is_core[places[j]] ||
                    (places[j] != GROUND && branch_at(inquiry, places[j]) < 0)) {
                    sets_join(inquiry->cluster, places[i], places[j]);
                }
            }
        }
    }
}

/* A set of terms that is a spanning tree of both graphs is a term of the determinant that no
 * choice of values has to cancel: the pair of conjugate trees, extended to controlled sources. */
static bool find_generic_ranks(struct inquiry *inquiry) {
    const struct pencil *pencil = &inquiry->pencil;
    if (inquiry->view->kind == AT_AN_INSTANT || pencil->terms.count > MOST_TERMS_FOR_TREES) {
        return true;
    }
    struct edge *rows = NEW(&inquiry->scratch, struct edge, pencil->terms.count);
    struct edge *columns = NEW(&inquiry->scratch, struct edge, pencil->terms.count);
    inquiry->spare_rank = NEW(&inquiry->scratch, int, inquiry->regions->count);
    int count = 0;
    for (int t = 0; !inquiry->scratch.failed && t < pencil->terms.count; t++) {
        if (pencil->terms.items[t].power == 0 || inquiry->view->kind != AT_DC) {
            rows[count] = pencil->terms.items[t].rows;
            columns[count++] = pencil->terms.items[t].columns;
        }
    }
    struct intersection pair;
    if (inquiry->scratch.failed ||
        !intersect_forests(&inquiry->scratch, &(struct graph){pencil->size + 1, count, rows},
                           &(struct graph){pencil->size + 1, count, columns}, DIFFERING_FIRST,
                           &pair)) {
        return false;
    }
    for (int place = 1; place <= pencil->size; place++) {
        inquiry->spare_rank[region_at(inquiry, place)]--;
    }
    for (int t = 0; t < count; t++) {
        inquiry->spare_rank[region_at(inquiry, rows[t].from ? rows[t].from : rows[t].to)] +=
            pair.chosen[t];
    }
    return true;
}

static bool *suspicion_of(const struct inquiry *inquiry, int place, bool *nodes, bool *branches) {
    const int branch = branch_at(inquiry, place);
    return branch >= 0 ? &branches[branch] : &nodes[inquiry->pencil.unknown_at.items[place]];
}

/* Islands and loops are easier to explain, and are kept where they make up a whole cluster. */
static bool find_simple_shapes(struct inquiry *inquiry, struct defects *defects) {
    const struct network *network = inquiry->regions->network;
    bool *nodes = NEW(&inquiry->scratch, bool, network->unknown_count);
    bool *branches = NEW(&inquiry->scratch, bool, network->branches.count);
    int *place_of_branch = NEW(&inquiry->scratch, int, network->branches.count);
    for (int place = 1; !inquiry->scratch.failed && place <= inquiry->pencil.size; place++) {
        *suspicion_of(inquiry, place, nodes, branches) |= inquiry->is_core[place];
        if (inquiry->is_core[place] && branch_at(inquiry, place) >= 0) {
            place_of_branch[branch_at(inquiry, place)] = place;
        }
    }
    struct defects simple = {0};
    if (inquiry->scratch.failed ||
        !defects_among(inquiry->arena, inquiry->view, nodes, branches, &simple)) {
        return false;
    }
    for (const struct defect *defect = simple.items; defect < simple.items + simple.count;
         defect++) {
        const struct int_list members = defect->shape == LOOP ? defect->branches : defect->nodes;
        for (int i = 0; i < members.count; i++) {
            (defect->shape == LOOP ? branches : nodes)[members.items[i]] = false;
        }
    }
    for (int place = 1; place <= inquiry->pencil.size; place++) {
        inquiry->is_unexplained[sets_find(inquiry->cluster, place)] |=
            inquiry->is_core[place] && *suspicion_of(inquiry, place, nodes, branches);
    }
    for (const struct defect *defect = simple.items; defect < simple.items + simple.count;
         defect++) {
        const int place = defect->shape == LOOP ? place_of_branch[defect->branches.items[0]]
                                                : inquiry->pencil.place[defect->nodes.items[0]];
        if (!inquiry->is_unexplained[sets_find(inquiry->cluster, place)]) {
            APPEND(inquiry->arena, *defects, *defect);
        }
    }
    return true;
}

static void add_to_cluster(struct inquiry *inquiry, int place, struct defects *defects) {
    int *slot = &inquiry->defect_of[sets_find(inquiry->cluster, place)];
    if (*slot == 0) {
        const bool is_generic =
            inquiry->spare_rank && inquiry->spare_rank[region_at(inquiry, place)] == 0;
        APPEND(inquiry->arena, *defects,
               (struct defect){.shape = is_generic ? CANCELLATION : TANGLE});
        *slot = defects->count;
    }
    if (inquiry->arena->failed) {
        return;
    }
    struct defect *defect = &defects->items[*slot - 1];
    const int branch = branch_at(inquiry, place);
    if (branch < 0) {
        APPEND(inquiry->arena, defect->nodes, inquiry->pencil.unknown_at.items[place]);
    } else if (defect->branches.count == 0 ||
               defect->branches.items[defect->branches.count - 1] != branch) {
        APPEND(inquiry->arena, defect->branches, branch);
    }
}

static bool explain(struct inquiry *inquiry, struct defects *defects) {
    const int places = inquiry->pencil.size + 1;
    inquiry->is_core = NEW(&inquiry->scratch, bool, places);
    inquiry->cluster = sets_new(&inquiry->scratch, places);
    inquiry->is_unexplained = NEW(&inquiry->scratch, bool, places);
    inquiry->defect_of = NEW(&inquiry->scratch, int, places);
    int *first_in_region = NEW(&inquiry->scratch, int, inquiry->regions->count);
    if (!inquiry->cluster || inquiry->scratch.failed) {
        return false;
    }
    find_cores(inquiry, first_in_region);
    find_clusters(inquiry);
    if (!find_simple_shapes(inquiry, defects)) {
        return false;
    }
    bool has_ranks = false;
    for (int place = 1; place < places; place++) {
        if (inquiry->is_core[place] &&
            inquiry->is_unexplained[sets_find(inquiry->cluster, place)]) {
            if (!has_ranks && !find_generic_ranks(inquiry)) {
                return false;
            }
            has_ranks = true;
            add_to_cluster(inquiry, place, defects);
        }
    }
    return !inquiry->arena->failed;
}

static bool inquire(struct inquiry *inquiry, const struct team *team, struct defects *defects,
                    struct error *error) {
    if (!pencil_build(&inquiry->scratch, inquiry->view, inquiry->regions->is_active, false,
                      &inquiry->pencil)) {
        return FAIL_MEMORY(error);
    }
    if (!find_kernel(inquiry, false, team, error)) {
        return false;
    }
    return inquiry->columns.dimension == 0 || (find_kernel(inquiry, true, team, error) &&
                                               (explain(inquiry, defects) || FAIL_MEMORY(error)));
}

bool defects_find(struct arena *arena, struct view *view, const struct team *team,
                  struct defects *defects, struct error *error) {
    *defects = (struct defects){0};
    if (!defects_in_graph(arena, view, defects)) {
        return FAIL_MEMORY(error);
    }
    const int first = defects->count;
    struct inquiry inquiry = {.arena = arena, .view = view, .regions = view->regions};
    const bool ok = !view->regions->any_active || inquire(&inquiry, team, defects, error);
    arena_release(&inquiry.scratch);
    for (int d = first; ok && d < defects->count; d++) {
        defect_mend(view, &defects->items[d]);
    }
    return ok;
}
