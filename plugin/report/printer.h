/* Where lines of text for a person go. */
#ifndef NGTOPO_REPORT_PRINTER_H
#define NGTOPO_REPORT_PRINTER_H

struct printer {
    void (*line)(void *context, const char *line);
    void *context;
};

/* The text may hold several lines, and does not end in a newline. */
/* PySpice raises an exception at any line with "error" in it: keep that word for failures. */
void say(const struct printer *printer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* `label`, then the text in lines that fit a terminal. Empty text prints nothing. */
void say_wrapped(const struct printer *printer, const char *label, const char *text);

static inline const char *plural(long count) {
    return count == 1 ? "" : "s";
}

#endif
