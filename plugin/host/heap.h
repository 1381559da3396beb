/* Inside host/: the memory that ngspice has allocated. A pointer that was found by searching is
 * followed only into what the process has mapped. */
#ifndef NGTOPO_HOST_HEAP_H
#define NGTOPO_HOST_HEAP_H

#include "base/list.h"
#include "host/image.h"

struct heap {
    struct arena *arena;
    struct LIST_OF(struct segment) ranges;
};

/* As it is now. */
struct heap heap_map(struct arena *arena);
bool heap_holds(const struct heap *heap, const void *address, size_t size);

#endif
