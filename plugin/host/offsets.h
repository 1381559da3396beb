/* Where the fields of fields.h lie in one ngspice. */
#ifndef NGTOPO_HOST_OFFSETS_H
#define NGTOPO_HOST_OFFSETS_H

#include "host/fields.h"
#include "host/layout.h"

#include <stdbool.h>
#include <stddef.h>

struct build {
    int release;
    bool has_cider, has_osdi, has_klu;
};

struct offsets {
    struct build build;
#define X(name, type, structure, field) int name;
    NG_FIELDS(X)
#undef X
};

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type */
#define X(name, type, structure, field) typedef type ng_##name##_type;
NG_FIELDS(X)
#undef X
/* NOLINTEND(bugprone-macro-parentheses) */

/* Those of the ngspice whose command is running. Commands take turns. */
extern struct offsets ng_offsets;

/* A field of one of ngspice's objects, to read or to write. */
#define NG(object, name) (*(ng_##name##_type *)((char *)(object) + ng_offsets.name))

static inline struct ng_card_text *text_of(const struct ng_card *card) {
    return &NG(card, card_text);
}

/* The releases that offsets_of() knows, in words. */
extern const char known_releases[];

bool is_known_release(int release);

/* A build may have several variants, from 0 on, that only a circuit tells apart. False if there
 * is no such variant. */
bool offsets_of(struct build build, int variant, struct offsets *offsets);

/* What an ngspice with the patch of patches/ says of itself. A NULL name ends the list. */
struct told_offset {
    const char *name; /* as in CKTcircuit.CKTrhs */
    size_t offset;
};

/* Gives NULL, or the name of a field that is not in the list. */
const char *offsets_as_told(const struct told_offset *list, struct offsets *offsets);

#endif
