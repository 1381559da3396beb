/* What a verb is given, and the verbs. */
#ifndef NGTOPO_COMMANDS_COMMAND_H
#define NGTOPO_COMMANDS_COMMAND_H

#include "commands/session.h"
#include "host/host.h"
#include "report/printer.h"
#include "report/xml.h"

struct command {
    struct host *host;
    struct session *session;
    struct arena *arena; /* released when the command ends */
    struct printer printer;
    struct error *error;
    int word_count; /* after the verb, and without xml= */
    const char **words;
    struct output_file *xml_file; /* NULL unless asked for */
};

struct verb {
    const char *name;
    bool (*run)(struct command *command);
    const char *summary;
    const char *help;
};

extern const struct verb mc_verb, tol_verb, help_verb;

/* Ends with NULL. */
extern const struct verb *const verbs[];

/* NULL, with an error, if there is none of that name. */
const struct verb *verb_named(const char *name, struct error *error);

#endif
