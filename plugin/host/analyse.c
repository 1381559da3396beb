/* Stands in for ngspice's simulator, and hands our solution to its front end. */
#include "host/simulator.h"

/* The stand-in gets no context argument. Commands take turns, so one variable serves. */
static struct {
    struct live *live;
    const struct sweep *sweep;
    live_solver *solve;
    void *context;
    struct error *error;
    ng_run_task *run_task; /* the real one */
    bool has_succeeded;
} call;

static int run_in_ngspice(struct ng_circuit *circuit, int restart, struct ng_task *task) {
    const int result = call.run_task(circuit, restart, task);
    call.has_succeeded = result == NG_OK;
    if (!call.has_succeeded) {
        error_record(call.error, ERROR_CIRCUIT, "ngspice could not solve the circuit");
    }
    return result;
}

/* Devices work out `@r1[i]` and its kin from the circuit's own copy of the solution. */
static void add_point(void *plot, int point, const double complex *x) {
    struct ng_circuit *ng = call.live->ng;
    const int count = call.live->circuit.unknown_count;
    double *restrict reals = NG(ng, solution);
    double *restrict imaginaries = NG(ng, solution_imaginary);
    for (int i = 0; i < count; i++) {
        reals[i] = creal(x[i]);
        imaginaries[i] = cimag(x[i]);
    }
    NG(ng, omega) = sweep_omega(call.sweep, point);
    union ng_value values = {
        .vector = {count - 1, call.sweep->is_ac ? (void *)(x + 1) : (void *)(reals + 1)}};
    call.live->host->tables.front_end->add_point(
        plot, &(union ng_value){.real = call.sweep->hertz[point]}, &values);
}

static void *begin_plot(struct arena *scratch, const struct ng_task *task) {
    const struct ng_front_end *front_end = call.live->host->tables.front_end;
    struct ng_circuit *ng = call.live->ng;
    const bool is_ac = call.sweep->is_ac;
    const char **names = NEW(scratch, const char *, NG(ng, unknown_count));
    for (const struct ng_node *node = NG(ng, nodes); names && node; node = node->next) {
        names[node->number] = node->name;
    }
    NG(ng, current_job) = task->jobs;
    NG(ng, running_analysis) = is_ac ? NG_DOING_AC : NG_DOING_OP;
    void *plot = NULL;
    if (!names ||
        front_end->begin_plot(ng, (void *)task->jobs, task->jobs->name, is_ac ? "frequency" : NULL,
                              NG_REAL, NG(ng, unknown_count) - 1, names + 1,
                              is_ac ? NG_COMPLEX : NG_REAL, &plot) != NG_OK) {
        error_record(call.error, ERROR_USAGE, "ngspice made no plot: does 'save' name anything?");
        return NULL;
    }
    if (call.sweep->is_logarithmic) {
        NG(front_end, set_attribute)(plot, NULL, NG_LOGARITHMIC_SCALE, NULL);
    }
    return plot;
}

static int run_ours(struct ng_circuit *circuit, int restart, struct ng_task *task) {
    (void)circuit, (void)restart;
    struct arena scratch = {0};
    const double complex *x = call.solve(call.context, 0, call.error);
    void *plot = x ? begin_plot(&scratch, task) : NULL;
    for (int point = 0; plot && x && !call.has_succeeded;) {
        add_point(plot, point, x);
        call.has_succeeded = ++point == call.sweep->count;
        x = call.has_succeeded ? x : call.solve(call.context, point, call.error);
    }
    if (plot) {
        NG(call.live->host->tables.front_end, end_plot)(plot);
    }
    arena_release(&scratch);
    return call.has_succeeded ? NG_OK : NG_UNSUPPORTED;
}

bool live_analyse(struct live *live, const struct analysis *analysis, const struct sweep *sweep,
                  live_solver *solve, void *context, struct error *error) {
    call.live = live;
    call.sweep = sweep;
    call.solve = solve;
    call.context = context;
    call.error = error;
    call.run_task = live->host->tables.simulator->run_task;
    call.has_succeeded = false;
    error_record(error, ERROR_HOST, "ngspice did not start the analysis");
    simulator_call(live, analysis, solve ? run_ours : run_in_ngspice);
    live->keeps_solution = call.has_succeeded;
    return call.has_succeeded;
}
