/* The arguments of topo mc. */
#ifndef NGTOPO_COMMANDS_MC_ARGUMENTS_H
#define NGTOPO_COMMANDS_MC_ARGUMENTS_H

#include "circuit/sweep.h"
#include "montecarlo/solver.h"

struct mc_arguments {
    struct analysis analysis;
    int output_count;
    const char **outputs;
    int rule_count;
    struct tolerance *rules;
    long runs, seed, verify, jobs;
    enum method method;
    const struct kernels *kernels;

    bool has_at;
    double at;
};

bool mc_arguments_parse(struct arena *arena, const char *const *words, int count,
                        struct mc_arguments *arguments, struct error *error);

#endif
