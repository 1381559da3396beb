#include "report/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"

/* The one entry of `folder` (empty, or ending in a slash) that equals `name` but for case. */
static const char *entry_in_any_case(struct arena *arena, const char *folder, const char *name) {
    DIR *listing = opendir(*folder ? folder : ".");
    const char *found = name;
    int matches = 0;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (strcasecmp(entry->d_name, name) == 0) {
            found = arena_format(arena, "%s", entry->d_name);
            matches++;
        }
    }
    if (listing) {
        closedir(listing);
    }
    return matches == 1 ? found : name;
}

static const char *restore_folder_case(struct arena *arena, const char *path) {
    const char *folder = "";
    for (const char *slash; (slash = strchr(path, '/')); path = slash + 1) {
        const char *name = arena_format(arena, "%.*s", (int)(slash - path), path);
        if (*name && access(arena_format(arena, "%s%s", folder, name), F_OK) != 0) {
            name = entry_in_any_case(arena, folder, name);
        }
        folder = arena_format(arena, "%s%s/", folder, name);
    }
    return arena_format(arena, "%s%s", folder, path);
}

static const char *netlist_objection(const char *path) {
    static const char *const endings[] = {".cir", ".ckt", ".inc", ".lib",   ".mod",
                                          ".net", ".sp",  ".spi", ".spice", ".sub"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < sizeof endings / sizeof *endings; i++) {
        if (strcasecmp(ending, endings[i]) == 0) {
            return access(path, F_OK) == 0
                       ? "looks like a netlist, and is not overwritten with a report"
                       : NULL;
        }
    }
    return NULL;
}

static void discard(void *object) {
    struct output_file *file = object;
    if (file->stream) {
        (void)fclose(file->stream);
    }
    if (file->draft_exists) {
        unlink(file->draft);
    }
}

/* The descriptor that a path such as /dev/stdout stands for, or -1. Opened anew, a regular file
 * behind it would have a position of its own, and the process's other output would overwrite ours.
 */
static int descriptor_named(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (int i = 0; i < 2; i++) {
        long number = 0;
        if (strncmp(path, folders[i], strlen(folders[i])) == 0 &&
            number_parse_count(path + strlen(folders[i]), 0, INT_MAX, &number)) {
            return (int)number;
        }
    }
    return strcmp(path, "/dev/stdout") == 0   ? STDOUT_FILENO
           : strcmp(path, "/dev/stderr") == 0 ? STDERR_FILENO
                                              : -1;
}

/* The draft has no name if the file system allows, so that not even a killed process leaves it. */
static int open_draft(struct arena *arena, struct output_file *file) {
    const char *slash = strrchr(file->path, '/');
    const char *folder =
        slash ? arena_format(arena, "%.*s/", (int)(slash - file->path), file->path) : "./";
    file->draft = arena_format(arena, "%s.ngtopo-%ld-%p", folder, (long)getpid(), (void *)file);
    int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        descriptor = open(file->draft, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
        file->draft_exists = descriptor >= 0;
    }
    return descriptor;
}

static int open_target(struct arena *arena, struct output_file *file) {
    if (descriptor_named(file->path) >= 0) {
        return fcntl(descriptor_named(file->path), F_DUPFD_CLOEXEC, 0);
    }
    struct stat status;
    if (stat(file->path, &status) != 0) {
        return errno == ENOENT ? open_draft(arena, file) : -1;
    }
    if (!S_ISREG(status.st_mode)) {
        return open(file->path, O_WRONLY | O_CLOEXEC);
    }
    char *target = realpath(file->path, NULL);
    if (!target || !arena_defer(arena, free, target) || access(target, W_OK) != 0) {
        return -1;
    }
    struct stat link;
    if (lstat(file->path, &link) == 0 && S_ISLNK(link.st_mode)) {
        file->path = target;
    }
    const int descriptor = open_draft(arena, file);
    if (descriptor >= 0) {
        fchmod(descriptor, status.st_mode & 0777);
    }
    return descriptor;
}

static bool cannot_write(const struct output_file *file, struct error *error) {
    return FAIL(error, ERROR_FILE, "cannot write %s: %s", file->path, strerror(errno));
}

struct output_file *output_file_open(struct arena *arena, const char *path, struct error *error) {
    return output_file_open_unless(arena, path, netlist_objection, error);
}

struct output_file *output_file_open_unless(struct arena *arena, const char *path,
                                            const char *(*objection)(const char *path),
                                            struct error *error) {
    struct output_file *file = NEW(arena, struct output_file, 1);
    if (!file) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    const char *home = getenv("HOME");
    file->path = restore_folder_case(arena, home && strncmp(path, "~/", 2) == 0
                                                ? arena_format(arena, "%s%s", home, path + 1)
                                                : path);
    const char *refusal = objection(file->path);
    if (refusal) {
        error_record(error, ERROR_USAGE, "%s %s", file->path, refusal);
        return NULL;
    }
    const int descriptor = open_target(arena, file);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file->stream) {
        cannot_write(file, error);
        if (descriptor >= 0) {
            close(descriptor);
        }
        discard(file);
        return NULL;
    }
    /* Last, so that it runs before the names are freed. */
    return (arena_defer(arena, discard, file) && !arena->failed) || FAIL_MEMORY(error) ? file
                                                                                       : NULL;
}

bool output_file_check(const struct output_file *file, struct error *error) {
    return !ferror(file->stream) || cannot_write(file, error);
}

bool output_file_commit(struct output_file *file, struct error *error) {
    if (memory_has_run_out()) {
        return FAIL_MEMORY(error);
    }
    if (fflush(file->stream) != 0 || ferror(file->stream)) {
        return cannot_write(file, error);
    }
    if (file->draft && !file->draft_exists) {
        char open_file[32];
        (void)snprintf(open_file, sizeof open_file, "/proc/self/fd/%d", fileno(file->stream));
        if (linkat(AT_FDCWD, open_file, AT_FDCWD, file->draft, AT_SYMLINK_FOLLOW) != 0) {
            return cannot_write(file, error);
        }
        file->draft_exists = true;
    }
    const bool closed = fclose(file->stream) == 0;
    file->stream = NULL;
    if (!closed || (file->draft && rename(file->draft, file->path) != 0)) {
        return cannot_write(file, error);
    }
    file->draft_exists = false;
    return true;
}

const char *path_in_any_case(struct arena *arena, const char *path) {
    const char *inside = restore_folder_case(arena, arena_format(arena, "%s/x", path));
    const char *found = arena_format(arena, "%.*s", (int)strlen(inside) - 2, inside);
    return access(path, F_OK) != 0 && access(found, F_OK) == 0 ? found : path;
}
