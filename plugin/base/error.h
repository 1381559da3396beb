/* Errors: a code that says what kind, and a message that names the cause. */
#ifndef NGTOPO_BASE_ERROR_H
#define NGTOPO_BASE_ERROR_H

#include <stdbool.h>

/* Code, then the value of $topo_status and of the program's exit status. */
#define ERROR_LIST(X)                                                                              \
    X(ERROR_NONE, 0)                                                                               \
    X(ERROR_CIRCUIT, 1)                                                                            \
    X(ERROR_MISMATCH, 1)                                                                           \
    X(ERROR_USAGE, 2)                                                                              \
    X(ERROR_UNSUPPORTED, 2)                                                                        \
    X(ERROR_FILE, 2)                                                                               \
    X(ERROR_HOST, 2)                                                                               \
    X(ERROR_MEMORY, 2)                                                                             \
    X(ERROR_INTERRUPTED, 130)

enum error_code {
#define X(code, status) code,
    ERROR_LIST(X)
#undef X
};

struct error {
    enum error_code code;
    char message[1024];
};

void error_record(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Records an error and gives false, for `return FAIL(...)`. */
#define FAIL(error, ...) (error_record(error, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, ERROR_MEMORY, "out of memory")

int error_status(enum error_code code);

#endif
