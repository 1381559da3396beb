#include "base/arena.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

struct arena_block {
    struct arena_block *next;
    void (*release)(void *);
    void *object;
};

static atomic_bool has_run_out;

void arena_fail(struct arena *arena) {
    arena->failed = true;
    atomic_store(&has_run_out, true);
}

bool memory_has_run_out(void) {
    return atomic_load(&has_run_out);
}

void memory_start_afresh(void) {
    atomic_store(&has_run_out, false);
}

void *arena_allocate(struct arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(struct arena_block) + ALIGNMENT;
    struct arena_block *block = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - overhead) / size) {
        block = calloc(1, count * size + overhead);
    }
    if (!block) {
        arena_fail(arena);
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    char *payload = (char *)(block + 1);
    return payload + (ALIGNMENT - (uintptr_t)payload % ALIGNMENT);
}

/* The mapping's first bytes hold its length. */
static void unmap(void *mapping) {
    munmap(mapping, *(size_t *)mapping);
}

void *arena_share(struct arena *arena, size_t count, size_t size) {
    char *mapping = size == 0 || count <= (PTRDIFF_MAX - ALIGNMENT) / size
                        ? mmap(NULL, count * size + ALIGNMENT, PROT_READ | PROT_WRITE,
                               MAP_SHARED | MAP_ANONYMOUS, -1, 0)
                        : MAP_FAILED;
    if (mapping == MAP_FAILED) {
        arena_fail(arena);
        return NULL;
    }
    *(size_t *)mapping = count * size + ALIGNMENT;
    return arena_defer(arena, unmap, mapping) ? mapping + ALIGNMENT : NULL;
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size) {
    void *copy = arena_allocate(arena, 1, size);
    return copy ? memcpy(copy, bytes, size) : NULL;
}

bool arena_defer(struct arena *arena, void (*release)(void *), void *object) {
    if (!arena_allocate(arena, 0, 0)) {
        release(object);
        return false;
    }
    arena->blocks->release = release;
    arena->blocks->object = object;
    return true;
}

static void release_nested(void *nested) {
    arena_release(nested);
}

struct arena *arena_nest(struct arena *arena) {
    struct arena *nested = NEW(arena, struct arena, 1);
    return nested && arena_defer(arena, release_nested, nested) ? nested : NULL;
}

const char *arena_vformat(struct arena *arena, const char *format, va_list arguments) {
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        arena_fail(arena);
        return "";
    }
    return arena_defer(arena, free, text) ? text : "";
}

const char *arena_format(struct arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(struct arena *arena) {
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        if (block->release) {
            block->release(block->object);
        }
        free(block);
    }
    arena->failed = false;
}
