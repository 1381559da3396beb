#include "commands/command.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "commands/words.h"

void set_number(const struct command *command, const char *variable, double value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    host_set_variable(command->host, variable, text);
}

void forget_variables(const struct command *command, const char *const *names) {
    for (; *names; names++) {
        host_set_variable(command->host, *names, NULL);
    }
}

static const char *take_word(struct command *command, const char *key, bool is_flag) {
    const char *found = NULL;
    int kept = 0;
    for (int i = 0; i < command->word_count; i++) {
        const char *word = command->words[i];
        const char *value = !is_flag                ? option_value(word, key)
                            : strcasecmp(word, key) ? NULL
                                                    : word;
        found = value ? value : found;
        command->words[kept] = word;
        kept += !value;
    }
    command->word_count = kept;
    return found;
}

const char *take_option(struct command *command, const char *key) {
    return take_word(command, key, false);
}

const char *take_list(struct command *command, const char *key) {
    int kept = 0;
    for (int i = 0; i < command->word_count; i++) {
        const char *word = command->words[i];
        if (kept > 0 && option_value(command->words[kept - 1], key) && !strpbrk(word, "=(")) {
            word = arena_format(command->arena, "%s,%s", command->words[--kept], word);
        }
        command->words[kept++] = word;
    }
    command->word_count = kept;
    return take_option(command, key);
}

bool take_flag(struct command *command, const char *flag) {
    return take_word(command, flag, true) != NULL;
}

bool take_choice(struct command *command, const char *key, const char *const *names, int count,
                 int *choice) {
    const char *value = take_option(command, key);
    const char *list = "";
    for (int i = 0; value && i < count; i++) {
        if (strcasecmp(value, names[i]) == 0) {
            *choice = i;
            return true;
        }
        list = arena_format(command->arena, "%s%s%s", list,
                            i == 0          ? ""
                            : i + 1 < count ? ", "
                                            : " or ",
                            names[i]);
    }
    return !value ||
           FAIL(command->error, ERROR_USAGE, "%s=%s is not available: use %s", key, value, list);
}

bool take_count(struct command *command, const char *key, long least, long most, long *count) {
    const char *value = take_option(command, key);
    return !value || number_parse_count(value, least, most, count) ||
           FAIL(command->error, ERROR_USAGE, "%s=%s: give a whole number from %ld to %ld", key,
                value, least, most);
}

bool take_share(struct command *command, const char *key, double *share) {
    const char *value = take_option(command, key);
    return !value || number_parse_share(value, share) ||
           FAIL(command->error, ERROR_USAGE, "%s=%s: give a share such as 95%%", key, value);
}

bool take_number(struct command *command, const char *key, double *value) {
    const char *text = take_option(command, key);
    return !text || number_parse_any(text, value) ||
           FAIL(command->error, ERROR_USAGE, "%s=%s: '%s' is not a number such as 4.7k", key, text,
                text);
}

struct output_file *open_for(struct command *command, const char *key, const char *path,
                             file_opener *open) {
    struct output_file *file = open(command->arena, path, command->error);
    for (int i = 0; file && file->draft && i < command->file_count; i++) {
        if (strcmp(file->path, command->files[i].file->path) == 0) {
            error_record(command->error, ERROR_USAGE, "%s= and %s= both name %s", key,
                         command->files[i].key, file->path);
            return NULL;
        }
    }
    if (file && command->file_count < MOST_FILES) {
        command->files[command->file_count++] = (struct named_file){key, file};
    }
    return file;
}

bool take_file_option(struct command *command, const char *key, file_opener *open,
                      struct output_file **file) {
    const char *path = take_option(command, key);
    *file = NULL;
    if (!path || !*path) {
        return !path || FAIL(command->error, ERROR_USAGE, "%s= needs a file name", key);
    }
    *file = open_for(command, key, path, open);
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

void note_held_sample(const struct command *command, const struct live *live) {
    if (session_has_sample_in(command->session, live)) {
        say(&command->printer,
            "  note:   the circuit holds run %ld of topo sample, and a new one keeps those values "
            "for good",
            command->session->sample);
    }
}
