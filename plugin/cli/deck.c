#include "cli/deck.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "host/host.h"

static bool read_text(struct arena *arena, const char *path, char **text, struct error *error) {
    FILE *file = fopen(path, "r");
    if (!file) {
        return FAIL(error, ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    }
    size_t room = 0;
    *text = NULL;
    const ssize_t length = getdelim(text, &room, '\0', file);
    const char *problem = NULL;
    if (length <= 0) {
        problem = ferror(file) ? strerror(errno) : "it is empty";
    } else if ((*text)[length - 1] == '\0') {
        problem = "it holds NUL bytes; if it is UTF-16, save it as UTF-8";
    }
    (void)fclose(file);
    if (!arena_defer(arena, free, *text)) {
        return FAIL_MEMORY(error);
    }
    return !problem || FAIL(error, ERROR_FILE, "cannot read %s: %s", path, problem);
}

static bool is_card(const char *line, const char *card) {
    line += strspn(line, " \t");
    const size_t length = strlen(card);
    return strncasecmp(line, card, length) == 0 && !isalnum((unsigned char)line[length]);
}

/* ngspice looks for an included file in the working folder and then beside the deck, but
 * libngspice does not know where these lines came from. */
static char *locate_file(struct arena *arena, const char *folder, char *line) {
    const char *card = line + strspn(line, " \t");
    if (strncasecmp(card, ".inc", 4) != 0 && strncasecmp(card, ".lib", 4) != 0) {
        return line;
    }
    const char *word = card + strcspn(card, " \t");
    word += strspn(word, " \t");
    const bool is_quoted = *word == '"' || *word == '\'';
    const int length = (int)strcspn(word + is_quoted, is_quoted ? (char[]){*word, '\0'} : " \t;");
    const char *name = arena_format(arena, "%.*s", length, word + is_quoted);
    const char *beside = arena_format(arena, "%s/%s", folder, name);
    if (length == 0 || name[0] == '/' || access(name, F_OK) == 0 || access(beside, F_OK) != 0) {
        return line;
    }
    /* A .lib line cannot have blanks in its path. The descriptor stays open until the end. */
    const int descriptor =
        strpbrk(folder, " \t") && tolower(card[1]) == 'l' ? open(folder, O_PATH | O_CLOEXEC) : -1;
    beside = descriptor < 0 ? beside : arena_format(arena, "/proc/self/fd/%d/%s", descriptor, name);
    const char *rest = word + is_quoted + length;
    return (char *)arena_format(arena, "%.*s\"%s\"%s", (int)(word - line), line, beside,
                                rest + (is_quoted && *rest));
}

bool deck_read(struct arena *arena, const char *path, struct deck *deck, struct error *error) {
    char *text = NULL;
    if (!read_text(arena, path, &text, error)) {
        return false;
    }
    long count = 3; /* a last line without a newline, .end and NULL */
    for (const char *c = text; *c; c++) {
        count += *c == '\n';
    }
    *deck = (struct deck){NEW(arena, char *, count),
                          dirname((char *)arena_format(arena, "%s", path)), false};
    char *comment = (char *)arena_format(arena, "*");
    char *end = (char *)arena_format(arena, ".end");
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    bool in_control = false;
    for (count = 0; text; count++) {
        char *line = strsep(&text, "\n");
        line[strcspn(line, "\r")] = '\0';
        in_control |= is_card(line, ".control");
        const bool is_control = in_control || strncmp(line, "*#", 2) == 0;
        in_control &= !is_card(line, ".endc");
        deck->had_control |= is_control;
        /* Comments keep the line numbers, and libngspice would skip a blank title. Like ngspice's
         * own reader, this one goes on after .end. */
        const bool is_blank = line[strspn(line, " \t")] == '\0';
        const bool loads_plugin =
            (is_card(line, ".include") || is_card(line, ".inc")) && strstr(line, "ngtopo.inc");
        deck->lines[count] = is_control ? (char *)arena_format(arena, SKIPPED_COMMAND "%s", line)
                             : is_blank || loads_plugin || is_card(line, ".end")
                                 ? comment
                                 : locate_file(arena, deck->folder, line);
    }
    deck->lines[count] = end;
    return true;
}
