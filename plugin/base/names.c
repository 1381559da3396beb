#include "base/names.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>
#include <strings.h>

struct name_slot {
    const char *name;
    size_t length;
    int number;
};

bool name_matches(const char *pattern, const char *name) {
    return strcasecmp(pattern, name) == 0 ||
           (strpbrk(pattern, "*?[") && fnmatch(pattern, name, FNM_CASEFOLD | FNM_NOESCAPE) == 0);
}

bool name_matches_any(const char *patterns, const char *name) {
    char pattern[1024];
    for (size_t length = 0; *patterns; patterns += length + (patterns[length] != '\0')) {
        length = strcspn(patterns, ", ");
        if (length < sizeof pattern) {
            *(char *)mempcpy(pattern, patterns, length) = '\0';
            if (name_matches(pattern, name)) {
                return true;
            }
        }
    }
    return false;
}

bool names_init(struct arena *arena, int most, struct names *names) {
    size_t size = 2;
    while (size < 2 * (size_t)most) {
        size *= 2;
    }
    *names = (struct names){size - 1, NEW(arena, struct name_slot, size)};
    return names->slots != NULL;
}

uint64_t name_hash(const char *name, size_t length) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ (unsigned char)name[i]) * 0x100000001b3;
    }
    return hash;
}

static struct name_slot *slot_of(const struct names *names, const char *name, size_t length) {
    uint64_t hash = name_hash(name, length);
    for (hash ^= hash >> 32;; hash++) {
        struct name_slot *slot = &names->slots[hash & names->mask];
        if (!slot->name || (slot->length == length && memcmp(slot->name, name, length) == 0)) {
            return slot;
        }
    }
}

void names_add(struct names *names, const char *name, size_t length, int number) {
    struct name_slot *slot = slot_of(names, name, length);
    if (!slot->name) {
        *slot = (struct name_slot){name, length, number};
    }
}

int names_find(const struct names *names, const char *name, size_t length) {
    const struct name_slot *slot = slot_of(names, name, length);
    return slot->name ? slot->number : -1;
}

char *lower_case(struct arena *arena, const char *text) {
    char *copy = (char *)arena_format(arena, "%s", text);
    for (char *c = copy; *c; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    return copy;
}
