/* Opens and closes the live circuit. */
#include <stdlib.h>
#include <string.h>

#include "host/matrix.h"
#include "host/simulator.h"

/* Setting a circuit up clears its last solution, from which `print @r1[i]` is worked out. */
struct last_solution {
    const struct live *live;
    int unknown_count, state_count, running_analysis;
    long mode;
    double omega;
    double *real, *imaginary, *state;
};

static size_t solution_size(const struct ng_circuit *ng) {
    return ((size_t)highest_unknown(ng) + 1) * sizeof(double);
}

static void restore_solution(void *object) {
    const struct last_solution *last = object;
    struct ng_circuit *ng = last->live->ng;
    if (last->live->keeps_solution) {
        return;
    }
    NG(ng, running_analysis) = last->running_analysis;
    NG(ng, mode) = last->mode;
    NG(ng, omega) = last->omega;
    if (last->real && has_matrix(ng) && NG(ng, solution) &&
        highest_unknown(ng) == last->unknown_count) {
        memcpy(NG(ng, solution), last->real, solution_size(ng));
        memcpy(NG(ng, solution_imaginary), last->imaginary, solution_size(ng));
    }
    if (last->state && NG(ng, state) && NG(ng, state_count) == last->state_count) {
        memcpy(NG(ng, state), last->state, (size_t)NG(ng, state_count) * sizeof(double));
    }
}

static bool save_solution(const struct live *live) {
    struct arena *arena = live->arena;
    const struct ng_circuit *ng = live->ng;
    struct last_solution *last = NEW(arena, struct last_solution, 1);
    if (!last) {
        return false;
    }
    *last = (struct last_solution){.live = live,
                                   .state_count = NG(ng, state_count),
                                   .running_analysis = NG(ng, running_analysis),
                                   .mode = NG(ng, mode),
                                   .omega = NG(ng, omega)};
    if (has_matrix(ng) && NG(ng, solution)) {
        last->unknown_count = highest_unknown(ng);
        last->real = arena_copy(arena, NG(ng, solution), solution_size(ng));
        last->imaginary = arena_copy(arena, NG(ng, solution_imaginary), solution_size(ng));
    }
    if (NG(ng, state)) {
        last->state =
            arena_copy(arena, NG(ng, state), (size_t)NG(ng, state_count) * sizeof(double));
    }
    return !arena->failed && arena_defer(arena, restore_solution, last);
}

/* `setcirc` lists the circuits, the current one as "Current<tab>NUMBER<tab>TITLE". */
static const char *read_title(struct live *live) {
    capture_begin(live->host);
    shell_call(live->host, "setcirc", NULL, 0);
    const char *line = strstr(capture_end(live->host, live->arena), "\nCurrent\t");
    const char *title = line ? strchr(line + strlen("\nCurrent\t"), '\t') : NULL;
    live->number = line ? (int)strtol(line + strlen("\nCurrent\t"), NULL, 10) : 0;
    return title ? arena_format(live->arena, "%.*s", (int)strcspn(title + 1, "\r\n"), title + 1)
                 : "";
}

static bool refuse_layout(struct error *error) {
    return FAIL(error, ERROR_HOST,
                "this ngspice was built with options that ngtopo does not know. Build ngtopo again "
                "after './configure --with-ngspice-source=DIR'");
}

static bool fits_offsets(const struct ng_circuit *ng) {
    return NG(ng, most_order) >= 1 && NG(ng, most_order) <= 6 && NG(ng, integration_method) >= 1 &&
           NG(ng, integration_method) <= 2;
}

/* Some build options show only in a circuit. Nothing is written, and no pointer followed. */
static bool choose_variant(struct live *live) {
    struct offsets *kept = &live->host->tables.offsets;
    for (int variant = 0; !fits_offsets(live->ng); variant++) {
        if (!offsets_of(kept->build, variant, &ng_offsets)) {
            ng_offsets = *kept;
            return false;
        }
    }
    *kept = ng_offsets;
    return true;
}

static bool open_circuit(struct live *live, bool shows_warnings, struct error *error) {
    struct ng_task *task = simulator_select(live, NULL, error);
    if (!task) {
        return false;
    }
    const struct ng_circuit *ng = live->ng;
    if (!choose_variant(live)) {
        return refuse_layout(error);
    }
    if (!save_solution(live)) {
        return FAIL_MEMORY(error);
    }
    if (!simulator_run(
            live, task,
            (struct run_options){.extent = UNTIL_SET_UP, .shows_warnings = shows_warnings},
            error)) {
        return false;
    }
    if (!has_matrix(ng) || !NG(ng, extras)) {
        return refuse_layout(error);
    }
    live->circuit.title = read_title(live);
    return read_elements(live, error);
}

static struct live *new_live(struct arena *arena, struct host *host, bool shows_warnings,
                             struct error *error) {
    struct live *live = NEW(arena, struct live, 1);
    if (!live) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *live = (struct live){.arena = arena, .host = host};
    return open_circuit(live, shows_warnings, error) ? live : NULL;
}

struct live *live_open(struct arena *arena, struct host *host, struct error *error) {
    return new_live(arena, host, true, error);
}

struct live *live_open_quietly(struct arena *arena, struct host *host, struct error *error) {
    return new_live(arena, host, false, error);
}

const struct circuit *live_circuit(const struct live *live) {
    return &live->circuit;
}

struct sweep_rules live_sweep_rules(const struct live *live) {
    return (struct sweep_rules){NG(live->ng, reltol), ng_offsets.build.release >= 43};
}

bool live_uses_hertz(const struct live *live) {
    return NG(live->ng, uses_hertz);
}
