/* Inside host/: one ngspice, and calls of its commands. */
#ifndef NGTOPO_HOST_SHELL_H
#define NGTOPO_HOST_SHELL_H

#include "base/arena.h"
#include "host/host.h"
#include "host/tables.h"

struct host {
    struct image image;
    struct tables tables;
    bool is_ngtopo_program;
};

/* The list that a command takes; the words are copies, as ngspice may write into them. */
struct ng_words *shell_words(struct arena *arena, const char *const *words, int count);

/* Calls a built-in command with exactly these words: nothing is expanded or redirected. */
bool shell_call(struct host *host, const char *command, const char *const *words, int count);

/* The same for a line, which is split at its blanks. */
void shell_run(struct host *host, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Between these two calls, what ngspice prints is kept from the user and collected instead. In
 * libngspice a few lines that bypass its shell still get through. */
void capture_begin(struct host *host);
const char *capture_end(struct host *host, struct arena *arena);

#endif
