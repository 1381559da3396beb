/* The arguments that topo mc and topo corners share. */
#ifndef NGTOPO_COMMANDS_MC_ARGUMENTS_H
#define NGTOPO_COMMANDS_MC_ARGUMENTS_H

#include "commands/command.h"
#include "montecarlo/solver.h"

struct mc_arguments {
    struct analysis analysis;
    struct text_list outputs;
    struct tolerances rules;
    long runs, seed, jobs;
    long verify; /* -1 if not given */
    enum method method;
    enum form_kind form;
    enum sampling sampling;
    const struct kernels *kernels;
    bool has_fixed_bias, may_redraw;
    double at; /* NaN if not given */
    double timeout;
};

/* Takes all the words that are left. */
bool take_mc_arguments(struct command *command, struct mc_arguments *arguments);

#endif
