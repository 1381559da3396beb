#include "formulation/solution.h"

#include <string.h>

static const double sound_residual = 1e-12;
static const double sound_output = 1e-11;

/* Below SMALL unknowns times points, a step of refinement costs too little to be saved. */
enum { MOST_REFINEMENTS = 3, LONGEST_STRETCH = 64, NUMBERS_IN_HAND = 1 << 18, SMALL = 100000 };

struct factored {
    const struct form *form;
    struct arena *arena;
    struct form_work work;
    struct lu *lu;
    double complex *values, *reduced;
    bool has_pivots;
};

struct point_solver {
    const struct linear_system *system;
    struct factored forms[2]; /* the chosen one, and the nodal one */
    const struct equations *equations;
    double complex *residual, *correction;
    int fallbacks;
};

static void solver_init(struct arena *arena, const struct choice *choice,
                        const struct equations *equations, struct point_solver *solver) {
    const struct pattern *pattern = &choice->survey.system->pattern;
    *solver = (struct point_solver){.system = choice->survey.system,
                                    .equations = equations,
                                    .residual = NEW(arena, double complex, pattern->size),
                                    .correction = NEW(arena, double complex, pattern->size)};
    solver->forms[0] = (struct factored){choice->chosen, .arena = arena_nest(arena)};
    solver->forms[1] = (struct factored){&choice->forms[FORM_MNA], .arena = arena_nest(arena)};
}

/* A form takes memory, and the nodal one its order, only once it is needed. */
static bool make_ready(struct factored *factored) {
    struct arena *arena = factored->arena;
    const struct form *form = factored->form;
    if (!factored->lu && !arena->failed) {
        factored->lu =
            lu_new(arena, form->order ? form->order : lu_analyse(arena, &form->system.pattern));
        factored->values = NEW(arena, double complex, pattern_entries(&form->system.pattern));
        factored->reduced = NEW(arena, double complex, form->size);
        form_work_init(arena, form, &factored->work);
    }
    return !arena->failed;
}

static enum lu_status factor(struct factored *factored, int point) {
    if (!make_ready(factored)) {
        return LU_NO_MEMORY;
    }
    system_values(&factored->form->system, point, factored->values);
    const enum lu_status status =
        (factored->has_pivots ? lu_refactor : lu_factor)(factored->lu, factored->values);
    factored->has_pivots = status == LU_FACTORED;
    return status;
}

static void solve_for(struct factored *factored, int point, const double complex *rhs,
                      double complex *x) {
    form_reduce(factored->form, &factored->work, point, rhs, x, factored->reduced);
    lu_solve(factored->lu, factored->reduced, 1);
    form_recover(factored->form, &factored->work, point, rhs, x, factored->reduced);
}

static void refine(const struct point_solver *solver, struct factored *factored, int point,
                   double complex *x) {
    backward_error(solver->equations, point, x, solver->residual);
    solve_for(factored, point, solver->residual, solver->correction);
    for (int i = 0; i < solver->system->pattern.size; i++) {
        x[i] += solver->correction[i];
    }
}

static double solve_refined(const struct point_solver *solver, struct factored *factored, int point,
                            double complex *x) {
    const bool is_small = (long)solver->system->pattern.size * solver->system->sweep.count < SMALL;
    solve_for(factored, point, solver->system->rhs, x);
    double residual = backward_error(solver->equations, point, x, NULL);
    for (int step = 0; step < MOST_REFINEMENTS && isfinite(residual) &&
                       (residual > sound_residual || (is_small && step == 0));
         step++) {
        refine(solver, factored, point, x);
        residual = backward_error(solver->equations, point, x, NULL);
    }
    return residual;
}

