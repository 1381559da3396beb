#include "index/findings.h"
#include "index/order.h"

static void describe_couplings(struct describer *describer, const struct couplings *couplings) {
    const struct network *network = describer->diagnosis->network;
    for (int i = 0; i < couplings->bad.count; i++) {
        const struct bad_coupling *bad = &couplings->bad.items[i];
        struct finding finding = finding_begin(describer, FAULT_COUPLING, SEVERITY_ERROR);
        for (int k = 0; k < bad->branches.count; k++) {
            finding_blame(describer, &finding,
                          network->branches.items[bad->branches.items[k]].element);
        }
        for (int k = 0; k < bad->mutuals.count; k++) {
            finding_blame(describer, &finding,
                          network->mutuals.items[bad->mutuals.items[k]].element);
        }
        for (int side = 0; side < 2 && bad->uncoupled[side] >= 0; side++) {
            finding.uncoupled[side] = network->branches.items[bad->uncoupled[side]].element;
        }
        finding.suggested_coupling = bad->suggested;
        APPEND(describer->arena, describer->diagnosis->findings, finding);
    }
    for (int i = 0; i < couplings->unchecked.count + network->guessed.count; i++) {
        const int guess = i - couplings->unchecked.count;
        struct finding finding = finding_begin(describer, FAULT_ASSUMPTION, SEVERITY_NOTE);
        finding_blame(describer, &finding,
                      guess >= 0 ? network->guessed.items[guess]
                                 : network->mutuals.items[couplings->unchecked.items[i]].element);
        APPEND(describer->arena, describer->diagnosis->findings, finding);
    }
}

static bool touches(const struct network *network, const struct defect *defect,
                    const bool *marked) {
    bool is_touched = false;
    for (int i = 0; i < defect->nodes.count; i++) {
        is_touched |= marked[defect->nodes.items[i]];
    }
    for (int i = 0; i < defect->branches.count; i++) {
        const struct branch *branch = &network->branches.items[defect->branches.items[i]];
        is_touched |=
            marked[branch->current] || marked[branch->ends.from] || marked[branch->ends.to];
    }
    return is_touched;
}

/* The findings of `defects` are the last ones. */
static void describe_high_index(struct describer *describer, const struct defects *defects,
                                const struct order *order) {
    struct diagnosis *diagnosis = describer->diagnosis;
    struct finding finding = finding_begin(describer, FAULT_HIGH_INDEX, SEVERITY_WARNING);
    finding.view = AT_AN_INSTANT;
    for (int d = 0; d < defects->count && !describer->arena->failed; d++) {
        const struct int_list elements =
            diagnosis->findings.items[diagnosis->findings.count - defects->count + d].elements;
        const bool is_part = touches(diagnosis->network, &defects->items[d], order->is_deepest);
        for (int i = 0; is_part && i < elements.count; i++) {
            finding_blame(describer, &finding, elements.items[i]);
        }
    }
    APPEND(describer->arena, diagnosis->findings, finding);
}

static void sort_findings(struct arena *arena, struct diagnosis *diagnosis) {
    struct finding *sorted = NEW(arena, struct finding, diagnosis->findings.count);
    int start[SEVERITIES * FAULTS + 1] = {0};
    for (int i = 0; sorted && i < diagnosis->findings.count; i++) {
        const struct finding *finding = &diagnosis->findings.items[i];
        start[finding->severity * FAULTS + finding->fault + 1]++;
        diagnosis->counts[finding->severity]++;
    }
    for (int key = 0; key < SEVERITIES * FAULTS; key++) {
        start[key + 1] += start[key];
    }
    for (int i = 0; sorted && i < diagnosis->findings.count; i++) {
        const struct finding *finding = &diagnosis->findings.items[i];
        sorted[start[finding->severity * FAULTS + finding->fault]++] = *finding;
    }
    diagnosis->findings.items = sorted;
    diagnosis->findings.room = 0;
}

