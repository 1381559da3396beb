/* Inside host/: cuts a forked copy off from the program that it is a copy of. */
#ifndef NGTOPO_HOST_ISOLATE_H
#define NGTOPO_HOST_ISOLATE_H

#include <sys/types.h>

#include "host/shell.h"

/* To be called in the child. Afterwards it has no file but `kept`, never runs the code of a
 * library's host, and dies with its parent. */
void isolate(struct host *host, pid_t parent, int kept);

#endif
