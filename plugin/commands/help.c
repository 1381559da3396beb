/* topo help */
#include "commands/command.h"

static bool write_xml(const struct command *command, const struct verb *only) {
    struct xml *xml = begin_report(command, 0);
    for (const struct verb *const *verb = verbs; xml && *verb; verb++) {
        if (!only || *verb == only) {
            xml_open(xml, "verb");
            xml_text(xml, "name", (*verb)->name);
            xml_content(xml, (*verb)->help);
            xml_close(xml);
        }
    }
    return xml && xml_finish(xml, command->error);
}

static bool run(struct command *command) {
    const struct printer *printer = &command->printer;
    const struct verb *only = NULL;
    if (command->word_count > 0) {
        only = verb_named(command->words[0], command->error);
        if (!only) {
            return false;
        }
        say(printer, "%s", only->help);
    } else {
        say(printer, "ngtopo " NGTOPO_VERSION ": topo VERB ...");
        for (const struct verb *const *verb = verbs; *verb; verb++) {
            say(printer, "  %-10s %s", (*verb)->name, (*verb)->summary);
        }
        say(printer, "Every verb takes xml=FILE, and sets $topo_status to 0 if it did its job.");
    }
    return !command->xml_file || write_xml(command, only);
}

const struct verb help_verb = {
    "help",
    run,
    "explains a verb, as in 'topo help mc'",
    "topo help [VERB]\n"
    "  Lists the verbs, or explains one.",
};