struct examination {
    struct arena *arena;
    const struct team *team;
    struct error *error;
    struct describer describer;
    struct regions regions;
    struct view views[3];
    struct defects defects[3];
};

/* Each view starts from the mends of the first, so that no fault is told twice. */
static bool examine(struct examination *work, enum view_kind kind) {
    const bool is_strict = work->describer.diagnosis->is_strict && kind == AT_AN_INSTANT;
    if (!view_init(work->arena, &work->regions, kind, is_strict,
                   kind == AT_ANY_FREQUENCY ? NULL : &work->views[AT_ANY_FREQUENCY],
                   &work->views[kind])) {
        return FAIL_MEMORY(work->error);
    }
    if (!defects_find(work->arena, &work->views[kind], work->team, &work->defects[kind],
                      work->error)) {
        return false;
    }
    describe_defects(&work->describer, &work->views[kind], &work->defects[kind]);
    return true;
}

static bool examine_leaks(struct examination *work) {
    const struct network *network = work->regions.network;
    struct diagnosis *diagnosis = work->describer.diagnosis;
    bool has_leaks = false;
    for (int b = 0; b < network->branches.count; b++) {
        const struct branch *branch = &network->branches.items[b];
        has_leaks |= branch->is_leak;
        diagnosis->has_ground |=
            !branch->is_leak && (branch->ends.from == GROUND || branch->ends.to == GROUND);
        diagnosis->has_devices |= isnan(branch->value) && !branch->is_leak;
    }
    for (int c = 0; c < network->controls.count; c++) {
        diagnosis->has_devices |= isnan(network->controls.items[c].gain);
    }
    struct defects defects = {0};
    work->views[AT_DC].ignores_leaks = true;
    if (has_leaks && !defects_in_graph(work->arena, &work->views[AT_DC], &defects)) {
        return FAIL_MEMORY(work->error);
    }
    describe_defects(&work->describer, &work->views[AT_DC], &defects);
    return true;
}

static bool find_order(struct examination *work) {
    struct diagnosis *diagnosis = work->describer.diagnosis;
    struct view instant;
    struct order order;
    if (!view_init(work->arena, &work->regions, AT_AN_INSTANT, diagnosis->is_strict, NULL,
                   &instant)) {
        return FAIL_MEMORY(work->error);
    }
    if (!order_find(work->arena, &instant, &work->defects[AT_AN_INSTANT], work->team, &order,
                    work->error)) {
        return false;
    }
    diagnosis->index = order.index;
    diagnosis->complexity = order.complexity;
    if (order.index > 2) {
        describe_high_index(&work->describer, &work->defects[AT_AN_INSTANT], &order);
    }
    return true;
}

bool diagnose(struct arena *arena, const struct network *network, const struct plan *plan,
              bool is_strict, const struct team *team, struct diagnosis *diagnosis,
              struct error *error) {
    *diagnosis = (struct diagnosis){
        .network = network, .is_strict = is_strict, .index = -1, .complexity = -1};
    struct examination work = {.arena = arena,
                               .team = team,
                               .error = error,
                               .describer = {.arena = arena, .plan = plan, .diagnosis = diagnosis}};
    if (!regions_find(arena, network, &work.regions)) {
        return FAIL_MEMORY(error);
    }
    describe_couplings(&work.describer, &work.regions.couplings);
    if (!examine(&work, AT_ANY_FREQUENCY) || !examine(&work, AT_DC) || !examine_leaks(&work) ||
        !examine(&work, AT_AN_INSTANT)) {
        return false;
    }
    const bool is_regular = work.defects[AT_ANY_FREQUENCY].count == 0;
    diagnosis->has_operating_point = is_regular && work.defects[AT_DC].count == 0;
    if (is_regular && !find_order(&work)) {
        return false;
    }
    sort_findings(arena, diagnosis);
    return !arena->failed || FAIL_MEMORY(error);
}
