#include "commands/command.h"

#include <string.h>

#include "commands/words.h"

void set_number(const struct command *command, const char *variable, double value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    host_set_variable(command->host, variable, text);
}

bool take_file_option(struct command *command, const char *key, file_opener *open,
                      struct output_file **file) {
    const char *path = NULL;
    int kept = 0;
    for (int i = 0; i < command->word_count; i++) {
        if (option_value(command->words[i], key)) {
            path = option_value(command->words[i], key);
        } else {
            command->words[kept++] = command->words[i];
        }
    }
    command->word_count = kept;
    *file = NULL;
    if (!path || !*path) {
        return !path || FAIL(command->error, ERROR_USAGE, "%s= needs a file name", key);
    }
    *file = open(command->arena, path, command->error);
    for (int i = 0; *file && (*file)->draft && i < command->file_count; i++) {
        if (strcmp((*file)->path, command->files[i].file->path) == 0) {
            return FAIL(command->error, ERROR_USAGE, "%s= and %s= both name %s", key,
                        command->files[i].key, (*file)->path);
        }
    }
    if (*file && command->file_count < MOST_FILES) {
        command->files[command->file_count++] = (struct named_file){key, *file};
    }
    return *file != NULL;
}

struct xml *begin_report(const struct command *command, int status) {
    return xml_begin(command->arena, command->xml_file, command->verb->name, status,
                     command->error);
}

bool refuse_word(const struct command *command, const char *word) {
    return FAIL(command->error, ERROR_USAGE, "'%s' is not one of its arguments; see 'topo help %s'",
                word, command->verb->name);
}
