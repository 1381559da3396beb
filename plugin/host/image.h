/* The loaded ngspice program or library. It exports no symbol of use, so its tables are found by
 * their contents. Only memory that belongs to the image is ever read. */
#ifndef NGTOPO_HOST_IMAGE_H
#define NGTOPO_HOST_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_SEGMENTS = 16 };

struct segment {
    uintptr_t begin, end;
    bool is_code;
};

struct image {
    bool is_library;
    int segment_count;
    struct segment segments[MAX_SEGMENTS];
    void **variables; /* the writable data, as pointer-sized words */
    size_t variable_count;
    size_t first_zeroed; /* of the variables: from here on they start as zero */
};

/* The image that contains `address`. */
bool image_find(const void *address, struct image *image);

bool image_holds(const struct image *image, const void *address, size_t size);
bool image_holds_code(const struct image *image, const void *address);
bool image_holds_text(const struct image *image, const void *address, const char *text);

/* Calls `visit` for each mapping of the process, with its line of /proc/self/maps from the
 * permissions on. */
void visit_mappings(void (*visit)(void *context, struct segment range, const char *details),
                    void *context);

/* The one word of the writable data for which `test` holds; NULL if there are none or several. */
typedef bool word_test(const struct image *image, void **word, const void *context);
void **image_search(const struct image *image, word_test *test, const void *context);

#endif
