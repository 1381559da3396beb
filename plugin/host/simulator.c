/* ngspice's front end and its simulator talk through two tables of functions. For the length of
 * one call we stand in for one side, and so learn what the other would have been told. */
#include "host/simulator.h"

#include "host/matrix.h"

#include <string.h>

/* The stand-ins get no context argument. Commands take turns, so one variable serves. */
static struct {
    struct live *live;
    struct ng_task *task;
    struct run_options options;
    struct ng_front_end front_end; /* the real one */

    ng_end_plot *end_plot;
    bool wants_sweep;                    /* the task selected */
    bool has_plot, is_sweep, is_complex; /* the plot begun */
    int points;
    double complex *x;
} call;

static int note_task(struct ng_circuit *circuit, int restart, struct ng_task *task) {
    (void)restart;
    call.live->ng = circuit;
    call.task = task;
    /* After a success ngspice would evaluate the deck's .meas lines. */
    return NG_UNSUPPORTED;
}

void simulator_call(struct live *live, const struct analysis *analysis, ng_run_task *stand_in) {
    struct ng_simulator *simulator = live->host->tables.simulator;
    ng_run_task *run_task = simulator->run_task;
    const bool is_ac = analysis && analysis->is_ac;
    struct arena scratch = {0};
    const char *words[MOST_ANALYSIS_WORDS] = {0};
    const int count = analysis && analysis->kind != OP ? analysis->word_count - 1 : 0;
    for (int i = 0; !is_ac && i < count; i++) {
        words[i] = lower_case(&scratch, arena_format(&scratch, "%.100s", analysis->words[i + 1]));
    }
    if (is_ac) {
        /* ngspice reads an integer, and copies the line into a short buffer. */
        words[0] = analysis->spacing == EVEN ? "lin" : analysis->spacing == DECADES ? "dec" : "oct";
        words[1] = arena_format(&scratch, "%ld", analysis->steps);
        words[2] = arena_format(&scratch, "%.60s", analysis->words[3]);
        words[3] = arena_format(&scratch, "%.60s", analysis->words[4]);
    }
    simulator->run_task = stand_in;
    shell_call(live->host, analysis_names[analysis ? analysis->kind : OP], words, count);
    simulator->run_task = run_task;
    arena_release(&scratch);
}

struct ng_task *simulator_select(struct live *live, const struct analysis *analysis,
                                 struct error *error) {
    struct arena scratch = {0};
    call.live = live;
    call.task = NULL;
    call.wants_sweep = analysis && analysis->kind != OP;
    capture_begin(live->host);
    simulator_call(live, analysis, note_task);
    const char *said = capture_end(live->host, &scratch);
    if (!call.task && live->ng && call.wants_sweep) {
        error_record(error, ERROR_USAGE, "ngspice does not take this analysis: %.*s",
                     (int)strcspn(said, "\n"), said);
    } else if (!call.task) {
        error_record(error, ERROR_USAGE,
                     "there is no circuit: none is loaded, or ngspice could not read it");
    }
    arena_release(&scratch);
    if (!call.task) {
        return NULL;
    }
    host_set_variable(live->host, "sim_status", "0");
    return call.task;
}

static int wants_pause(void) {
    if (call.front_end.wants_pause()) {
        atomic_store(host_stop_flag(), true);
    }
    return call.options.extent == UNTIL_SWEEP || atomic_load(host_stop_flag());
}

static int begin_plot(struct ng_circuit *circuit, void *job, const char *name, const char *scale,
                      int scale_type, int count, const char **names, int type, void **plot) {

    *plot = NULL;
    call.has_plot = true;
    /* With option keepopinfo, an AC analysis first makes a plot of its operating point. */
    call.is_sweep = scale != NULL;
    call.is_complex = type == NG_COMPLEX;
    call.points = 0;
    if (call.options.makes_plot) {
        return call.front_end.begin_plot(circuit, job, name, scale, scale_type, count, names, type,
                                         plot);
    }
    return call.options.extent == UNTIL_SET_UP ? NG_UNSUPPORTED : NG_OK;
}

static int add_point(void *plot, union ng_value *scale, union ng_value *values) {
    const double *numbers = values->vector.items;
    if (call.options.observe && call.is_sweep == call.wants_sweep &&
        values->vector.count == call.live->circuit.unknown_count - 1) {
        for (long i = 0; i < values->vector.count; i++) {
            call.x[i + 1] = call.is_complex ? numbers[2 * i] + numbers[2 * i + 1] * I : numbers[i];
        }
        call.options.observe(call.options.context, call.points++, call.is_sweep ? scale->real : 0,
                             call.x);
    }
    return plot ? call.front_end.add_point(plot, scale, values) : NG_OK;
}

