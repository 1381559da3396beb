/* Mends what ngspice's shell does to a command's words. */
#ifndef NGTOPO_COMMANDS_WORDS_H
#define NGTOPO_COMMANDS_WORDS_H

#include "base/arena.h"

/* In place: joins `v(a, b)` and `runs = 5` into one word each, and takes off double quotes.
 * Gives the new count. */
int words_mend(struct arena *arena, const char **words, int count);

/* For the word KEY=VALUE with this key, in any case, the value; otherwise NULL. */
const char *option_value(const char *word, const char *key);

#endif
