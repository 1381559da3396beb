/* What a verb is given, and the verbs. */
#ifndef NGTOPO_COMMANDS_COMMAND_H
#define NGTOPO_COMMANDS_COMMAND_H

#include "commands/session.h"
#include "host/host.h"
#include "report/printer.h"
#include "report/xml.h"

enum { MOST_FILES = 8 };

struct named_file {
    const char *key;
    const struct output_file *file;
};

struct command {
    const struct verb *verb;
    struct host *host;
    struct session *session;
    struct arena *arena; /* released when the command ends */
    struct printer printer;
    struct error *error;
    int word_count; /* after the verb, and without xml= */
    const char **words;
    struct output_file *xml_file; /* NULL unless asked for */
    int status;                   /* a verb that ran to its end may still set one */
    int file_count;
    struct named_file files[MOST_FILES];
};

struct verb {
    const char *name;
    bool (*run)(struct command *command);
    const char *summary;
    const char *help;
};

extern const struct verb check_verb, regularize_verb, basis_verb, op_verb, ac_verb, mc_verb,
    tol_verb, spec_verb, corners_verb, sample_verb, merge_verb, tf_verb, reduce_verb, help_verb;

/* Ends with NULL. */
extern const struct verb *const verbs[];

/* NULL, with an error, if there is none of that name. */
const struct verb *verb_named(const char *name, struct error *error);

void set_number(const struct command *command, const char *variable, double value);

/* Removes variables, so that a script cannot take the last command's values for this one's. The
 * list ends with NULL. */
void forget_variables(const struct command *command, const char *const *names);

/* Takes KEY=VALUE out of the words and gives the last such value, or NULL. */
const char *take_option(struct command *command, const char *key);

/* The same for KEY=A,B,C. ngspice makes words of the items, so the plain words that follow are
 * taken too. Take flags first. */
const char *take_list(struct command *command, const char *key);

/* The same for one of `count` names. `choice` stays as it is if there is no such word. */
bool take_choice(struct command *command, const char *key, const char *const *names, int count,
                 int *choice);

/* The same for a whole number. */
bool take_count(struct command *command, const char *key, long least, long most, long *count);

/* The same for a share, as 0.95 or 95%. */
bool take_share(struct command *command, const char *key, double *share);

/* The same for a number with any unit. */
bool take_number(struct command *command, const char *key, double *value);

/* Takes a word by itself out, and says whether it was there. */
bool take_flag(struct command *command, const char *flag);

typedef struct output_file *file_opener(struct arena *arena, const char *path, struct error *error);

/* Takes KEY=FILE out of the words and opens the file, so that a bad path wastes no long run. It is
 * NULL if there is no such word. */
bool take_file_option(struct command *command, const char *key, file_opener *open,
                      struct output_file **file);

/* Opens a file that no option names, but that `key` might have. */
struct output_file *open_for(struct command *command, const char *key, const char *path,
                             file_opener *open);

/* The root of xml=FILE, which must have been given. NULL on failure. */
struct xml *begin_report(const struct command *command, int status);

/* For a verb that makes a new circuit of the live one. */
void note_held_sample(const struct command *command, const struct live *live);

/* Fails, naming a word that the verb does not take. */
bool refuse_word(const struct command *command, const char *word);

#endif
