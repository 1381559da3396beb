/* ngtopo check DECK...: a process for each deck, as ngspice may exit on a bad one. */
#ifndef NGTOPO_CLI_DECKS_H
#define NGTOPO_CLI_DECKS_H

#include <stdio.h>

#include "base/arena.h"

/* Runs `topo WORDS...` on a deck, and gives the exit status. */
typedef int deck_runner(const char *deck, const char *const *words, int count);

/* The arguments are decks and options. Reports are joined, and the worst status is given. */
int check_decks(struct arena *arena, char **arguments, int count, FILE *report, deck_runner *run);

#endif
