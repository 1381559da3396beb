#include "commands/dispatch.h"

#include <strings.h>

#include "commands/command.h"
#include "commands/words.h"

const struct verb *const verbs[] = {&mc_verb, &tol_verb, &help_verb, NULL};

const struct verb *verb_named(const char *name, struct error *error) {
    for (const struct verb *const *verb = verbs; *verb; verb++) {
        if (strcasecmp(name, (*verb)->name) == 0) {
            return *verb;
        }
    }
    error_record(error, ERROR_USAGE, "there is no verb '%s'; 'topo help' lists them", name);
    return NULL;
}

static void print_line(void *host, const char *line) {
    host_print(host, line);
}

/* Every verb takes xml=. The file is opened first, so that a bad path wastes no long run. */
static bool take_xml_option(struct command *command) {
    const char *path = NULL;
    int kept = 0;
    for (int i = 0; i < command->word_count; i++) {
        if (option_value(command->words[i], "xml")) {
            path = option_value(command->words[i], "xml");
        } else {
            command->words[kept++] = command->words[i];
        }
    }
    command->word_count = kept;
    if (path && !*path) {
        return FAIL(command->error, ERROR_USAGE, "xml= needs a file name");
    }
    command->xml_file = path ? output_file_open(command->arena, path, command->error) : NULL;
    return !path || command->xml_file;
}

void dispatch(struct host *host, struct session *session, struct arena *arena, const char **words,
              int count) {
    struct error error = {0};
    const struct verb *verb = NULL;
    count = words ? words_mend(arena, words, count) : 0;
    if (arena->failed) {
        (void)FAIL_MEMORY(&error);
    } else {
        verb = count > 0 ? verb_named(words[0], &error) : &help_verb;
    }
    struct command command = {.host = host,
                              .session = session,
                              .arena = arena,
                              .printer = {print_line, host},
                              .error = &error};
    if (count > 0) {
        command.words = words + 1;
        command.word_count = count - 1;
    }
    const bool ok = verb && take_xml_option(&command) && verb->run(&command);
    char text[sizeof error.message + 64];
    if (!ok) {
        (void)snprintf(text, sizeof text, "%s: topo%s%s: %s",
                       error.code == ERROR_INTERRUPTED ? "Warning" : "Error", verb ? " " : "",
                       verb ? verb->name : "", error.message);
        host_print_error(host, text);
    }
    (void)snprintf(text, sizeof text, "%d", ok ? 0 : error_status(error.code));
    host_set_variable(host, "topo_status", text);
}
