/* The command `topo`. */
#ifndef NGTOPO_COMMANDS_DISPATCH_H
#define NGTOPO_COMMANDS_DISPATCH_H

#include "commands/session.h"
#include "host/host.h"

/* Runs the verb in words[0], prints its error if it has one, and sets $topo_status. */
void dispatch(struct host *host, struct session *session, struct arena *arena, const char **words,
              int count);

#endif
