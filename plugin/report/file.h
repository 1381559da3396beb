/* Output files that are written whole or not at all. */
#ifndef NGTOPO_REPORT_FILE_H
#define NGTOPO_REPORT_FILE_H

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

struct output_file {
    FILE *stream;
    const char *path;
    const char *draft; /* where the text waits for its rename; NULL for a device or a pipe */
    bool draft_exists;
};

/* An older file stays as it is until output_file_commit(), and releasing the arena before that
 * leaves no trace. A device or a pipe is written to directly, never replaced. ngspice turns a
 * deck's words into lower case, so a folder that exists only in another case is found too.
 * An existing file with a netlist's ending is refused. */
struct output_file *output_file_open(struct arena *arena, const char *path, struct error *error);

/* The same with another guard: `objection` completes "FILE ..." or gives NULL. */
struct output_file *output_file_open_unless(struct arena *arena, const char *path,
                                            const char *(*objection)(const char *path),
                                            struct error *error);

/* For reading: the path as it is if that exists, and otherwise in whatever case does. */
const char *path_in_any_case(struct arena *arena, const char *path);

/* Fails if anything could not be written so far. */
bool output_file_check(const struct output_file *file, struct error *error);

bool output_file_commit(struct output_file *file, struct error *error);

#endif
