/* Text files as people save them. */
#ifndef NGTOPO_CLI_TEXT_H
#define NGTOPO_CLI_TEXT_H

#include "base/arena.h"
#include "base/error.h"

/* The file in UTF-8 with plain newlines. It may be in UTF-8, UTF-16 or Windows-1252, which includes
 * Latin-1. Sets *is_changed if that took more than dropping carriage returns. NULL on failure. */
char *text_read(struct arena *arena, const char *path, bool *is_changed, struct error *error);

#endif
