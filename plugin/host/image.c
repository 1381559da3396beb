#include "host/image.h"

#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct lookup {
    const void *address;
    struct image *image;
};

static int read_segments(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    const struct lookup *lookup = context;
    struct image *image = lookup->image;
    *image = (struct image){.is_library = object->dlpi_name[0] != '\0'};
    struct segment writable = {0};
    uintptr_t read_only_until = 0;
    uintptr_t zeroed = 0;
    for (int i = 0; i < object->dlpi_phnum && image->segment_count < MAX_SEGMENTS; i++) {
        const ElfW(Phdr) *header = &object->dlpi_phdr[i];
        const uintptr_t begin = object->dlpi_addr + header->p_vaddr;
        const struct segment segment = {begin, begin + header->p_memsz, header->p_flags & PF_X};
        if (header->p_type == PT_LOAD && header->p_flags & PF_R) {
            image->segments[image->segment_count++] = segment;
            writable = header->p_flags & PF_W ? segment : writable;
            zeroed = header->p_flags & PF_W ? begin + header->p_filesz : zeroed;
        } else if (header->p_type == PT_GNU_RELRO) {
            read_only_until = segment.end;
        }
    }
    const uintptr_t first = read_only_until > writable.begin ? read_only_until : writable.begin;
    const uintptr_t aligned = (first + sizeof(void *) - 1) / sizeof(void *) * sizeof(void *);
    image->variables = (void **)aligned; /* NOLINT(performance-no-int-to-ptr): the loader's type */
    image->variable_count = writable.end > aligned ? (writable.end - aligned) / sizeof(void *) : 0;
    image->first_zeroed = zeroed > aligned ? (zeroed - aligned) / sizeof(void *) : 0;
    return image_holds(image, lookup->address, 1);
}

bool image_find(const void *address, struct image *image) {
    return dl_iterate_phdr(read_segments, &(struct lookup){address, image}) != 0;
}

static const struct segment *segment_of(const struct image *image, const void *address,
                                        size_t size) {
    const uintptr_t at = (uintptr_t)address;
    for (int i = 0; at != 0 && i < image->segment_count; i++) {
        const struct segment *segment = &image->segments[i];
        if (at >= segment->begin && at < segment->end && size <= segment->end - at) {
            return segment;
        }
    }
    return NULL;
}

bool image_holds(const struct image *image, const void *address, size_t size) {
    return segment_of(image, address, size) != NULL;
}

bool image_holds_code(const struct image *image, const void *address) {
    const struct segment *segment = segment_of(image, address, 1);
    return segment && segment->is_code;
}

bool image_holds_text(const struct image *image, const void *address, const char *text) {
    const size_t size = strlen(text) + 1;
    return image_holds(image, address, size) && memcmp(address, text, size) == 0;
}

void **image_search(const struct image *image, word_test *test, const void *context) {
    void **found = NULL;
    for (size_t i = 0; i < image->variable_count; i++) {
        if (image->variables[i] && test(image, &image->variables[i], context)) {
            if (found) {
                return NULL;
            }
            found = &image->variables[i];
        }
    }
    return found;
}

void visit_mappings(void (*visit)(void *context, struct segment range, const char *details),
                    void *context) {
    FILE *maps = fopen("/proc/self/maps", "re");
    char *line = NULL;
    size_t room = 0;
    while (maps && getline(&line, &room, maps) > 0) {
        char *rest = NULL;
        const uintptr_t begin = strtoull(line, &rest, 16);
        const uintptr_t end = strtoull(rest + 1, &rest, 16);
        visit(context, (struct segment){begin, end, rest[3] == 'x'}, rest + 1);
    }
    free(line);
    if (maps) {
        (void)fclose(maps);
    }
}
