#include "report/deck.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char mark[] = "* written by ngtopo, format 1, checksum ";

static uint64_t with_line(uint64_t sum, const char *line) {
    return sum * 31 + name_hash(line, strcspn(line, "\n"));
}

static const char *objection(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0 ||
        strncmp(path, "/dev/", strlen("/dev/")) == 0) {
        return NULL;
    }
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t room = 0;
    uint64_t sum = 0;
    uint64_t stated = 1;
    for (long number = 1; file && getline(&line, &room, file) > 0; number++) {
        if (number == 2 && strncmp(line, mark, strlen(mark)) == 0) {
            stated = strtoull(line + strlen(mark), NULL, 16);
        } else {
            sum = with_line(sum, line);
        }
    }
    free(line);
    if (file) {
        (void)fclose(file);
    }
    return sum == stated ? NULL
                         : "exists, and is not a deck as ngtopo wrote it. Choose another name, or "
                           "remove it first";
}

struct output_file *deck_file_open(struct arena *arena, const char *path, struct error *error) {
    return output_file_open_unless(arena, path, objection, error);
}

bool deck_file_commit(struct output_file *file, const struct netlist *netlist,
                      struct error *error) {
    uint64_t sum = with_line(0, netlist->title);
    for (int i = 0; i < netlist->lines.count; i++) {
        sum = netlist->lines.items[i] ? with_line(sum, netlist->lines.items[i]) : sum;
    }
    (void)fprintf(file->stream, "%s\n%s%016" PRIx64 "\n", netlist->title, mark,
                  with_line(sum, ".end"));
    for (int i = 0; i < netlist->lines.count; i++) {
        if (netlist->lines.items[i]) {
            (void)fprintf(file->stream, "%s\n", netlist->lines.items[i]);
        }
    }
    (void)fputs(".end\n", file->stream);
    return output_file_commit(file, error);
}
