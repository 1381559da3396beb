/* Loop analysis. Nodes that the rest touches keep their voltages, and are one vertex with ground,
 * so that a loop may also be a path from one of them to another. The equation of a link is
 * v(from) - v(to) - z i + (the rest of its row) = (its right-hand side). */
#include "formulation/kinds.h"

static bool is_kept(const struct form *form, int node) {
    return node == GROUND || form->index[node];
}

static bool has_impedance(const struct form *form, const bool *is_pinned, struct link *link) {
    return link->current ? !is_pinned || !is_pinned[link->current]
                         : invert_amount(&form->system.sweep, &link->own);
}

static void choose_links(struct arena *arena, struct form *form, const bool *is_pinned) {
    const struct survey *survey = form->survey;
    for (int u = 1; u < survey->system->pattern.size; u++) {
        form->index[u] =
            survey->is_entangled[u] || (is_pinned && (is_pinned[u] || survey->system->rhs[u] != 0));
    }
    for (int i = 0; i < survey->links.count; i++) {
        struct link link = survey->links.items[i];
        const bool stays = !has_impedance(form, is_pinned, &link);
        form->index[link.nodes.from] |= stays;
        form->index[link.nodes.to] |= stays;
        form->index[link.current] = stays;
    }
    form->index[GROUND] = 0;
    for (int i = 0; i < survey->links.count; i++) {
        struct link link = survey->links.items[i];
        if (has_impedance(form, is_pinned, &link) &&
            (link.current || !is_kept(form, link.nodes.from) || !is_kept(form, link.nodes.to))) {
            APPEND(arena, form->links, link);
        }
    }
}

static void outline(struct arena *arena, struct form *form, const bool *is_pinned) {
    const struct circuit *circuit = form->survey->circuit;
    choose_links(arena, form, is_pinned);
    struct edge *edges = NEW(arena, struct edge, form->links.count);
    bool *is_free = NEW(arena, bool, form->links.count);
    if (arena->failed || !rest_without(arena, form->survey, &form->links, &form->rest)) {
        arena->failed = true;
        return;
    }
    for (int e = 0; e < form->links.count; e++) {
        form->edge_of[form->links.items[e].current] = e + 1;
    }
    form->edge_of[GROUND] = 0;
    int vertices = 1;
    for (int u = 1; u < circuit->unknown_count; u++) {
        form->vertex[u] = form->index[u] || form->edge_of[u] ? 0 : vertices++;
    }
    for (int e = 0; e < form->links.count; e++) {
        const struct link *link = &form->links.items[e];
        edges[e] = (struct edge){form->vertex[link->nodes.from], form->vertex[link->nodes.to]};
        is_free[e] = is_short(link);
    }
    form->problem =
        (struct basis_problem){LOOPS, {vertices, form->links.count, edges}, .is_free = is_free};
}

static void plan_descents(struct arena *arena, struct form *form) {
    const struct forest *forest = &form->forest;
    const int *start = forest->adjacency.start;
    for (int place = 1; place < forest->graph.vertex_count; place++) {
        const int v = forest->vertex_at[place];
        const int e = forest->parent_edge[v];
        if (e < 0) {
            continue;
        }
        const struct link *link = &form->links.items[e];
        const bool points_up = forest->graph.edges[e].from == v;
        const int parent = other_end(forest->graph.edges[e], v);
        const int node = points_up ? link->nodes.from : link->nodes.to;
        APPEND(arena, form->descents,
               (struct descent){
                   node, other_end(link->nodes, node), e, link->current, points_up ? 1 : -1,
                   forest->parent_edge[parent] >= 0 && start[parent + 1] - start[parent] == 2,
                   link->own});
    }
    for (int e = 0; e < form->links.count; e++) {
        if (form->links.items[e].current && !forest_has_edge(forest, e)) {
            APPEND(arena, form->closing, e);
        }
    }
}

static void assemble(struct arena *arena, struct form *form, struct assembly *assembly) {
    plan_descents(arena, form);
    const struct amount one = {.constant = 1};
    for (int e = 0; e < form->links.count; e++) {
        const struct link *link = &form->links.items[e];
        const struct combination loops = column_of(&form->signs, e);
        if (!is_short(link)) {
            assembly_add(assembly, loops, loops, link->own, -1);
        }
        for (int sign = -1; sign <= 1; sign += 2) {
            const struct combination node =
                only(form->index[sign > 0 ? link->nodes.from : link->nodes.to]);
            assembly_add(assembly, loops, node, one, sign);
            assembly_add(assembly, node, loops, one, sign);
        }
    }
}

/* What is injected into the other nodes flows along the tree to the kept ones. */
static void route_injections(const struct passage *passage) {
    const struct form *form = passage->form;
    struct form_work *work = passage->work;
    double complex *load = work->of_vertex;
    work->has_flow = false;
    for (int u = 0; u < form->rest.pattern.size; u++) {
        load[form->vertex[u]] = passage->rhs[u];
        work->has_flow |= form->vertex[u] && passage->rhs[u] != 0;
    }
    for (int k = form->descents.count - 1; k >= 0; k--) {
        const struct descent *step = &form->descents.items[k];
        load[form->vertex[step->parent]] += load[form->vertex[step->node]];
        passage->x[step->current] = work->of_edge[step->edge] =
            (double)step->sign * load[form->vertex[step->node]];
    }
    passage->x[GROUND] = 0;
}

/* Without such a flow the result is the same at every frequency. */
static bool reduce(const struct passage *passage, double complex *reduced) {
    const struct form *form = passage->form;
    double complex *residual = passage->work->residual;
    route_injections(passage);
    subtract_rest(passage);
    for (int e = 0; e < form->links.count; e++) {
        const struct link *link = &form->links.items[e];
        const double complex flow = passage->work->of_edge[e];
        scatter(&form->signs, e,
                residual[link->current] +
                    amount_at(&link->own, passage->omega, passage->period) * flow,
                reduced);
        inject(residual, link->nodes, -flow);
    }
    return !passage->work->has_flow;
}

static void set_current(const struct passage *passage, int e, const double complex *reduced) {
    passage->x[passage->form->links.items[e].current] =
        passage->work->of_edge[e] + gather(&passage->form->signs, e, reduced);
}

static void recover(const struct passage *passage, const double complex *reduced) {
    const struct form *form = passage->form;
    const struct form_work *work = passage->work;
    const bool has_rest = pattern_entries(&form->rest.pattern) > 0;
    double complex *x = passage->x;
    for (int k = 0; k < (has_rest ? form->links.count : form->closing.count); k++) {
        set_current(passage, has_rest ? k : form->closing.items[k], reduced);
    }
    x[GROUND] = 0;
    if (has_rest) {
        subtract_rest(passage);
    }
    const double complex *sources = has_rest ? work->residual : passage->rhs;
    const double omega = passage->omega;
    const double period = passage->period;
    double complex circulating = 0; /* both towards the parent */
    double complex volts = 0;
    for (const struct descent *step = form->descents.items;
         step < form->descents.items + form->descents.count; step++) {
        const double sign = step->sign;
        if (!step->continues_chain) {
            circulating = sign * gather(&form->signs, step->edge, reduced);
            volts = x[step->parent];
        }
        const double complex current =
            work->has_flow ? circulating + sign * work->of_edge[step->edge] : circulating;
        double complex drop = amount_at(&step->impedance, omega, period) * current;
        if (step->current) {
            drop += sign * sources[step->current];
            x[step->current] = sign * current;
        }
        x[step->node] = volts += drop;
    }
}

const struct form_steps loop_steps = {outline, assemble, reduce, recover};
