#include "host/tables.h"

#include <stdlib.h>
#include <string.h>

static bool is_simulator(const struct image *image, void **word, const void *context) {
    (void)context;
    const struct ng_simulator *simulator = (const struct ng_simulator *)word;
    return image_holds_text(image, *word, "ngspice") &&
           image_holds(image, simulator, sizeof *simulator) &&
           image_holds_text(image, simulator->description, "Circuit level simulation program") &&
           image_holds(image, simulator->release, sizeof "39");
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
    const struct offsets *offsets = context;
    const int count = offsets->set_attribute / (int)sizeof(void *) + 1;
    void **table = *word;
    if ((uintptr_t)table % sizeof *table != 0 || (uintptr_t)table < (uintptr_t)image->variables ||
        !image_holds(image, table, (size_t)count * sizeof *table)) {
        return false;
    }
    for (int i = 0; i < count; i++) {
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

static bool has_option(const struct ng_simulator *simulator, const char *keyword) {
    const struct ng_analysis *options = simulator->analyses[0];
    for (int i = 0; i < options->parameter_count; i++) {
        if (strcmp(options->parameters[i].keyword, keyword) == 0) {
            return true;
        }
    }
    return false;
}

static bool refuse(struct error *error, const char *what, const char *detail) {
    return FAIL(error, ERROR_HOST,
                "%s%.40s. This ngtopo knows ngspice %s. For another, build it again after "
                "'./configure --with-ngspice-source=DIR'",
                what, detail, known_releases);
}

/* The release is judged first: only then is it safe to follow the simulator's pointers. */
static bool identify(const struct ng_offer *offer, struct tables *tables, struct error *error) {
    const struct ng_simulator *simulator = tables->simulator;
    struct build build = {.release = (int)strtol(simulator->release, NULL, 10)};
    if (!is_known_release(build.release)) {
        return refuse(error, "this is ngspice ", simulator->release);
    }
    build.has_cider = has_device(simulator, "NUMD");
    build.has_osdi = command_named(tables->built_in_commands, "osdi") != NULL;
    build.has_klu = has_option(simulator, "klu");
    if (!offsets_of(build, 0, &tables->offsets)) {
        return refuse(error, "this ngspice was built with other options", "");
    }
    const char *untold = offer ? offsets_as_told(offer->offsets, &tables->offsets) : NULL;
    return !untold || refuse(error, "this ngspice does not say where it keeps ", untold);
}

bool tables_find(const struct image *image, const struct ng_offer *offer, struct tables *tables,
                 struct error *error) {
    *tables = (struct tables){
        .simulator = offer ? offer->simulator : (void *)image_search(image, is_simulator, NULL),
        .built_in_commands =
            offer ? *offer->commands : (void *)image_search(image, is_command_table, NULL)};
    if (!tables->simulator || !tables->built_in_commands) {
        return refuse(error, "the host is not an ngspice that can be recognised", "");
    }
    if (!identify(offer, tables, error)) {
        return false;
    }
    void **front_end = offer ? (void **)&offer->front_end
                             : image_search(image, points_at_front_end, &tables->offsets);
    if (!front_end) {
        return refuse(error, "this ngspice was built with other options", "");
    }
    tables->front_end = *front_end;
    tables->commands =
        offer ? offer->commands : (void *)image_search(image, points_at, tables->built_in_commands);
    if (!tables->commands) {
        return FAIL(error, ERROR_HOST,
                    "ngspice's commands cannot be extended; another copy of ngtopo may be loaded, "
                    "and then stays in charge");
    }
    find_streams(image, tables);
    return true;
}
