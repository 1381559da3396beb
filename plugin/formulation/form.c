#include <string.h>

#include "formulation/kinds.h"

const char *const form_names[] = {"mna", "loop", "cutset", "auto"};

static const struct form_steps *steps_of(const struct form *form) {
    return form->kind == FORM_LOOP ? &loop_steps : &cut_steps;
}

static struct graph couplings_in(struct arena *arena, const struct linear_system *rest,
                                 const int *edge_of) {
    const struct pattern *pattern = &rest->pattern;
    struct LIST_OF(struct edge) pairs = {0};
    for (int column = 1; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            if (edge_of[column] > 0 && edge_of[pattern->row[e]] > 0) {
                APPEND(arena, pairs,
                       (struct edge){edge_of[pattern->row[e]] - 1, edge_of[column] - 1});
            }
        }
    }
    return (struct graph){0, pairs.count, pairs.items};
}

bool form_outline(struct arena *arena, const struct survey *survey, enum form_kind kind,
                  const bool *is_pinned, struct form *form, struct error *error) {
    const int unknowns = survey->system->pattern.size;
    *form =
        (struct form){.kind = kind, .survey = survey, .system = *survey->system, .size = unknowns};
    if (kind == FORM_MNA) {
        return true;
    }
    form->index = NEW(arena, int, unknowns);
    form->vertex = NEW(arena, int, unknowns);
    form->edge_of = NEW(arena, int, unknowns);
    if (!arena->failed) {
        steps_of(form)->outline(arena, form, is_pinned);
    }
    const struct graph *graph = &form->problem.graph;
    if (arena->failed || !forest_grow(arena, graph, NULL, &form->forest)) {
        return FAIL_MEMORY(error);
    }
    form->problem.couplings = couplings_in(arena, &form->rest, form->edge_of);
    int tree_edges = 0;
    for (int v = 0; v < graph->vertex_count; v++) {
        tree_edges += form->forest.parent_edge[v] >= 0;
    }
    form->basis_size = kind == FORM_LOOP ? graph->edge_count - tree_edges : tree_edges;
    form->size = 1 + form->basis_size;
    for (int u = 1; u < unknowns; u++) {
        form->index[u] = form->index[u] ? form->size++ : 0;
    }
    return true;
}

static struct combination meaning(const struct form *form, int unknown) {
    return form->edge_of[unknown] ? column_of(&form->signs, form->edge_of[unknown] - 1)
                                  : only(form->index[unknown]);
}

static bool assemble(struct arena *arena, struct form *form) {
    const struct form_steps *steps = steps_of(form);
    const struct pattern *pattern = &form->rest.pattern;
    struct assembly assembly = {.source = &form->rest};
    const struct amount *amounts = amounts_of(&assembly.scratch, &form->rest);
    APPEND(&assembly.scratch, assembly.positions, (struct position){GROUND, GROUND});
    APPEND(&assembly.scratch, assembly.amounts, (struct amount){.constant = 1});
    steps->assemble(arena, form, &assembly);
    for (int column = 1; amounts && column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            assembly_add(&assembly, meaning(form, pattern->row[e]), meaning(form, column),
                         amounts[e], 1);
        }
    }
    return assembly_finish(arena, &assembly, form->size, &form->system);
}

bool form_complete(struct arena *arena, struct form *form, struct search_options options,
                   struct error *error) {
    if (form->kind != FORM_MNA) {
        if (!basis_search(arena, &form->problem, options, &form->search, error)) {
            return false;
        }
        if (!basis_orient(arena, &form->search.basis, &form->forest, &form->signs) ||
            !assemble(arena, form)) {
            return FAIL_MEMORY(error);
        }
    }
    form->order = lu_analyse(arena, &form->system.pattern);
    return form->order || FAIL_MEMORY(error);
}

bool form_work_init(struct arena *arena, const struct form *form, struct form_work *work) {
    if (form->kind != FORM_MNA) {
        *work = (struct form_work){NEW(arena, double complex, pattern_entries(&form->rest.pattern)),
                                   NEW(arena, double complex, form->rest.pattern.size),
                                   NEW(arena, double complex, form->problem.graph.edge_count),
                                   NEW(arena, double complex, form->problem.graph.vertex_count),
                                   .steady = NEW(arena, double complex, form->size)};
    }
    return !arena->failed;
}

void subtract_rest(const struct passage *passage) {
    const struct pattern *pattern = &passage->form->rest.pattern;
    memcpy(passage->work->residual, passage->rhs, (size_t)pattern->size * sizeof *passage->rhs);
    subtract_matrix_times(pattern, passage->work->rest, passage->x, passage->work->residual);
}

static struct passage passage_at(const struct form *form, struct form_work *work, int point,
                                 const double complex *rhs, double complex *x) {
    const double omega = sweep_omega(&form->system.sweep, point);
    return (struct passage){form, work, omega, omega != 0 ? 1 / omega : 0, rhs, x};
}

void form_reduce(const struct form *form, struct form_work *work, int point,
                 const double complex *rhs, double complex *x, double complex *reduced) {
    const int unknowns = form->survey->system->pattern.size;
    if (form->kind == FORM_MNA) {
        memcpy(reduced, rhs, (size_t)unknowns * sizeof *rhs);
        return;
    }
    const struct passage passage = passage_at(form, work, point, rhs, x);
    system_values(&form->rest, point, work->rest);
    const bool is_own = rhs == form->survey->system->rhs;
    if (work->is_steady && is_own) {
        memcpy(reduced, work->steady, (size_t)form->size * sizeof *reduced);
        return;
    }
    memset(x, 0, (size_t)unknowns * sizeof *x);
    memset(reduced, 0, (size_t)form->size * sizeof *reduced);
    work->is_steady = steps_of(form)->reduce(&passage, reduced) && is_own;
    for (int u = 1; form->size > form->basis_size + 1 && u < unknowns; u++) {
        if (form->index[u] > form->basis_size) {
            reduced[form->index[u]] = work->residual[u];
        }
    }
    memcpy(work->steady, reduced, (size_t)form->size * sizeof *reduced);
}

void form_recover(const struct form *form, struct form_work *work, int point,
                  const double complex *rhs, double complex *x, const double complex *reduced) {
    const int unknowns = form->survey->system->pattern.size;
    if (form->kind == FORM_MNA) {
        memcpy(x, reduced, (size_t)unknowns * sizeof *x);
        return;
    }
    for (int u = 1; form->size > form->basis_size + 1 && u < unknowns; u++) {
        if (form->index[u] > form->basis_size) {
            x[u] = reduced[form->index[u]];
        }
    }
    const struct passage passage = passage_at(form, work, point, rhs, x);
    steps_of(form)->recover(&passage, reduced);
}
