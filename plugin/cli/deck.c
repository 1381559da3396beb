#include "cli/deck.h"

#include <ctype.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/names.h"
#include "cli/text.h"
#include "host/host.h"

enum { DEEPEST = 50 };
static const char awkward[] = " \t\"';$"; /* in a path */
static const char blanks[] = " \t\f\v";

struct included {
    const char *path;   /* the real one */
    const char *handed; /* what ngspice is given */
    bool is_read;
};

struct reader {
    struct arena *arena;
    struct text_list folders;
    struct LIST_OF(struct included) files;
    const char *copies; /* their folder */
    int depth;
    struct deck *deck;
    struct error *error;
};

/* One file that is being read. */
struct source {
    const char *path, *folder;
    struct text_list lines;
    bool is_changed;
};

static bool begins(const char *line, const char *prefix) {
    return strncasecmp(line + strspn(line, blanks), prefix, strlen(prefix)) == 0;
}

/* ~ and $VARIABLE may begin a path. */
static const char *expanded(struct arena *arena, const char *name) {
    const int length = (int)strcspn(name, "/");
    const char *value = strncmp(name, "~/", 2) == 0 ? getenv("HOME")
                        : name[0] == '$' ? getenv(arena_format(arena, "%.*s", length - 1, name + 1))
                                         : NULL;
    return value ? arena_format(arena, "%s%s", value, name + length) : name;
}

/* The real path of a regular file, or NULL. */
static const char *locate(const struct reader *reader, const struct source *source,
                          const char *name) {
    name = expanded(reader->arena, name);
    for (int i = -1; i <= reader->folders.count; i++) {
        const char *folder = i < 0                       ? "."
                             : i < reader->folders.count ? reader->folders.items[i]
                                                         : source->folder;
        char *path = realpath(
            name[0] == '/' ? name : arena_format(reader->arena, "%s/%s", folder, name), NULL);
        struct stat status;
        if (path && arena_defer(reader->arena, free, path) && stat(path, &status) == 0 &&
            S_ISREG(status.st_mode)) {
            return path;
        }
    }
    return NULL;
}

static void remove_path(void *path) {
    (void)remove(path);
}

/* ngspice takes only real files as libraries. They lie in a folder that only the user can enter. */
static bool name_copy(struct reader *reader, struct included *file) {
    const char *base = getenv("TMPDIR");
    if (!reader->copies) {
        char *pattern =
            (char *)arena_format(reader->arena, "%s/ngtopo-XXXXXX",
                                 base && *base == '/' && !strpbrk(base, awkward) ? base : "/tmp");
        reader->copies =
            mkdtemp(pattern) && arena_defer(reader->arena, remove_path, pattern) ? pattern : NULL;
    }
    if (reader->copies && !file->handed) {
        file->handed =
            arena_format(reader->arena, "%s/%d", reader->copies, (int)(file - reader->files.items));
        arena_defer(reader->arena, remove_path, (void *)file->handed);
    }
    return reader->copies ||
           FAIL(reader->error, ERROR_FILE, "cannot copy %s: %s", file->path, strerror(errno));
}

static bool write_copy(struct reader *reader, struct included *file, const struct source *source) {
    FILE *stream = name_copy(reader, file) ? fopen(file->handed, "we") : NULL;
    bool ok = stream;
    for (int i = 0; ok && i < source->lines.count; i++) {
        ok = fprintf(stream, "%s\n", source->lines.items[i]) >= 0;
    }
    ok = stream && fclose(stream) == 0 && ok;
    return ok || FAIL(reader->error, ERROR_FILE, "cannot copy %s: %s", file->path, strerror(errno));
}

/* NOLINTBEGIN(misc-no-recursion): the depth is limited */
static bool read_source(struct reader *reader, const char *path, struct source *source);

/* A library may name itself. It is then still being read, and will need a copy. */
static const char *hand_over(struct reader *reader, const char *path) {
    for (struct included *file = reader->files.items;
         file < reader->files.items + reader->files.count; file++) {
        if (strcmp(file->path, path) == 0) {
            return file->handed || name_copy(reader, file) ? file->handed : NULL;
        }
    }
    const int index = reader->files.count;
    struct source source;
    APPEND(reader->arena, reader->files, (struct included){path, NULL, false});
    if (!(!reader->arena->failed || FAIL_MEMORY(reader->error)) ||
        !read_source(reader, path, &source)) {
        return NULL;
    }
    /* A .lib line cannot have blanks in its path. */
    struct included *file = &reader->files.items[index];
    file->is_read = true;
    if (source.is_changed || strpbrk(path, awkward)) {
        return write_copy(reader, file, &source) ? file->handed : NULL;
    }
    return file->handed = path;
}

static bool is_being_read(const struct reader *reader, const char *path) {
    bool is = false;
    for (const struct included *file = reader->files.items;
         file < reader->files.items + reader->files.count; file++) {
        is |= strcmp(file->path, path) == 0 && !file->is_read;
    }
    return is;
}

