/* Preloaded into ngspice, to watch the plugin's memory and to refuse it some. With
 * NGTOPO_FAIL_STEP=k, command n has allocation number n * k fail. It relies on each command's
 * call of newlocale() and freelocale(). */
#include <dlfcn.h>
#include <locale.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): glibc's own */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_long countdown;
static long commands;

static bool is_ours(const void *caller) {
    Dl_info place;
    return dladdr(caller, &place) &&
           (strstr(place.dli_fname, "ngtopo") || strstr(place.dli_fname, "libsuitesparse"));
}

static bool is_refused(const void *caller) {
    return atomic_load(&countdown) > 0 && is_ours(caller) && atomic_fetch_sub(&countdown, 1) == 1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
void *malloc(size_t size) {
    return is_refused(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return is_refused(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

int vasprintf(char **text, const char *format, va_list arguments) {
    int (*real)(char **, const char *, va_list) = dlsym(RTLD_NEXT, "vasprintf");
    return is_refused(__builtin_return_address(0)) ? -1 : real(text, format, arguments);
}

locale_t newlocale(int categories, const char *name, locale_t base) {
    locale_t (*real)(int, const char *, locale_t) = dlsym(RTLD_NEXT, "newlocale");
    const char *step = getenv("NGTOPO_FAIL_STEP");
    if (step && is_ours(__builtin_return_address(0))) {
        atomic_store(&countdown, commands++ * strtol(step, NULL, 10));
    }
    return real(categories, name, base);
}

void freelocale(locale_t locale) {
    void (*real)(locale_t) = dlsym(RTLD_NEXT, "freelocale");
    if (is_ours(__builtin_return_address(0))) {
        const struct mallinfo2 heap = mallinfo2();
        const int next_descriptor = dup(STDOUT_FILENO);
        close(next_descriptor);
        dprintf(STDERR_FILENO, "\nheap %zu\ndescriptor %d\nspared %ld\n",
                heap.uordblks + heap.hblkhd, next_descriptor, atomic_exchange(&countdown, 0));
    }
    real(locale);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
