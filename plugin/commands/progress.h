/* Keeps a long command in touch with its user: progress lines out, interruptions in. */
#ifndef NGTOPO_COMMANDS_PROGRESS_H
#define NGTOPO_COMMANDS_PROGRESS_H

#include "base/parallel.h"
#include "commands/command.h"

struct progress {
    const struct command *command;
    const char *stage;
    atomic_long done;
    long total; /* 0: the stage has nothing to count */
    double started, next_line;
};

/* A team that polls the host and prints progress. The progress must stay where it is. */
struct team progress_team(struct progress *progress, const struct command *command, int jobs);

void progress_stage(struct progress *progress, const char *stage, long total);

#endif
