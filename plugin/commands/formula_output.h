/* How tf and reduce hand a formula over: to a file, or else to the console. */
#ifndef NGTOPO_COMMANDS_FORMULA_OUTPUT_H
#define NGTOPO_COMMANDS_FORMULA_OUTPUT_H

#include "commands/command.h"
#include "report/formula.h"

struct formula_output {
    struct formula_style style;
    const char *key; /* of the file's option */
    struct output_file *file;
    const char *shown; /* what the console got, or NULL */
};

/* Takes format= and KEY=FILE. Without the former, the file's ending decides. */
bool take_formula_output(struct command *command, const char *key, struct formula_output *output);

bool deliver_formula(const struct command *command, const struct formula *formula,
                     struct formula_output *output);

/* The symbols, and the formula if the console got it. */
void formula_write_xml(struct xml *xml, const struct formula *formula,
                       const struct formula_output *output);

#endif
