#include "circuit/netlist.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

static const char separators[] = " \t()[],=";

struct word {
    const char *text;
    size_t length;
};

static struct word word_after(struct word word) {
    const char *text = word.text + word.length;
    text += strspn(text, separators);
    return (struct word){text, strcspn(text, separators)};
}

/* Word 0 is the name. It may hold brackets, and ends only at a blank. */
static struct word word_at(const char *line, int number) {
    struct word word = {line, strcspn(line, " \t")};
    for (; number > 0; number--) {
        const char *text = word.text + word.length + strspn(word.text + word.length, " \t(),=");
        word = (struct word){text, strcspn(text, " \t(),=")};
    }
    return word;
}

static bool is_word(struct word word, const char *text) {
    return strlen(text) == word.length && memcmp(word.text, text, word.length) == 0;
}

static void replace(struct netlist *netlist, int line, struct word word, const char *text) {
    const char *old = netlist->lines.items[line];
    netlist->lines.items[line] = arena_format(netlist->arena, "%.*s%s%s", (int)(word.text - old),
                                              old, text, word.text + word.length);
}

bool netlist_index(struct netlist *netlist) {
    if (!names_init(netlist->arena, netlist->lines.count, &netlist->elements) ||
        !names_init(netlist->arena, netlist->lines.count, &netlist->models)) {
        return false;
    }
    for (int i = 0; i < netlist->lines.count; i++) {
        const char *line = netlist->lines.items[i];
        const bool is_model = line && is_word(word_at(line, 0), ".model");
        if (line && (is_model || line[0] != '.')) {
            const struct word name = word_at(line, is_model);
            names_add(is_model ? &netlist->models : &netlist->elements, name.text, name.length, i);
        }
    }
    return true;
}

int netlist_element(const struct netlist *netlist, const char *name) {
    return names_find(&netlist->elements, name, strlen(name));
}

int netlist_model(const struct netlist *netlist, const char *name) {
    return names_find(&netlist->models, name, strlen(name));
}

bool netlist_move_pin(struct netlist *netlist, int line, int pin, const char *from,
                      const char *to) {
    struct word found = word_at(netlist->lines.items[line], pin + 1);
    for (struct word word = word_after(found); pin == LAST_MENTION && word.length > 0;
         word = word_after(word)) {
        found = is_word(word, from) ? word : found;
    }
    if (!is_word(found, from)) {
        return false;
    }
    replace(netlist, line, found, to);
    return true;
}

void netlist_set(struct netlist *netlist, int line, int place, const char *keyword,
                 const char *value) {
    const char **text = &netlist->lines.items[line];
    const struct word word = word_at(*text, place + 1);
    double number = 0;
    if (place >= 0 && word.length > 0 && number_scan(word.text, &number)) {
        replace(netlist, line, word, value);
    } else {
        /* After '=', ngspice would read a waveform's brackets as a formula. */
        *text = arena_format(netlist->arena, "%s %s%s%s", *text, keyword,
                             value[0] == '(' ? "" : "=", value);
    }
}

const char *netlist_number(struct arena *arena, double value) {
    return arena_format(arena, "%s", number_print(value, (char[NUMBER_ROOM]){0}));
}
