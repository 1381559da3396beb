#include "index/findings.h"

/* What crosses the edge of an island, or lies within it. */
struct border {
    bool has_inside, has_source, has_norator, has_sensor;
    double dc_current, start_current, scale;
};

static const struct network *network_of(const struct describer *describer) {
    return describer->diagnosis->network;
}

struct finding finding_begin(struct describer *describer, enum fault fault,
                             enum severity severity) {
    if (!describer->element_stamps) {
        describer->element_stamps =
            NEW(describer->arena, int, network_of(describer)->circuit->element_count);
    }
    describer->stamp++;
    return (struct finding){.fault = fault,
                            .severity = severity,
                            .coupling = NO_ELEMENT,
                            .uncoupled = {NO_ELEMENT, NO_ELEMENT}};
}

void finding_blame(struct describer *describer, struct finding *finding, int element) {
    if (element != NO_ELEMENT && describer->element_stamps &&
        describer->element_stamps[element] != describer->stamp) {
        describer->element_stamps[element] = describer->stamp;
        APPEND(describer->arena, finding->elements, element);
    }
}

static bool list_pins(struct describer *describer) {
    const struct network *network = network_of(describer);
    const int count = network->branches.count + network->controls.count + network->mutuals.count;
    struct edge *edges = NEW(describer->arena, struct edge, count);
    describer->pins = (struct graph){network->unknown_count, count, edges};
    describer->node_stamps = NEW(describer->arena, int, network->unknown_count);
    if (describer->arena->failed) {
        return false;
    }
    const struct branch *branches = network->branches.items;
    for (int b = 0; b < network->branches.count; b++) {
        *edges++ = branches[b].ends;
    }
    for (int c = 0; c < network->controls.count; c++) {
        *edges++ = network->controls.items[c].senses;
    }
    for (int m = 0; m < network->mutuals.count; m++) {
        const struct edge first = branches[network->mutuals.items[m].branches[0]].ends;
        const struct edge second = branches[network->mutuals.items[m].branches[1]].ends;
        *edges++ = (struct edge){first.from ? first.from : first.to,
                                 second.from ? second.from : second.to};
    }
    return adjacency_build(describer->arena, &describer->pins, &describer->adjacency);
}

static void blame_branch(struct describer *describer, struct finding *finding, int index) {
    const struct branch *branch = &network_of(describer)->branches.items[index];
    if (branch->element == NO_ELEMENT) {
        return;
    }
    const struct element *element = &network_of(describer)->circuit->elements[branch->element];
    finding_blame(describer, finding, branch->element);
    finding->drive = element->waveform > finding->drive ? element->waveform : finding->drive;
    finding->has_own_capacitor |= branch->kind == CAPACITANCE && !branch->is_internal;
    finding->is_controlled |=
        branch->kind >= SET_VOLTAGE && element->kind > COUPLING && !element_is_source(element);
}

static void cross_branch(struct describer *describer, struct finding *finding, int index, int node,
                         struct border *border) {
    const struct branch *branch = &network_of(describer)->branches.items[index];
    blame_branch(describer, finding, index);
    border->has_norator |= branch->kind == NORATOR;
    if (branch->kind != SET_CURRENT || branch->element == NO_ELEMENT) {
        return;
    }
    const struct element *element = &network_of(describer)->circuit->elements[branch->element];
    border->has_source |= element->kind > COUPLING;
    if (element->kind == CURRENT_SOURCE) {
        const double inwards = branch->ends.to == node ? element->weight : -element->weight;
        border->dc_current += inwards * element->value;
        border->start_current += inwards * element->start_value;
        border->scale += fabs(inwards) * (fabs(element->value) + fabs(element->start_value));
    }
}

static void visit_pin(struct describer *describer, const struct view *view, struct finding *finding,
                      int pin, int node, struct border *border) {
    const struct network *network = network_of(describer);
    const bool crosses =
        describer->node_stamps[other_end(describer->pins.edges[pin], node)] != describer->stamp;
    const int control = pin - network->branches.count;
    const int mutual = control - network->controls.count;
    if (control < 0 && role_of(view, pin) != ABSENT) {
        border->has_inside |= !crosses && !network->branches.items[pin].is_internal;
        if (crosses) {
            cross_branch(describer, finding, pin, node, border);
        }
    } else if (control >= 0 && mutual < 0 && crosses && view->kind != AT_AN_INSTANT) {
        const struct control *sensor = &network->controls.items[control];
        border->has_sensor = true;
        finding_blame(describer, finding, network->branches.items[sensor->branch].element);
    } else if (mutual >= 0 && crosses) {
        finding->coupling = network->mutuals.items[mutual].element;
    }
}

static void describe_island(struct describer *describer, const struct view *view,
                            const struct defect *defect, struct finding *finding) {
    struct border border = {0};
    for (int i = 0; i < defect->nodes.count; i++) {
        const int node = defect->nodes.items[i];
        for (int k = describer->adjacency.start[node]; k < describer->adjacency.start[node + 1];
             k++) {
            visit_pin(describer, view, finding, describer->adjacency.edge[k], node, &border);
        }
    }
    const double net = fabs(border.dc_current) > fabs(border.start_current) ? border.dc_current
                                                                            : border.start_current;
    finding->net_current = fabs(net) > 1e-12 * border.scale ? net : 0;
    if (view->ignores_leaks) {
        finding->fault = FAULT_LEAKAGE_ONLY;
    } else if (view->kind == AT_AN_INSTANT) {
        finding->fault = border.has_norator ? FAULT_DERIVATIVE : FAULT_INDUCTOR_CUT;
    } else if (border.has_norator) {
        finding->fault = FAULT_NO_FEEDBACK;
    } else if (border.has_source) {
        finding->fault = view->kind == AT_DC ? FAULT_CHARGING : FAULT_CURRENT_CUT;
    } else if (border.has_sensor && !border.has_inside && !finding->has_own_capacitor) {
        finding->fault = FAULT_OPEN_INPUT;
    } else {
        finding->fault = view->kind == AT_DC ? FAULT_NO_DC_PATH : FAULT_FLOATING;
    }
}

