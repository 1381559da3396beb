#include "host/tables.h"

#include <string.h>

static bool is_simulator(const struct image *image, void **word, const void *context) {
    (void)context;
    const struct ng_simulator *simulator = (const struct ng_simulator *)word;
    return image_holds_text(image, *word, "ngspice") &&
           image_holds(image, simulator, sizeof *simulator) &&
           image_holds_text(image, simulator->description, "Circuit level simulation program") &&
           image_holds(image, simulator->release, sizeof NG_RELEASE);
}

/* The program has a second table, for nutmeg, in which `op` has no function. */
static bool is_command_table(const struct image *image, void **word, const void *context) {
    (void)context;
    const struct ng_command *command = (const struct ng_command *)word;
    if (!image_holds_text(image, *word, "let")) {
        return false;
    }
    for (; image_holds(image, command, sizeof *command) && image_holds(image, command->name, 1);
         command++) {
        if (image_holds_text(image, command->name, "op")) {
            return image_holds_code(image, (const void *)command->run);
        }
    }
    return false;
}

static bool points_at(const struct image *image, void **word, const void *target) {
    (void)image;
    return *word == target;
}

/* No other variable of ngspice points at so long a run of functions. */
static bool points_at_front_end(const struct image *image, void **word, const void *context) {
    (void)context;
    void **table = *word;
    if ((uintptr_t)table % sizeof *table != 0 || (uintptr_t)table < (uintptr_t)image->variables ||
        !image_holds(image, table, sizeof(struct ng_front_end))) {
        return false;
    }
    for (int i = 0; i < NG_FRONT_END_FUNCTIONS; i++) {
        if (!image_holds_code(image, table[i])) {
            return false;
        }
    }
    return true;
}

const struct ng_command *command_named(const struct ng_command *table, const char *name) {
    for (; table->name; table++) {
        if (table->run && strcmp(table->name, name) == 0) {
            return table;
        }
    }
    return NULL;
}

static bool has_device(const struct ng_simulator *simulator, const char *name) {
    for (int type = 0; type < simulator->device_count; type++) {
        if (simulator->devices[type] && strcmp(simulator->devices[type]->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void find_streams(const struct image *image, struct tables *tables) {
    for (size_t i = 0; i < image->variable_count && tables->stream_count < MAX_STREAMS; i++) {
        if (image->variables[i] == stdout || image->variables[i] == stderr) {
            tables->streams[tables->stream_count++] = (FILE **)&image->variables[i];
        }
    }
}

bool tables_find(const struct image *image, struct tables *tables, struct error *error) {
    static const char advice[] = "ngtopo needs ngspice " NG_RELEASE " as Debian 12 builds it";
    *tables = (struct tables){.simulator =
                                  (struct ng_simulator *)image_search(image, is_simulator, NULL)};
    if (!tables->simulator) {
        return FAIL(error, ERROR_HOST, "the host is not an ngspice that can be recognised; %s",
                    advice);
    }
    if (!image_holds_text(image, tables->simulator->release, NG_RELEASE)) {
        return FAIL(error, ERROR_HOST, "this is ngspice %.3s; %s", tables->simulator->release,
                    advice);
    }
    tables->built_in_commands = (struct ng_command *)image_search(image, is_command_table, NULL);
    void **front_end = image_search(image, points_at_front_end, NULL);
    if (!tables->built_in_commands || !front_end ||
        command_named(tables->built_in_commands, "osdi") ||
        !has_device(tables->simulator, "NUMD")) {
        return FAIL(error, ERROR_HOST, "this ngspice was built with other options; %s", advice);
    }
    tables->front_end = *front_end;
    tables->commands =
        (struct ng_command **)image_search(image, points_at, tables->built_in_commands);
    if (!tables->commands) {
        return FAIL(error, ERROR_HOST,
                    "ngspice's commands cannot be extended; another copy of ngtopo may be loaded, "
                    "and then stays in charge");
    }
    find_streams(image, tables);
    return true;
}
