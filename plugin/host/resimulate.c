/* Analyses by ngspice alone, with values changed for the once. */
#include <string.h>

#include "host/simulator.h"

static struct ng_instance *instance_of(const struct live *live, const struct part *part) {
    return live->instances[part->element - live->circuit.elements];
}

static size_t size_of(const struct live *live, const struct ng_instance *instance) {
    return (size_t)*NG(device_of(live, instance), instance_size);
}

/* Setting the old value again would not undo a change: ngspice would remember that the value was
 * given, and stop taking it from the model or the waveform. So whole instances are put back. */
bool live_resimulate(struct live *live, const struct analysis *analysis,
                     const struct variation *variation, const double *values,
                     live_observer *observe, void *context, struct error *error) {
    struct arena scratch = {0};
    void **saved = NEW(&scratch, void *, variation->count);
    for (int p = 0; saved && p < variation->count; p++) {
        const struct ng_instance *instance = instance_of(live, &variation->parts[p]);
        saved[p] = arena_copy(&scratch, instance, size_of(live, instance));
    }
    struct ng_task *task = scratch.failed ? NULL : simulator_select(live, analysis, error);
    if (!task) {
        const bool out_of_memory = scratch.failed;
        arena_release(&scratch);
        return out_of_memory && FAIL_MEMORY(error);
    }
    for (int p = 0; p < variation->count; p++) {
        const struct part *part = &variation->parts[p];
        set_parameter(live, instance_of(live, part), part->keyword, values[p]);
    }
    /* Sparse is the more independent judge; and under KLU, ngspice's ac drops rshunt and dies on
     * hertz. */
    const struct run_options options = {WHOLE_RUN, observe, .context = context, .avoids_klu = true};
    const bool solved = simulator_run(live, task, options, error);
    for (int p = 0; p < variation->count; p++) {
        struct ng_instance *instance = instance_of(live, &variation->parts[p]);
        memcpy(instance, saved[p], size_of(live, instance));
    }
    arena_release(&scratch);

    /* The copies point into a matrix that is gone, and mutual inductances are out of date. */
    struct error later;
    return simulator_set_up(live, solved ? error : &later) && solved;
}

struct solution {
    int count;
    double *x;
};

static void keep_solution(void *context, int point, double hertz, const double complex *x) {
    (void)point, (void)hertz;
    const struct solution *solution = context;
    for (int i = 0; i < solution->count; i++) {
        solution->x[i] = creal(x[i]);
    }
}

const double *live_operating_point(struct live *live, const struct int_list *elements,
                                   const double *values) {
    struct solution solution = {live->circuit.unknown_count,
                                NEW(live->arena, double, live->circuit.unknown_count)};
    struct variation variation = {.count = elements->count,
                                  .parts = NEW(live->arena, struct part, elements->count)};
    for (int p = 0; variation.parts && p < elements->count; p++) {
        variation.parts[p].element = &live->circuit.elements[elements->items[p]];
        variation.parts[p].keyword = value_keyword(variation.parts[p].element->kind, false);
    }
    struct error ignored;
    return solution.x && variation.parts &&
                   live_resimulate(live, NULL, &variation, values, keep_solution, &solution,
                                   &ignored)
               ? solution.x
               : NULL;
}
