/* Coboundary analysis. Voltage sources and other shorts join their nodes into one vertex, and an
 * inductor is an admittance. Currents that the rest touches stay unknowns. */
#include <string.h>

#include "formulation/kinds.h"
#include "graph/sets.h"

/* A potential is written out in full up to this length, so that a tiny voltage is not the
 * difference of two large ones. */
enum { LONGEST_POTENTIAL = 4 };

static bool takes_link(const struct form *form, const bool *is_pinned, int *sets,
                       struct link *link) {
    const int current = link->current;
    if (!current) {
        return true;
    }
    if (form->survey->is_entangled[current] ||
        (is_pinned && (is_pinned[current] || form->survey->system->rhs[current] != 0))) {
        return false;
    }
    return is_short(link) ? sets_join(sets, link->nodes.from, link->nodes.to)
                          : invert_amount(&form->system.sweep, &link->own);
}

static int number_vertices(struct arena *arena, struct form *form, const bool *is_pinned) {
    const struct survey *survey = form->survey;
    const int unknowns = survey->circuit->unknown_count;
    int *sets = sets_new(arena, unknowns);
    for (int u = 1; u < unknowns; u++) {
        form->index[u] = survey->circuit->unknowns[u].is_current;
    }
    for (int i = 0; sets && i < survey->links.count; i++) {
        struct link link = survey->links.items[i];
        if (takes_link(form, is_pinned, sets, &link)) {
            APPEND(arena, form->links, link);
            form->index[link.current] = 0;
        }
    }
    int count = 1;
    for (int u = 1; sets && u < unknowns; u++) {
        if (!survey->circuit->unknowns[u].is_current) {
            form->vertex[u] = sets_find(sets, u) == u ? count++ : form->vertex[sets_find(sets, u)];
        }
    }
    return count;
}

static void grow_shorts(struct arena *arena, struct form *form) {
    struct edge *edges = NEW(arena, struct edge, form->links.count);
    bool *usable = NEW(arena, bool, form->links.count);
    for (int e = 0; !arena->failed && e < form->links.count; e++) {
        edges[e] = form->links.items[e].nodes;
        usable[e] = is_short(&form->links.items[e]);
    }
    if (!arena->failed) {
        forest_grow(arena, &(struct graph){form->rest.pattern.size, form->links.count, edges},
                    usable, &form->shorts);
    }
}

static void outline(struct arena *arena, struct form *form, const bool *is_pinned) {
    const int vertices = number_vertices(arena, form, is_pinned);
    const int unknowns = form->survey->circuit->unknown_count;
    struct edge *edges = NEW(arena, struct edge, form->links.count + vertices);
    bool *is_free = NEW(arena, bool, form->links.count + vertices);
    int *probe_of_vertex = NEW(arena, int, vertices);
    form->node_of = NEW(arena, int, form->links.count + vertices);
    if (arena->failed || !rest_without(arena, form->survey, &form->links, &form->rest)) {
        arena->failed = true;
        return;
    }
    int count = 0;
    for (; count < form->links.count; count++) {
        const struct edge nodes = form->links.items[count].nodes;
        edges[count] = (struct edge){form->vertex[nodes.from], form->vertex[nodes.to]};
    }
    const struct pattern *pattern = &form->rest.pattern;
    for (int column = 1; column < unknowns; column++) {
        for (int k = 2 * pattern->start[column]; k < 2 * pattern->start[column + 1]; k++) {
            const int u = k % 2 ? column : pattern->row[k / 2];
            if (form->vertex[u] && !probe_of_vertex[form->vertex[u]]) {
                is_free[count] = true;
                form->node_of[count] = u;
                edges[count] = (struct edge){form->vertex[u], GROUND};
                probe_of_vertex[form->vertex[u]] = ++count;
            }
            form->edge_of[u] = probe_of_vertex[form->vertex[u]];
        }
    }
    grow_shorts(arena, form);
    form->problem = (struct basis_problem){CUTS, {vertices, count, edges}, .is_free = is_free};
}

struct steps LIST_OF(struct step);

/* Appends a + sign * b, which must not point into `sum`. */
static void merge(struct arena *arena, struct combination a, struct combination b, int sign,
                  struct steps *sum) {
    for (int i = 0, j = 0; i < a.count || j < b.count;) {
        const bool in_a = j >= b.count || (i < a.count && a.steps[i].edge <= b.steps[j].edge);
        const bool in_b = j < b.count && (!in_a || b.steps[j].edge == a.steps[i].edge);
        struct step step = in_a ? a.steps[i++] : (struct step){b.steps[j].edge, 0};
        step.sign += in_b ? sign * b.steps[j++].sign : 0;
        if (step.sign != 0) {
            APPEND(arena, *sum, step);
        }
    }
}

