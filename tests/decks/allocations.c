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
void *__libc_realloc(void *block, size_t size);
void __libc_free(void *block);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_long countdown;
static atomic_bool is_watching;
static long commands;

enum { MOST_BLOCKS = 4096 };
static void *_Atomic blocks[MOST_BLOCKS]; /* that the plugin holds */
static atomic_int block_count, places_used;

static bool is_ours(const void *caller) {
    Dl_info place;
    return dladdr(caller, &place) &&
           (strstr(place.dli_fname, "ngtopo") || strstr(place.dli_fname, "libsuitesparse"));
}

static void *noted(void *block, const void *caller) {
    if (!block || !atomic_load(&is_watching) || !is_ours(caller)) {
        return block;
    }
    atomic_fetch_add(&block_count, 1);
    for (int i = 0; i < MOST_BLOCKS; i++) {
        if (atomic_compare_exchange_strong(&blocks[i], &(void *){NULL}, block)) {
            atomic_fetch_add(&places_used, i >= atomic_load(&places_used));
            break;
        }
    }
    return block;
}

static bool is_refused(const void *caller) {
    return atomic_load(&countdown) > 0 && is_ours(caller) && atomic_fetch_sub(&countdown, 1) == 1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved */
void *malloc(size_t size) {
    return is_refused(__builtin_return_address(0))
               ? NULL
               : noted(__libc_malloc(size), __builtin_return_address(0));
}

void *calloc(size_t count, size_t size) {
    return is_refused(__builtin_return_address(0))
               ? NULL
               : noted(__libc_calloc(count, size), __builtin_return_address(0));
}

static void forget(const void *block) {
    for (int i = 0; block && i < atomic_load(&places_used); i++) {
        if (atomic_load(&blocks[i]) == block) {
            atomic_store(&blocks[i], NULL);
            atomic_fetch_sub(&block_count, 1);
        }
    }
}

void free(void *block) {
    forget(block);
    __libc_free(block);
}

void *realloc(void *block, size_t size) {
    forget(block);
    return noted(__libc_realloc(block, size), __builtin_return_address(0));
}

int vasprintf(char **text, const char *format, va_list arguments) {
    int (*real)(char **, const char *, va_list) = dlsym(RTLD_NEXT, "vasprintf");
    return is_refused(__builtin_return_address(0)) ? -1 : real(text, format, arguments);
}

locale_t newlocale(int categories, const char *name, locale_t base) {
    locale_t (*real)(int, const char *, locale_t) = dlsym(RTLD_NEXT, "newlocale");
    const char *step = getenv("NGTOPO_FAIL_STEP");
    atomic_store(&is_watching, !step);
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
        dprintf(STDERR_FILENO, "\nblocks %d\nheap %zu\ndescriptor %d\nspared %ld\n",
                atomic_load(&block_count), heap.uordblks + heap.hblkhd, next_descriptor,
                atomic_exchange(&countdown, 0));
    }
    real(locale);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
