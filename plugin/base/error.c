#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_record(struct error *error, enum error_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

int error_status(enum error_code code) {
    static const int statuses[] = {
#define X(code, status) status,
        ERROR_LIST(X)
#undef X
    };
    return statuses[code];
}
