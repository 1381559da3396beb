/* Arrays that grow in an arena. Start from zeros; a failed APPEND only sets arena->failed.
 * A list whose room is 0 may borrow its items: the first APPEND copies them. */
#ifndef NGTOPO_BASE_LIST_H
#define NGTOPO_BASE_LIST_H

#include "base/arena.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type */
#define LIST_OF(type)                                                                              \
    {                                                                                              \
        type *items;                                                                               \
        int count, room;                                                                           \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

struct int_list LIST_OF(int);
struct text_list LIST_OF(const char *);

/* `items` is the address of the list's pointer. */
bool list_grow(struct arena *arena, void *items, int count, int *room, size_t size);

#define APPEND(arena, list, ...)                                                                   \
    ((list).count < (list).room ||                                                                 \
             list_grow(arena, &(list).items, (list).count, &(list).room, sizeof *(list).items)     \
         ? (void)((list).items[(list).count] = (__VA_ARGS__), (list).count++)                      \
         : (void)0)

/* The items with `separator` between them. */
const char *join_texts(struct arena *arena, const char *const *items, int count,
                       const char *separator);

void sort_ints(int *items, int count);

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

#endif
