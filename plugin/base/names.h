/* A number for each name, by hashing. The names must outlive the table. */
#ifndef NGTOPO_BASE_NAMES_H
#define NGTOPO_BASE_NAMES_H

#include <stdint.h>

#include "base/arena.h"

struct names {
    size_t mask;
    struct name_slot *slots;
};

/* FNV-1a. Stored seeds and checksums depend on it. */
uint64_t name_hash(const char *name, size_t length);

/* Whether a name is the pattern, or fits it as a glob, in any letter case. */
bool name_matches(const char *pattern, const char *name);

/* The same for patterns with commas or blanks between them. */
bool name_matches_any(const char *patterns, const char *name);

/* A copy. On failure it is empty. */
char *lower_case(struct arena *arena, const char *text);

/* A table for up to `most` names. False when out of memory. */
bool names_init(struct arena *arena, int most, struct names *names);

/* A name is `length` bytes, which need not end in NUL. An earlier number of that name stays. */
void names_add(struct names *names, const char *name, size_t length, int number);

/* -1 if there is none. */
int names_find(const struct names *names, const char *name, size_t length);

#endif
