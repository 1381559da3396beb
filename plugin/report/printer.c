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
