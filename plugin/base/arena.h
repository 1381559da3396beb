/* An arena owns allocations that die together, so half-built objects need no destructor.
 * Start from `struct arena arena = {0}`. An arena belongs to one thread at a time. */
#ifndef NGTOPO_BASE_ARENA_H
#define NGTOPO_BASE_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct arena {
    struct arena_block *blocks;
    bool failed; /* stays set, so that one test covers several allocations */
};

/* Zeroed memory, aligned for vector loads. A count of 0 is fine. NULL on failure. */
void *arena_allocate(struct arena *arena, size_t count, size_t size);
#define NEW(arena, type, count) ((type *)arena_allocate(arena, (size_t)(count), sizeof(type)))

/* The same in memory that forked processes share. */
void *arena_share(struct arena *arena, size_t count, size_t size);
#define NEW_SHARED(arena, type, count) ((type *)arena_share(arena, (size_t)(count), sizeof(type)))

void *arena_copy(struct arena *arena, const void *bytes, size_t size);

/* Has arena_release() call release(object). On failure it calls it at once and gives false. */
bool arena_defer(struct arena *arena, void (*release)(void *), void *object);

/* An arena that is released with this one, or earlier. NULL on failure. */
struct arena *arena_nest(struct arena *arena);

/* A formatted string. On failure it is empty, never NULL. */
const char *arena_format(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
const char *arena_vformat(struct arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* For a failure that no function here has seen. */
void arena_fail(struct arena *arena);

/* Whether any arena of the process has failed. A list that is too short or a text that is empty
 * can look like a result, so nothing is delivered after that. */
bool memory_has_run_out(void);
void memory_start_afresh(void);

/* Frees everything, newest first. The arena can then be used again. */
void arena_release(struct arena *arena);

#endif
