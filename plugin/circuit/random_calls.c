#include "circuit/random_calls.h"

#include <ctype.h>
#include <string.h>

#include "base/list.h"

static const struct {
    const char *name;
    int arguments;
} functions[] = {{"agauss", 3}, {"gauss", 3}, {"aunif", 2}, {"unif", 2}, {"limit", 2}};

/* How many arguments the random function before this bracket takes; 0 for any other. */
static int arguments_wanted(const char *line, const char *bracket) {
    const char *end = bracket;
    while (end > line && end[-1] == ' ') {
        end--;
    }
    const char *name = end;
    while (name > line && (isalnum((unsigned char)name[-1]) || name[-1] == '_')) {
        name--;
    }
    for (int i = 0; i < COUNT_OF(functions); i++) {
        if (strlen(functions[i].name) == (size_t)(end - name) &&
            memcmp(functions[i].name, name, (size_t)(end - name)) == 0) {
            return functions[i].arguments;
        }
    }
    return 0;
}

/* Counts the arguments, and gives where the first two end. */
static int split_arguments(const char *bracket, const char *ends[2]) {
    int count = 0;
    int depth = 0;
    for (const char *c = bracket; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth == 0 || (depth == 1 && *c == ',')) {
            if (count < 2) {
                ends[count] = c;
            }
            count++;
        }
        if (depth == 0) {
            return count;
        }
    }
    return 0;
}

const char *without_spreads(struct arena *arena, const char *line) {
    /* A .func may define one of these names, and its own parameters must stay. */
    const char *start = strncmp(line, ".func", strlen(".func")) == 0 ? strchr(line, ')') : line;
    for (const char *bracket = start; bracket && (bracket = strchr(bracket, '(')); bracket++) {
        const char *ends[2] = {NULL, NULL};
        const int wanted = arguments_wanted(line, bracket);
        if (wanted > 0 && split_arguments(bracket, ends) == wanted) {
            const char *calm =
                arena_format(arena, "%.*s,0%s", (int)(ends[0] - line), line, ends[1]);
            if (arena->failed) {
                return line;
            }
            bracket = calm + (bracket - line);
            line = calm;
        }
    }
    return line;
}