static void describe_loop(struct describer *describer, const struct view *view,
                          const struct defect *defect, struct finding *finding) {
    bool has_nullor = false;
    for (int i = defect->branches.count - 1; i >= 0; i--) {
        const int branch = defect->branches.items[i];
        blame_branch(describer, finding, branch);
        has_nullor |= network_of(describer)->branches.items[branch].kind == NORATOR;
    }
    if (view->kind == AT_AN_INSTANT) {
        finding->fault = has_nullor ? FAULT_DERIVATIVE : FAULT_CAPACITOR_LOOP;
    } else if (has_nullor && defect->has_nullators) {
        finding->fault = FAULT_FORCED_INPUTS;
    } else {
        finding->fault = view->kind == AT_DC ? FAULT_INDUCTOR_LOOP : FAULT_SOURCE_LOOP;
    }
}

static void blame_neighbours(struct describer *describer, const struct view *view,
                             struct finding *finding, int unknown, bool only_capacitors) {
    const struct network *network = network_of(describer);
    for (int k = describer->adjacency.start[unknown];
         unknown != GROUND && k < describer->adjacency.start[unknown + 1]; k++) {
        const int pin = describer->adjacency.edge[k];
        const int control = pin - network->branches.count;
        if (control < 0) {
            const bool is_capacitor = network->branches.items[pin].kind == CAPACITANCE;
            if (role_of(view, pin) != ABSENT &&
                (only_capacitors ? is_capacitor : !is_capacitor || view->kind != AT_DC)) {
                blame_branch(describer, finding, pin);
            }
        } else if (control < network->controls.count && !only_capacitors) {
            const struct edge senses =
                feedback_of(view->regions, &network->controls.items[control]);
            if (senses.from != senses.to) {
                blame_branch(describer, finding, network->controls.items[control].branch);
            }
        }
    }
}

static void describe_tangle(struct describer *describer, const struct view *view,
                            const struct defect *defect, struct finding *finding) {
    for (int i = 0; i < defect->branches.count; i++) {
        const struct branch *branch =
            &network_of(describer)->branches.items[defect->branches.items[i]];
        blame_branch(describer, finding, defect->branches.items[i]);
        blame_neighbours(describer, view, finding, branch->current, false);
        if (view->kind == AT_AN_INSTANT) {
            blame_neighbours(describer, view, finding, branch->ends.from, true);
            blame_neighbours(describer, view, finding, branch->ends.to, true);
        }
    }
    for (int i = 0; i < defect->nodes.count; i++) {
        blame_neighbours(describer, view, finding, defect->nodes.items[i], false);
    }
    finding->fault = view->kind == AT_AN_INSTANT     ? FAULT_DERIVATIVE
                     : defect->shape == CANCELLATION ? FAULT_CANCELLATION
                                                     : FAULT_UNDETERMINED;
}

static void judge_operating_point(const struct plan *plan, const struct defect *defect,
                                  struct finding *finding) {
    for (int i = 0;
         defect->shape == ISLAND && plan->has_initial_condition && i < finding->nodes.count; i++) {
        if (plan->has_initial_condition[finding->nodes.items[i]]) {
            finding->excuse = BY_INITIAL_CONDITION;
        }
    }
    if (finding->excuse == NO_EXCUSE && plan->has_uic_transient) {
        finding->excuse = BY_UIC;
    }
    if (finding->excuse != NO_EXCUSE) {
        const bool is_needed =
            plan->needs_operating_point || (finding->excuse == BY_UIC && plan->has_plain_transient);
        finding->severity = is_needed ? SEVERITY_WARNING : SEVERITY_NOTE;
    }
}

static void judge(const struct plan *plan, const struct view *view, const struct defect *defect,
                  struct finding *finding) {
    if (view->ignores_leaks) {
        finding->severity = plan->has_shunts ? SEVERITY_NOTE : SEVERITY_WARNING;
    } else if (view->kind == AT_DC) {
        judge_operating_point(plan, defect, finding);
    } else if (view->kind == AT_AN_INSTANT) {
        /* Driving a gate from a source with edges is what everybody does. */
        const bool is_felt = finding->fault != FAULT_CAPACITOR_LOOP || finding->has_own_capacitor;
        finding->severity =
            finding->drive == WITH_EDGES && is_felt ? SEVERITY_WARNING : SEVERITY_NOTE;
    }
}

void describe_defects(struct describer *describer, const struct view *view,
                      const struct defects *defects) {
    if (defects->count == 0 || (!describer->node_stamps && !list_pins(describer))) {
        return;
    }
    for (int d = 0; d < defects->count && !describer->arena->failed; d++) {
        const struct defect *defect = &defects->items[d];
        struct finding finding = finding_begin(describer, FAULTS, SEVERITY_ERROR);
        finding.view = view->kind;
        for (int i = 0; i < defect->nodes.count; i++) {
            const int node = defect->nodes.items[i];
            describer->node_stamps[node] = describer->stamp;
            if (node < network_of(describer)->circuit->unknown_count &&
                network_node_is_public(network_of(describer), node)) {
                APPEND(describer->arena, finding.nodes, node);
            }
        }
        (defect->shape == ISLAND ? describe_island
         : defect->shape == LOOP ? describe_loop
                                 : describe_tangle)(describer, view, defect, &finding);
        judge(describer->plan, view, defect, &finding);
        APPEND(describer->arena, describer->diagnosis->findings, finding);
    }
}
