#include "montecarlo/admittance.h"

#include "graph/blocks.h"

/* The inductor that stamp s stands for, or NULL. */
static const struct element *inductor_of(const struct variation *variation,
                                         const struct change *change, int s) {
    const struct term *term = &change->terms[s];
    const struct element *element =
        term->law == PROPORTIONAL ? variation->parts[term->part[0]].element : NULL;
    return element && element->kind == INDUCTOR && element->value != 0 ? element : NULL;
}

/* Counts, for each unknown, the users other than the matrix. */
static void count_users(const struct circuit *circuit, const struct change *change,
                        const struct output *outputs, int output_count, int *users) {
    for (int s = 0; s < change->stamp_count; s++) {
        users[change->stamps[s].columns.from]++;
    }
    for (int k = 0; k < output_count; k++) {
        users[outputs[k].unknowns.from]++;
    }
    for (int i = 0; i < circuit->element_count; i++) {
        for (int k = 0; circuit->elements[i].kind == COUPLING && k < 2; k++) {
            users[circuit->elements[circuit->elements[i].inductors[k]].branch]++;
        }
    }
}

/* True if the current enters the equations of the inductor's own nodes, as +1 and -1, and its own
 * equation, and no other. */
static bool current_is_private(const struct linear_system *system, const struct element *inductor) {
    const struct pattern *pattern = &system->pattern;
    for (int e = pattern->start[inductor->branch]; e < pattern->start[inductor->branch + 1]; e++) {
        const int row = pattern->row[e];
        const double own = (row == inductor->ends.from) - (row == inductor->ends.to);
        if (row != inductor->branch && (own == 0 || system->lumped[e] != own)) {
            return false;
        }
    }
    return true;
}

static bool rewrite(struct arena *scratch, const struct linear_system *system,
                    const struct variation *variation, const int *users, struct change *change) {
    const int count = change->stamp_count;
    bool *is_candidate = NEW(scratch, bool, count);
    struct edge *currents = NEW(scratch, struct edge, count);
    struct edge *voltages = NEW(scratch, struct edge, count);
    if (scratch->failed) {
        return false;
    }
    for (int s = 0; s < count; s++) {
        const struct element *inductor = inductor_of(variation, change, s);
        is_candidate[s] =
            inductor && users[inductor->branch] == 1 && current_is_private(system, inductor);
        currents[s] = is_candidate[s] ? inductor->ends : change->stamps[s].rows;
        voltages[s] = is_candidate[s] ? inductor->ends : change->stamps[s].columns;
    }
    struct blocks by_current;
    struct blocks by_voltage;
    if (!blocks_find(scratch, &(struct graph){system->pattern.size, count, currents},
                     &by_current) ||
        !blocks_find(scratch, &(struct graph){system->pattern.size, count, voltages},
                     &by_voltage)) {
        return false;
    }
    for (int s = 0; s < count; s++) {
        if (is_candidate[s] && (by_current.size[by_current.of_edge[s]] > 1 ||
                                by_voltage.size[by_voltage.of_edge[s]] > 1)) {
            change->stamps[s] = (struct stamp){currents[s], voltages[s], OVER_S};
            change->terms[s].law = RECIPROCAL;
            change->terms[s].weight = -1 / change->terms[s].weight;
        }
    }
    return true;
}

bool prefer_admittances(const struct circuit *circuit, const struct linear_system *system,
                        const struct variation *variation, const struct output *outputs,
                        int output_count, struct change *change) {
    if (system->sweep.hertz[0] == 0) {
        return true;
    }
    struct arena scratch = {0};
    int *users = NEW(&scratch, int, system->pattern.size);
    if (users) {
        count_users(circuit, change, outputs, output_count, users);
    }
    const bool ok = users && rewrite(&scratch, system, variation, users, change);
    arena_release(&scratch);
    return ok;
}
