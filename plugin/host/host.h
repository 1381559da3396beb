/* ngspice's shell, as the commands see it. */
#ifndef NGTOPO_HOST_HOST_H
#define NGTOPO_HOST_HOST_H

#include <stdatomic.h>
#include <stdio.h>

#include "base/error.h"

/* The ngtopo program turns a deck's commands into comments that begin so. */
#define SKIPPED_COMMAND "*ngtopo> "

/* libngspice drops leading blanks. For that program this mark stands before them. */
#define INDENT_MARK "\x1f"

struct host;

/* One line through ngspice's own output, so that redirection and GUI consoles get it. */
void host_print(struct host *host, const char *line);
void host_print_error(struct host *host, const char *line);

/* Sets a shell variable to a number or a single word; NULL removes it. */
void host_set_variable(struct host *host, const char *name, const char *value);

/* Adds a vector of one number to the current plot, if the number is finite. */
void host_set_vector(struct host *host, const char *name, double value);

/* Makes the rawfile that `write` produces the current plot. Nothing touches the disk. */
bool host_load_plot(struct host *host, void (*write)(FILE *stream, const void *data),
                    const void *data, struct error *error);

/* Set by Ctrl-C during a command. host_poll() also sets it when a library host asks for a halt. */
atomic_bool *host_stop_flag(void);
void host_poll(struct host *host);

#endif