static int end_plot(void *plot) {
    return plot ? call.end_plot(plot) : NG_OK;
}

static int set_attribute(void *plot, const char *name, int attribute, union ng_value *value) {
    (void)plot, (void)name, (void)attribute, (void)value;
    return NG_OK;
}

/* What ngspice said besides the lines that it prints for every analysis. */
static char *remarks_in(struct arena *arena, const char *said) {
    const char *banner = strstr(said, "Doing analysis at");
    said = banner ? banner + strcspn(banner, "\n") : said;
    const char *solver = strstr(said, " as Direct Linear Solver");
    const char *before = solver ? memrchr(said, '\n', (size_t)(solver - said)) : NULL;
    if (before) {
        said = arena_format(arena, "%.*s%s", (int)(before - said), said,
                            solver + strcspn(solver, "\n"));
    }
    return (char *)arena_format(arena, "%s", said + strspn(said, "\n "));
}

/* The cause stands first or last; between them ngspice lists its attempts. */
static const char *on_one_line(struct arena *arena, char *remarks) {
    enum { EACH_END = 190 };
    for (char *newline = remarks; (newline = strchr(newline, '\n'));) {
        *newline = ' ';
    }
    const size_t length = strlen(remarks);
    if (length / 2 > EACH_END) {
        return arena_format(arena, "%.*s ... %s", EACH_END, remarks, remarks + length - EACH_END);
    }
    return *remarks ? remarks : "it gave no reason";
}

static void relay_warnings(struct host *host, char *remarks) {
    while (remarks) {
        const char *line = strsep(&remarks, "\n");
        if (*line && strncmp(line, "Note: ", strlen("Note: ")) != 0) {
            host_print_error(host, line);
        }
    }
}

bool simulator_run(struct live *live, struct ng_task *task, struct run_options options,
                   struct error *error) {
    struct ng_simulator *simulator = live->host->tables.simulator;
    struct ng_front_end *front_end = live->host->tables.front_end;
    struct arena scratch = {0};
    call.x = NEW(&scratch, double complex, live->circuit.unknown_count);
    if (!call.x) {
        return FAIL_MEMORY(error);
    }
    call.live = live;
    call.options = options;
    call.has_plot = false;
    call.front_end = *front_end;
    call.end_plot = NG(front_end, end_plot);
    ng_set_attribute *real_set_attribute = NG(front_end, set_attribute);

    capture_begin(live->host);
    front_end->wants_pause = wants_pause;
    front_end->begin_plot = begin_plot;
    front_end->add_point = add_point;
    NG(front_end, end_plot) = end_plot;
    NG(front_end, set_attribute) = set_attribute;
    /* KLU would renumber a faulty circuit's unknowns, and takes longer to set up. */
    const bool uses_klu = exchange_klu_option(task, false);
    exchange_klu_option(task, uses_klu && options.extent != UNTIL_SET_UP && !options.avoids_klu);

    forget_time_step(live->ng);
    const int result = simulator->run_task(live->ng, true, task);

    exchange_klu_option(task, uses_klu);
    *front_end = call.front_end;
    NG(front_end, end_plot) = call.end_plot;
    NG(front_end, set_attribute) = real_set_attribute;
    char *remarks = remarks_in(&scratch, capture_end(live->host, &scratch));

    const bool ok = options.extent == WHOLE_RUN ? result == NG_OK : call.has_plot;
    if (!ok && atomic_load(host_stop_flag())) {
        error_record(error, ERROR_INTERRUPTED, "interrupted");
    } else if (!ok) {
        error_record(error, ERROR_CIRCUIT, "ngspice could not %s the circuit: %.400s",
                     options.extent == UNTIL_SET_UP ? "set up" : "solve",
                     on_one_line(&scratch, remarks));
    } else if (options.shows_warnings) {
        relay_warnings(live->host, remarks);
    }
    arena_release(&scratch);
    return ok;
}

bool simulator_set_up(struct live *live, struct error *error) {
    struct ng_task *task = simulator_select(live, NULL, error);
    return task && simulator_run(live, task, (struct run_options){.extent = UNTIL_SET_UP}, error);
}
