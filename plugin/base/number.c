#include "base/number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Small scales divide, because 1e-9 is no double and 1e9 is. Longer names come first. */
static const struct {
    const char *name;
    double times, over;
} scales[] = {
    {"meg", 1e6, 1}, {"mil", 254, 1e7}, {"t", 1e12, 1}, {"g", 1e9, 1},
    {"k", 1e3, 1},   {"m", 1, 1e3},     {"u", 1, 1e6},  {"\xc2\xb5", 1, 1e6},
    {"n", 1, 1e9},   {"p", 1, 1e12},    {"f", 1, 1e15},
};

const char *number_scan(const char *text, double *value) {
    char *end = NULL;
    *value = strtod(text, &end);
    /* strtod also takes blanks, hexadecimal, inf and nan. */
    if (end == text || (size_t)(end - text) > strspn(text, "0123456789+-.eE")) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof scales / sizeof *scales; i++) {
        if (strncasecmp(end, scales[i].name, strlen(scales[i].name)) == 0) {
            *value = *value * scales[i].times / scales[i].over;
            end += strlen(scales[i].name);
            break;
        }
    }
    return isfinite(*value) ? end : NULL;
}

bool number_parse(const char *text, const char *unit, double *value) {
    const char *rest = number_scan(text, value);
    return rest && (*rest == '\0' || strcasecmp(rest, unit) == 0);
}

bool number_parse_count(const char *text, long least, long most, long *count) {
    double value = 0;
    if (!number_parse(text, "", &value) || fabs(value - round(value)) > 1e-6 ||
        round(value) < (double)least || round(value) > (double)most) {
        return false;
    }
    *count = lround(value);
    return true;
}

bool number_parse_any(const char *text, double *value) {
    const char *rest = number_scan(text, value);
    while (rest && isalpha((unsigned char)*rest)) {
        rest++;
    }
    return rest && *rest == '\0';
}

bool number_parse_share(const char *text, double *share) {
    const char *rest = number_scan(text, share);
    if (rest && *rest == '%') {
        *share /= 100;
        rest++;
    }
    return rest && *rest == '\0' && *share > 0 && *share <= 1;
}

const char *number_print(double value, char text[NUMBER_ROOM]) {
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(text, NUMBER_ROOM, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    return text;
}
