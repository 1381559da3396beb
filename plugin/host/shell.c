#include "host/shell.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/list.h"

struct ng_words *shell_words(struct arena *arena, const char *const *words, int count) {
    struct ng_words *list = NEW(arena, struct ng_words, count);
    for (int i = 0; list && i < count; i++) {
        list[i] =
            (struct ng_words){(char *)arena_format(arena, "%s", words[i]),
                              i + 1 < count ? &list[i + 1] : NULL, i > 0 ? &list[i - 1] : NULL};
    }
    return count > 0 ? list : NULL;
}

bool shell_call(struct host *host, const char *command, const char *const *words, int count) {
    const struct ng_command *entry = command_named(host->tables.built_in_commands, command);
    struct arena scratch = {0};
    struct ng_words *list = shell_words(&scratch, words, count);
    const bool ok = entry && !scratch.failed;
    if (ok) {
        entry->run(list);
    }
    arena_release(&scratch);
    return ok;
}

void shell_run(struct host *host, const char *format, ...) {
    struct arena scratch = {0};
    struct text_list words = {0};
    va_list arguments;
    va_start(arguments, format);
    char *line = (char *)arena_vformat(&scratch, format, arguments);
    va_end(arguments);
    for (char *rest = NULL, *word = line; (word = strtok_r(word, " ", &rest)); word = NULL) {
        APPEND(&scratch, words, word);
    }
    if (words.count > 0 && !scratch.failed) {
        shell_call(host, words.items[0], words.items + 1, words.count - 1);
    }
    arena_release(&scratch);
}

void host_set_vector(struct host *host, const char *name, double value) {
    if (isfinite(value)) {
        shell_run(host, "let %s = %.17g", name, value);
    }
}

/* Captures do not nest. */
static struct {
    FILE *stream;
    char *text;
    size_t size;
    FILE *saved[MAX_STREAMS];
} capture;

/* ngspice exits on some bad devices, and its reason must not vanish with the capture. */
__attribute__((destructor)) static void show_unfinished_capture(void) {
    if (capture.stream && fflush(capture.stream) == 0) {
        dprintf(STDERR_FILENO, "%s", capture.text);
    }
}

void capture_begin(struct host *host) {
    capture.stream = open_memstream(&capture.text, &capture.size);
    for (int i = 0; capture.stream && i < host->tables.stream_count; i++) {
        capture.saved[i] = *host->tables.streams[i];
        if (capture.saved[i]) {
            *host->tables.streams[i] = capture.stream;
        }
    }
}

const char *capture_end(struct host *host, struct arena *arena) {
    if (!capture.stream) {
        return "";
    }
    for (int i = 0; i < host->tables.stream_count; i++) {
        *host->tables.streams[i] = capture.saved[i];
    }
    (void)fclose(capture.stream);
    capture.stream = NULL;
    return capture.text && arena_defer(arena, free, capture.text) ? capture.text : "";
}

void host_print(struct host *host, const char *line) {
    struct arena scratch = {0};
    /* echo takes off one pair of quotes. */
    const char *quoted =
        arena_format(&scratch, "\"%s%s\"", host->is_ngtopo_program ? INDENT_MARK : "", line);
    shell_call(host, "echo", &quoted, 1);
    (void)fflush(stdout);
    arena_release(&scratch);
}

void host_print_error(struct host *host, const char *line) {
    host->tables.front_end->complain(0, "%s", line);
}

void host_set_variable(struct host *host, const char *name, const char *value) {
    /* A script must get its status even when memory is short, so nothing is allocated. */
    char texts[3][128] = {"", "="};
    (void)snprintf(texts[0], sizeof texts[0], "%s", name);
    (void)snprintf(texts[2], sizeof texts[2], "%s", value ? value : "");
    struct ng_words words[] = {{texts[0], value ? &words[1] : NULL, NULL},
                               {texts[1], &words[2], &words[0]},
                               {texts[2], NULL, &words[1]}};
    command_named(host->tables.built_in_commands, value ? "set" : "unset")->run(words);
}

bool host_load_plot(struct host *host, void (*write)(FILE *stream, const void *data),
                    const void *data, struct error *error) {
    const int descriptor = memfd_create("ngtopo", MFD_CLOEXEC);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!stream) {
        error_record(error, ERROR_FILE, "cannot hand the plot to ngspice: %s", strerror(errno));
        if (descriptor >= 0) {
            close(descriptor);
        }
        return false;
    }
    write(stream, data);
    struct arena scratch = {0};
    bool ok = fflush(stream) == 0 && !ferror(stream);
    const char *said = "out of memory";
    if (ok) {
        const char *path = arena_format(&scratch, "/proc/self/fd/%d", descriptor);
        capture_begin(host);
        ok = shell_call(host, "load", &path, 1);
        said = capture_end(host, &scratch);
    }
    ok = (ok && !strstr(said, "\nno data read")) ||
         FAIL(error, ERROR_HOST, "ngspice did not take the plot: %.300s", said);
    arena_release(&scratch);
    (void)fclose(stream);
    return ok;
}

atomic_bool *host_stop_flag(void) {
    static atomic_bool stop;
    return &stop;
}

void host_poll(struct host *host) {
    if (host->tables.front_end->wants_pause()) {
        atomic_store(host_stop_flag(), true);
    }
}
