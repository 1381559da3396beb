/* Numbers and texts in a file, as docs/formats.md lays them out. One description of a record
 * serves for writing it, for reading it, and for hashing it. */
#ifndef NGTOPO_MONTECARLO_CODEC_H
#define NGTOPO_MONTECARLO_CODEC_H

#include <stdint.h>
#include <stdio.h>

#include "base/arena.h"

struct codec {
    FILE *stream;        /* NULL only hashes */
    struct arena *arena; /* to read; NULL to write */
    long left;           /* when reading: the bytes that there can still be */
    uint64_t hash;       /* of all words so far */
    bool failed;         /* stays set; what is then read is zero or empty */
};

void code_word(struct codec *codec, uint64_t *word);
void code_real(struct codec *codec, double *value);
void code_text(struct codec *codec, const char **text);

/* Gives the number that was written or read. One that is read must lie in [least, most]. */
long code_number(struct codec *codec, long value, long least, long most);
#define CODE(codec, type, field, least, most)                                                      \
    ((field) = (type)code_number(codec, (long)(field), least, most))

/* The length of an array, which when reading is also made, at the pointer `items` points to. */
void code_array(struct codec *codec, void *items, int *count, size_t size);
#define CODE_ARRAY(codec, items, count) code_array(codec, &(items), &(count), sizeof *(items))

/* The hash so far, which when reading must agree. */
void code_checksum(struct codec *codec);

#endif
