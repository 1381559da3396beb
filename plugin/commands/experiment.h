/* What topo mc and topo corners both begin with: a study of the live circuit, and a way to solve
 * its samples. */
#ifndef NGTOPO_COMMANDS_EXPERIMENT_H
#define NGTOPO_COMMANDS_EXPERIMENT_H

#include "commands/mc_arguments.h"
#include "commands/progress.h"

enum route {
    ONE_SYSTEM,   /* one set of linear equations serves all samples */
    SWEPT_TRIALS, /* ngspice finds each operating point, and we sweep */
    WHOLE_TRIALS, /* ngspice does it all */
};

/* It must stay where it is. Start from zeros and the first three fields. */
struct experiment {
    struct command *command;
    struct mc_arguments arguments;
    bool has_no_draws; /* the caller gives every value */

    struct live *live;
    struct progress progress;
    struct team team;
    struct study study;
    struct rereading rereading;
    struct sweep sweep;          /* op and ac */
    struct linear_system system; /* its pattern's size is 0 until it is taken */
    enum route route;
    struct solver solver; /* with ONE_SYSTEM */
    struct evaluator evaluator;
};

/* Opens the circuit, if it is not open. */
bool experiment_open(struct experiment *experiment);

/* The same, and applies the rules. Of the arguments it needs only jobs and may_redraw. */
bool experiment_vary(struct experiment *experiment, struct tolerances rules, bool is_ac);

bool experiment_prepare(struct experiment *experiment);

/* The parts of experiment_prepare() that are in route.c. */
bool take_system(struct experiment *experiment);
bool choose_route(struct experiment *experiment);

/* An evaluator of either kind of trials. It sets the nominal readings of `study`. */
bool experiment_trials(struct experiment *experiment, struct study *study, enum route route,
                       struct evaluator *evaluator);

#endif
