#include "cli/deck.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

bool deck_read(struct arena *arena, const char *path, struct deck *deck, struct error *error) {
    char *text = NULL;
    if (!read_text(arena, path, &text, error)) {
        return false;
    }
    long count = 3; /* a last line without a newline, .end and NULL */
    for (const char *c = text; *c; c++) {
        count += *c == '\n';
    }
    *deck = (struct deck){NEW(arena, char *, count), false};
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
        deck->lines[count] =
            is_control || is_blank || loads_plugin || is_card(line, ".end") ? comment : line;
    }
    deck->lines[count] = end;
    return true;
}
