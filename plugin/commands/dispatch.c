#include "commands/dispatch.h"

#include <strings.h>

#include "commands/command.h"
#include "commands/words.h"

const struct verb *const verbs[] = {&check_verb,   &regularize_verb, &basis_verb, &op_verb,
                                    &ac_verb,      &mc_verb,         &tol_verb,   &spec_verb,
                                    &corners_verb, &sample_verb,     &merge_verb, &tf_verb,
                                    &reduce_verb,  &help_verb,       NULL};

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

static void list_files(const struct command *command) {
    for (int i = 0; i < command->file_count; i++) {
        const struct output_file *file = command->files[i].file;
        if (!file->stream && file->draft && !file->draft_exists) {
            say(&command->printer, "  wrote:  %s", file->path);
        }
    }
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
    struct command command = {.verb = verb,
                              .host = host,
                              .session = session,
                              .arena = arena,
                              .printer = {print_line, host},
                              .error = &error};
    if (count > 0) {
        command.words = words + 1;
        command.word_count = count - 1;
    }
    bool ok = verb && take_file_option(&command, "xml", output_file_open, &command.xml_file) &&
              verb->run(&command);
    ok = memory_has_run_out() ? FAIL_MEMORY(&error) : ok;
    list_files(&command);
    char text[sizeof error.message + 64];
    if (!ok) {
        (void)snprintf(text, sizeof text, "%s: topo%s%s: %s",
                       error.code == ERROR_INTERRUPTED ? "Warning" : "Error", verb ? " " : "",
                       verb ? verb->name : "", error.message);
        host_print_error(host, text);
    }
    (void)snprintf(text, sizeof text, "%d", ok ? command.status : error_status(error.code));
    host_set_variable(host, "topo_status", text);
}