static bool solve_point(struct point_solver *solver, int point, bool *has_fallen, double complex *x,
                        struct error *error) {
    struct factored *chosen = &solver->forms[0];
    struct factored *nodal = &solver->forms[1];
    double residual = HUGE_VAL;
    if (chosen->form != nodal->form && !*has_fallen && factor(chosen, point) == LU_FACTORED) {
        residual = solve_refined(solver, chosen, point, x);
    }
    if (residual > sound_residual) {
        *has_fallen = chosen->form != nodal->form;
        solver->fallbacks += *has_fallen;
        const enum lu_status status = factor(nodal, point);
        if (status == LU_NO_MEMORY) {
            return FAIL_MEMORY(error);
        }
        residual = status == LU_FACTORED ? solve_refined(solver, nodal, point, x) : HUGE_VAL;
    }
    return isfinite(residual) ||
           FAIL(error, ERROR_CIRCUIT,
                "the circuit is singular at %g Hz, near %s; 'topo check' says why",
                solver->system->sweep.hertz[point],
                nodal->form->survey->circuit->unknowns[lu_singular_column(nodal->lu)].name);
}

/* A stretch of points shares pivots, and stays with the nodal form once it has needed it. */
static bool solve_stretch(void *context, int index, int worker, struct error *error) {
    const struct solution *solution = context;
    struct point_solver *solver = &solution->solvers[worker];
    bool has_fallen = false;
    solver->forms[0].has_pivots = solver->forms[1].has_pivots = false;
    for (int k = index * solution->stretch; k < solution->count && k / solution->stretch == index;
         k++) {
        if (!team_continues(solution->team, error) ||
            !solve_point(solver, solution->first + k, &has_fallen,
                         &solution->x[(long)k * solver->system->pattern.size], error)) {
            return false;
        }
    }
    return true;
}

bool solution_init(struct arena *arena, const struct choice *choice, const struct team *team,
                   struct solution *solution) {
    const struct linear_system *system = choice->survey.system;
    const double stretch = fmin(fmin(LONGEST_STRETCH, ceil(system->sweep.count / 4.0)),
                                ceil((double)NUMBERS_IN_HAND / system->pattern.size));
    const int jobs = (int)fmin(team->jobs, ceil(system->sweep.count / stretch));
    *solution = (struct solution){
        .choice = choice,
        .team = team,
        .stretch = (int)stretch,
        .x = NEW(arena, double complex, (long)stretch *jobs * system->pattern.size),
        .solvers = NEW(arena, struct point_solver, team->jobs)};
    equations_init(arena, system, &solution->equations);
    for (int worker = 0; !arena->failed && worker < jobs; worker++) {
        solver_init(arena, choice, &solution->equations, &solution->solvers[worker]);
    }
    return !arena->failed;
}

const double complex *solution_at(struct solution *solution, int point, struct error *error) {
    const struct linear_system *system = solution->choice->survey.system;
    if (point >= solution->first + solution->count) {
        solution->first = point;
        solution->count =
            (int)fmin(system->sweep.count - point, solution->stretch * solution->team->jobs);
        if (!parallel_for(solution->team,
                          (solution->count + solution->stretch - 1) / solution->stretch,
                          solve_stretch, solution, error)) {
            return NULL;
        }
        solution->fallbacks = 0;
        for (int worker = 0; worker < solution->team->jobs; worker++) {
            solution->fallbacks += solution->solvers[worker].fallbacks;
        }
    }
    return &solution->x[(long)(point - solution->first) * system->pattern.size];
}

bool form_is_accurate(const struct choice *choice, const struct edge *outputs, int count) {
    const struct linear_system *system = choice->survey.system;
    struct arena scratch = {0};
    struct point_solver solver;
    double complex *x = NEW(&scratch, double complex, system->pattern.size);
    struct equations equations;
    equations_init(&scratch, system, &equations);
    solver_init(&scratch, choice, &equations, &solver);
    bool ok = x && !scratch.failed;
    for (int k = 0; ok && k < 3 && k < system->sweep.count; k++) {
        const int point = k == 2 ? system->sweep.count / 2 : k * (system->sweep.count - 1);
        ok = factor(&solver.forms[0], point) == LU_FACTORED;
        if (ok) {
            solve_for(&solver.forms[0], point, system->rhs, x);
            refine(&solver, &solver.forms[0], point, x);
        }
        for (const struct edge *output = outputs; ok && output < outputs + count; output++) {
            ok = rough_abs(solver.correction[output->from] - solver.correction[output->to]) <=
                 sound_output * rough_abs(x[output->from] - x[output->to]);
        }
    }
    arena_release(&scratch);
    return ok;
}
