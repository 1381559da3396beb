#include "cli/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 30 };

struct bytes {
    char *data;
    size_t size;
};

static bool read_bytes(struct arena *arena, const char *path, struct bytes *bytes,
                       struct error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        return FAIL(error, ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    }
    FILE *copy = open_memstream(&bytes->data, &bytes->size);
    char block[BUFSIZ];
    size_t total = 0;
    for (size_t count = 0;
         copy && total <= LARGEST_FILE && (count = fread(block, 1, sizeof block, file)) > 0;) {
        total += count;
        (void)fwrite(block, 1, count, copy);
    }
    const char *problem = ferror(file)           ? strerror(errno)
                          : total > LARGEST_FILE ? "it is larger than 1 GB"
                                                 : NULL;
    (void)fclose(file);
    if (!copy || fclose(copy) != 0 || !arena_defer(arena, free, bytes->data) ||
        bytes->size != total) {
        return FAIL_MEMORY(error);
    }
    return !problem || FAIL(error, ERROR_FILE, "cannot read %s: %s", path, problem);
}

/* NULL if it is not in that encoding. */
static char *convert(struct arena *arena, struct bytes bytes, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return NULL;
    }
    size_t room = 3 * bytes.size;
    char *text = NEW(arena, char, room + 1);
    char *end = text;
    const bool ok = text && iconv(converter, &bytes.data, &bytes.size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    return ok && strlen(text) == (size_t)(end - text) ? text : NULL;
}

/* LTspice writes UTF-16 without a byte-order mark. */
static char *decode(struct arena *arena, struct bytes bytes) {
    const bool is_long = bytes.size >= 2;
    if (is_long && (memcmp(bytes.data, "\xff\xfe", 2) == 0 || (bytes.data[0] && !bytes.data[1]))) {
        return convert(arena, bytes, "UTF-16LE");
    }
    if (is_long && (memcmp(bytes.data, "\xfe\xff", 2) == 0 || (!bytes.data[0] && bytes.data[1]))) {
        return convert(arena, bytes, "UTF-16BE");
    }
    char *text = convert(arena, bytes, "UTF-8");
    text = text ? text : convert(arena, bytes, "WINDOWS-1252");
    return text ? text : convert(arena, bytes, "ISO-8859-1");
}

/* ngspice would read a number up to such a character, and silently drop the rest. */
static const struct {
    const char *written, *meant;
} look_alikes[] = {
    {"\ufeff", ""},  {"\u200b", ""},  {"\u00a0", " "}, {"\u202f", " "},
    {"\u00b5", "u"}, {"\u03bc", "u"}, {"\u2212", "-"}, {"\x1a", ""},
};

static bool tidy(char *text) {
    bool is_changed = false;
    char *to = text;
    for (const char *from = text; *from;) {
        const bool is_odd = (signed char)*from < ' ';
        size_t i = 0;
        while (is_odd && i < sizeof look_alikes / sizeof *look_alikes &&
               strncmp(from, look_alikes[i].written, strlen(look_alikes[i].written)) != 0) {
            i++;
        }
        if (is_odd && i < sizeof look_alikes / sizeof *look_alikes) {
            from += strlen(look_alikes[i].written);
            to = mempcpy(to, look_alikes[i].meant, strlen(look_alikes[i].meant));
            is_changed = true;
        } else if (*from == '\r') {
            from += strspn(from, "\r");
            is_changed |= *from != '\n';
            from += *from == '\n';
            *to++ = '\n';
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return is_changed;
}

char *text_read(struct arena *arena, const char *path, bool *is_changed, struct error *error) {
    struct bytes bytes = {0};
    if (!read_bytes(arena, path, &bytes, error)) {
        return NULL;
    }
    char *text = decode(arena, bytes);
    if (!text) {
        (void)(arena->failed ? FAIL_MEMORY(error)
                             : FAIL(error, ERROR_FILE, "cannot read %s: it is not text", path));
        return NULL;
    }
    *is_changed = strcmp(text, bytes.data) != 0;
    *is_changed |= tidy(text);
    return text;
}
