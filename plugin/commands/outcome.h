/* What topo mc and topo merge both end with: the samples' files, and the results. */
#ifndef NGTOPO_COMMANDS_OUTCOME_H
#define NGTOPO_COMMANDS_OUTCOME_H

#include "commands/command.h"
#include "report/mc.h"

struct outcome {
    struct command *command;
    struct study *study;
    struct mc_report report;
    struct output_file *csv, *svg, *shard;
    struct codec shard_codec;
};

/* Forgets the last run's variables, and takes csv= and svg=. */
bool outcome_begin(struct outcome *outcome, struct command *command, struct study *study);

/* Runs the request, whose sink it sets. */
bool outcome_collect(struct outcome *outcome, struct run_request request);

/* The results are published whatever the verdict, which then becomes the command's. If it has no
 * error yet, a missed yield gives it one. */
bool outcome_publish(struct outcome *outcome, struct error *verdict);

#endif
