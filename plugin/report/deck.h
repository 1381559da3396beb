/* Decks that ngtopo writes. Their second line holds a checksum, so that one which nobody has
 * edited can be replaced, and no other file is. */
#ifndef NGTOPO_REPORT_DECK_H
#define NGTOPO_REPORT_DECK_H

#include "circuit/netlist.h"
#include "report/file.h"

struct output_file *deck_file_open(struct arena *arena, const char *path, struct error *error);

bool deck_file_commit(struct output_file *file, const struct netlist *netlist, struct error *error);

#endif