/* ngspice gets no name to look up by itself. `.lib NAME` alone may begin a section. */
static const char *include_line(struct reader *reader, const struct source *source,
                                const char *line) {
    const bool is_library = begins(line, ".lib");
    const char *word = line + strspn(line, blanks);
    word += strcspn(word, blanks);
    word += strspn(word, blanks);
    const bool is_quoted = *word == '"' || *word == '\'';
    const int length =
        (int)strcspn(word + is_quoted, is_quoted ? (char[]){*word, '\0'} : " \t\f\v;");
    const char *name = arena_format(reader->arena, "%.*s", length, word + is_quoted);
    const char *rest = word + is_quoted + length;
    const char *path = locate(reader, source, name);
    rest += is_quoted && *rest;
    if (name_matches("*ngtopo.inc", name)) {
        return "*";
    }
    if (!path && is_library && !is_quoted && !strpbrk(name, "/\\~$") &&
        strchr(";$", rest[strspn(rest, blanks)])) {
        return arena_format(reader->arena, ".lib %s", name);
    }
    if (!is_library && (!path || is_being_read(reader, path))) {
        error_record(reader->error, ERROR_FILE, "%s, line %d: %s %s", source->path,
                     source->lines.count + 1, path ? "there is no end to including" : "cannot find",
                     name);
        return NULL;
    }
    /* A missing library matters only if its section is used. */
    const char *handed =
        path ? hand_over(reader, path) : arena_format(reader->arena, "/dev/null/%s", name);
    return handed ? arena_format(reader->arena, "%s \"%s\"%s", is_library ? ".lib" : ".include",
                                 handed, rest)
                  : NULL;
}

/* `*#` begins a command too, and ngspice writes a * over the first character of many lines. */
static const char *safe_line(struct reader *reader, const struct source *source, const char *line,
                             bool *in_control) {
    const char *text = line + strspn(line, blanks);
    const bool is_marked = (text[0] && text[1] == '#') || (text[0] == '#' && text > line);
    *in_control |= begins(line, ".control");
    if (is_marked && isalpha((unsigned char)text[0]) && !*in_control) {
        error_record(reader->error, ERROR_USAGE,
                     "%s, line %d: ngspice could take a name with # as its second character for a "
                     "command; rename it",
                     source->path, source->lines.count + 1);
        return NULL;
    }
    if (*in_control || is_marked || begins(line, "*ng_script")) {
        reader->deck->had_control |= *in_control || text[0] == '*';
        *in_control &= !begins(line, ".endc");
        return arena_format(reader->arena, SKIPPED_COMMAND "%s", line);
    }
    return begins(line, ".inc") || begins(line, ".lib") ? include_line(reader, source, line) : line;
}

static bool read_source(struct reader *reader, const char *path, struct source *source) {
    *source = (struct source){path, dirname((char *)arena_format(reader->arena, "%s", path)),
                              .is_changed = false};
    char *text = text_read(reader->arena, path, &source->is_changed, reader->error);
    bool ok = text && (++reader->depth <= DEEPEST ||
                       FAIL(reader->error, ERROR_FILE, "%s is included too deeply", path));
    for (bool in_control = false; ok && text;) {
        const char *line = strsep(&text, "\n");
        const char *safe = safe_line(reader, source, line, &in_control);
        source->is_changed |= safe != line;
        APPEND(reader->arena, source->lines, safe);
        ok = safe && (!reader->arena->failed || FAIL_MEMORY(reader->error));
    }
    reader->depth--;
    return ok;
}
/* NOLINTEND(misc-no-recursion) */

bool deck_read(struct arena *arena, const char *path, struct text_list folders, struct deck *deck,
               struct error *error) {
    struct reader reader = {arena, folders, .deck = deck, .error = error};
    struct source source;
    *deck = (struct deck){0};
    if (!read_source(&reader, path, &source)) {
        return false;
    }
    if (source.lines.count == 1 && !*source.lines.items[0]) {
        return FAIL(error, ERROR_FILE, "cannot read %s: it is empty", path);
    }
    /* Comments keep the line numbers, and libngspice would skip a blank title. Like ngspice's own
     * reader, this one goes on after .end. */
    const char *comment = arena_format(arena, "*");
    for (int i = 0; i < source.lines.count; i++) {
        const char *text = source.lines.items[i] + strspn(source.lines.items[i], blanks);
        const bool is_end = begins(text, ".end") && !isalnum((unsigned char)text[strlen(".end")]);
        source.lines.items[i] =
            !*text || is_end || strcmp(text, "*") == 0 ? comment : source.lines.items[i];
    }
    APPEND(arena, source.lines, arena_format(arena, ".end"));
    APPEND(arena, source.lines, NULL);
    deck->lines = (char **)source.lines.items;
    return !arena->failed || FAIL_MEMORY(error);
}
