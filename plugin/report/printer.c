#include "report/printer.h"

#include <string.h>

#include "base/arena.h"

void say(const struct printer *printer, const char *format, ...) {
    struct arena scratch = {0};
    va_list arguments;
    va_start(arguments, format);
    char *text = (char *)arena_vformat(&scratch, format, arguments);
    va_end(arguments);
    while (text) {
        printer->line(printer->context, strsep(&text, "\n"));
    }
    arena_release(&scratch);
}

void say_wrapped(const struct printer *printer, const char *label, const char *text) {
    enum { WIDTH = 100 };
    const size_t indent = strlen(label);
    for (; *text; label = "") {
        size_t length = strcspn(text, " ");
        while (text[length] && length + 1 + strcspn(text + length + 1, " ") + indent <= WIDTH) {
            length += 1 + strcspn(text + length + 1, " ");
        }
        say(printer, "%-*s%.*s", (int)indent, label, (int)length, text);
        text += length + (text[length] == ' ');
    }
}
