/* A deck's lines, ready for libngspice. */
#ifndef NGTOPO_CLI_DECK_H
#define NGTOPO_CLI_DECK_H

#include "base/arena.h"
#include "base/error.h"

struct deck {
    char **lines; /* ends with ".end" and NULL */
    const char *folder;
    bool had_control;
};

/* Leaves out .control blocks: they could run for hours, or quit. So too ngtopo.inc, which may
 * belong to another installation. */
bool deck_read(struct arena *arena, const char *path, struct deck *deck, struct error *error);

#endif
