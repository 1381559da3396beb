#include "commands/formula_output.h"

#include <string.h>

/* In factors: about a screen or two, and what a user who asks for a format may want to copy. */
enum { LONGEST_SHOWN = 1500, LONGEST_ASKED_FOR = 50000 };

bool take_formula_output(struct command *command, const char *key, struct formula_output *output) {
    static const char *const endings[FORMULA_FORMATS] = {"*.txt", "*.tex", "*.mml,*.xml", "*.py",
                                                         "*.c,*.h"};
    int format = AS_TEXT;
    *output = (struct formula_output){.key = key};
    if (!take_file_option(command, key, output_file_open, &output->file)) {
        return false;
    }
    for (int f = 0; output->file && f < FORMULA_FORMATS; f++) {
        format = name_matches_any(endings[f], output->file->path) ? f : format;
    }
    const bool ok = take_choice(command, "format", formula_formats, FORMULA_FORMATS, &format);
    output->style =
        (struct formula_style){(enum formula_format)format, .digits = output->file ? 12 : 6};
    return ok;
}

bool deliver_formula(const struct command *command, const struct formula *formula,
                     struct formula_output *output) {
    if (output->file) {
        return formula_write(output->file, formula, output->style, command->error);
    }
    if (formula_operations(formula, 0) >
        (output->style.format == AS_TEXT ? LONGEST_SHOWN : LONGEST_ASKED_FOR)) {
        say(&command->printer, "  note:   too long to show; %s=FILE writes it", output->key);
        return true;
    }
    output->shown = formula_text(command->arena, formula, output->style, command->error);
    if (output->shown) {
        say(&command->printer, "%s", output->shown);
    }
    return output->shown != NULL;
}

void formula_write_xml(struct xml *xml, const struct formula *formula,
                       const struct formula_output *output) {
    for (const struct variable *v = formula->variables.items;
         v < formula->variables.items + formula->variables.count; v++) {
        if (v->key) {
            xml_open(xml, "symbol");
            xml_text(xml, "name", v->name);
            xml_text(xml, "key", v->key);
            xml_real(xml, "value", v->value);
            xml_close(xml);
        }
    }
    if (output->shown) {
        xml_open(xml, "formula");
        xml_text(xml, "format", formula_formats[output->style.format]);
        xml_content(xml, output->shown);
        xml_close(xml);
    }
}
