/* A deck's lines, ready for libngspice. */
#ifndef NGTOPO_CLI_DECK_H
#define NGTOPO_CLI_DECK_H

#include "base/error.h"
#include "base/list.h"

struct deck {
    char **lines; /* ends with ".end" and NULL */
    bool had_control;
};

/* Leaves out every command, in the deck and in all that it includes: commands could run for hours,
 * quit, or do harm. So too ngtopo.inc, which may belong to another installation. An included file
 * that needs a change is handed over as a temporary copy, which goes with the arena.
 * Files are looked for as ngspice does: in `folders`, and then beside the one that names them. */
bool deck_read(struct arena *arena, const char *path, struct text_list folders, struct deck *deck,
               struct error *error);

#endif
