#include "host/isolate.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LEAST_ADDRESS = 4096 };

/* The callback for a fatal error takes a status first, and the others a pointer. After that one
 * libngspice would jump back into its host. */
static int ignore_callback(uintptr_t first) {
    if (first < LEAST_ADDRESS || first == UINT32_MAX) {
        _exit(EXIT_FAILURE);
    }
    return 0;
}

static bool is_part_of_ngspice(const char *details) {
    return strstr(details, ".cm\n") || strstr(details, ".osdi\n") || strstr(details, "/libc.so") ||
           strstr(details, "/libm.so");
}

/* libngspice keeps its host's callbacks in variables that start as zero. */
static void mute_callbacks(void *context, struct segment range, const char *details) {
    const struct image *image = context;
    if (!range.is_code || is_part_of_ngspice(details)) {
        return;
    }
    for (size_t i = image->first_zeroed; i < image->variable_count; i++) {
        const uintptr_t target = (uintptr_t)image->variables[i];
        if (target - range.begin < range.end - range.begin &&
            !image_holds(image, image->variables[i], 1)) {
            image->variables[i] = (void *)ignore_callback;
        }
    }
}

/* It is registered last, so it runs before the exit handlers of the host. */
static void leave_at_once(void) {
    _exit(EXIT_FAILURE);
}

static void close_files(int kept) {
    const int nothing = open("/dev/null", O_RDWR);
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++) {
        dup2(nothing, descriptor);
    }
    dup2(kept, STDERR_FILENO + 1);
    closefrom(STDERR_FILENO + 2);
}

void isolate(struct host *host, pid_t parent, int kept) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent || atexit(leave_at_once) != 0) {
        _exit(EXIT_FAILURE);
    }
    for (int number = 1; number < SIGSYS; number++) {
        (void)signal(number, number == SIGINT || number == SIGPIPE ? SIG_IGN : SIG_DFL);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (host->image.is_library) {
        visit_mappings(mute_callbacks, &host->image);
    }
    close_files(kept);
    /* OpenMP's threads were not copied. */
    host_set_variable(host, "num_threads", "1");
}
