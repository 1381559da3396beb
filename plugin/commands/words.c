#include "commands/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *unquoted(struct arena *arena, const char *word) {
    char *copy = (char *)arena_format(arena, "%s", word);
    for (char *quote = copy; (quote = strchr(quote, '"'));) {
        memmove(quote, quote + 1, strlen(quote));
    }
    return copy;
}

static bool is_unfinished(const char *word, const char *next) {
    const char *equals = strchr(word, '=');
    if (equals) {
        return equals[1] == '\0' && !strchr(next, '=');
    }
    const char *bracket = strrchr(word, '(');
    return next[0] == '=' || (bracket && !strchr(bracket, ')') && !strpbrk(next, "(="));
}

static bool ends_in_an_output(const char *word) {
    const char *bracket = strrchr(word, '(');
    const char *name = bracket;
    while (name && name > word && isalpha((unsigned char)name[-1])) {
        name--;
    }
    return name && name < bracket && bracket - name <= 4 && strchr("vizVIZ", *name);
}

int words_mend(struct arena *arena, const char **words, int count) {
    int mended = 0;
    for (int i = 0; i < count; i++) {
        const char *word = unquoted(arena, words[i]);
        if (mended > 0 && is_unfinished(words[mended - 1], word)) {
            const char *start = words[mended - 1];
            /* v(a b) means v(a,b) to ngspice. */
            const bool two_names = !strchr(start, '=') && ends_in_an_output(start) &&
                                   !strchr("(,", start[strlen(start) - (*start != 0)]) &&
                                   !strchr("),=", word[0]);
            words[mended - 1] = arena_format(arena, "%s%s%s", start, two_names ? "," : "", word);
        } else {
            words[mended++] = word;
        }
    }
    return mended;
}

const char *option_value(const char *word, const char *key) {
    const size_t length = strlen(key);
    return strncasecmp(word, key, length) == 0 && word[length] == '=' ? word + length + 1 : NULL;
}