/* Columns are by place in the forest. */
static void find_potentials(struct arena *arena, struct form *form) {
    const struct forest *forest = &form->forest;
    struct steps all = {0};
    int *start = NEW(arena, int, forest->graph.vertex_count + 1);
    form->base = NEW(arena, int, forest->graph.vertex_count);
    for (int place = 0; !arena->failed && place < forest->graph.vertex_count; place++) {
        const int v = forest->vertex_at[place];
        const int e = forest->parent_edge[v];
        if (e >= 0) {
            const int parent = other_end(forest->graph.edges[e], v);
            const int *range = &start[forest->place[parent]];
            const bool is_direct = range[1] - range[0] <= LONGEST_POTENTIAL;
            struct step above[LONGEST_POTENTIAL] = {{0}};
            struct combination known = {above, 0, 0};
            for (; is_direct && all.items && known.count < range[1] - range[0]; known.count++) {
                above[known.count] = all.items[range[0] + known.count];
            }
            form->base[v] = is_direct ? form->base[parent] : parent;
            merge(arena, known, column_of(&form->signs, e),
                  forest->graph.edges[e].from == v ? 1 : -1, &all);
        }
        start[place + 1] = all.count;
    }
    form->potentials = (struct signs){start, all.items};
}

static void assemble(struct arena *arena, struct form *form, struct assembly *assembly) {
    for (int e = 0; e < form->links.count; e++) {
        const struct combination cuts = column_of(&form->signs, e);
        assembly_add(assembly, cuts, cuts, form->links.items[e].own, 1);
    }
    find_potentials(arena, form);
}

/* Leaves in the residual the current that each node has still to send through shorts. */
static void find_currents(const struct passage *passage) {
    const struct form *form = passage->form;
    double complex *x = passage->x;
    double complex *residual = passage->work->residual;
    subtract_rest(passage);
    for (int e = 0; e < form->links.count; e++) {
        const struct link *link = &form->links.items[e];
        const double complex current =
            amount_at(&link->own, passage->omega, passage->period) *
            (x[link->nodes.from] - x[link->nodes.to] - passage->rhs[link->current]);
        x[link->current] = link->current ? current : 0;
        residual[link->nodes.from] -= current;
        residual[link->nodes.to] += current;
    }
}

static bool reduce(const struct passage *passage, double complex *reduced) {
    const struct form *form = passage->form;
    const struct forest *shorts = &form->shorts;
    double complex *load = passage->work->of_vertex;
    for (int place = 1; place < shorts->graph.vertex_count; place++) {
        const int node = shorts->vertex_at[place];
        const int e = shorts->parent_edge[node];
        if (e >= 0) {
            const double complex volts = passage->rhs[form->links.items[e].current];
            passage->x[node] = passage->x[other_end(shorts->graph.edges[e], node)] +
                               (shorts->graph.edges[e].from == node ? volts : -volts);
        }
    }
    find_currents(passage);
    memset(load, 0, (size_t)form->forest.graph.vertex_count * sizeof *load);
    for (int u = 1; u < shorts->graph.vertex_count; u++) {
        load[form->vertex[u]] += passage->work->residual[u];
    }
    for (int place = form->forest.graph.vertex_count - 1; place > 0; place--) {
        const int v = form->forest.vertex_at[place];
        scatter(&form->potentials, place, load[v], reduced);
        load[form->base[v]] += load[v];
    }
    return false;
}

static void recover(const struct passage *passage, const double complex *reduced) {
    const struct form *form = passage->form;
    const struct forest *shorts = &form->shorts;
    double complex *potential = passage->work->of_vertex;
    double complex *residual = passage->work->residual;
    potential[GROUND] = 0;
    for (int place = 1; place < form->forest.graph.vertex_count; place++) {
        const int v = form->forest.vertex_at[place];
        potential[v] = potential[form->base[v]] + gather(&form->potentials, place, reduced);
    }
    for (int u = 1; u < shorts->graph.vertex_count; u++) {
        passage->x[u] += potential[form->vertex[u]];
    }
    find_currents(passage);
    for (int place = shorts->graph.vertex_count - 1; place > 0; place--) {
        const int node = shorts->vertex_at[place];
        const int e = shorts->parent_edge[node];
        if (e >= 0) {
            residual[other_end(shorts->graph.edges[e], node)] += residual[node];
            passage->x[form->links.items[e].current] =
                shorts->graph.edges[e].from == node ? residual[node] : -residual[node];
        }
    }
}

const struct form_steps cut_steps = {outline, assemble, reduce, recover};
