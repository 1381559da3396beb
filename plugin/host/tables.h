/* The tables through which all of ngspice is reached. */
#ifndef NGTOPO_HOST_TABLES_H
#define NGTOPO_HOST_TABLES_H

#include <stdio.h>

#include "base/error.h"
#include "host/image.h"
#include "host/offsets.h"

enum { MAX_STREAMS = 16 };

struct tables {
    struct offsets offsets;
    struct ng_simulator *simulator;
    struct ng_front_end *front_end;
    struct ng_command *built_in_commands;
    struct ng_command **commands; /* ngspice's pointer to the table in use */
    int stream_count;
    FILE **streams[MAX_STREAMS]; /* its variables that hold stdout or stderr */
};

/* Reads only, and only the image. Fails, saying what to do, unless offsets_of() knows the build.
 * `offer` may be NULL. */
bool tables_find(const struct image *image, const struct ng_offer *offer, struct tables *tables,
                 struct error *error);

/* NULL if there is none of that name. */
const struct ng_command *command_named(const struct ng_command *table, const char *name);

#endif
