/* topo spec */
#include <strings.h>

#include "commands/command.h"
#include "report/mc.h"

static bool report(const struct command *command, struct specs specs) {
    struct xml *xml = command->xml_file ? begin_report(command, 0) : NULL;
    if (xml) {
        xml_open(xml, "specs");
    }
    for (int s = 0; xml && s < specs.count; s++) {
        open_spec_xml(xml, &specs.items[s]);
        xml_close(xml);
    }
    return !command->xml_file || (xml && xml_finish(xml, command->error));
}

static struct specs all_but(struct arena *arena, struct specs specs, const char *pattern) {
    struct specs kept = {0};
    for (int s = 0; s < specs.count; s++) {
        if (!name_matches(pattern, specs.items[s].name)) {
            APPEND(arena, kept, specs.items[s]);
        }
    }
    return kept;
}

static bool remove_specs(const struct command *command, struct specs *specs) {
    *specs = command->word_count == 1 ? (struct specs){0} : *specs;
    for (int i = 1; i < command->word_count; i++) {
        const int before = specs->count;
        *specs = all_but(command->arena, *specs, command->words[i]);
        if (specs->count == before) {
            return FAIL(command->error, ERROR_USAGE, "there is no spec '%s'", command->words[i]);
        }
    }
    return true;
}

static bool add_spec(const struct command *command, struct specs *specs) {
    struct spec spec;
    if (!spec_parse(command->arena, command->words, command->word_count, &spec, command->error)) {
        return false;
    }
    *specs = all_but(command->arena, *specs, spec.name);
    APPEND(command->arena, *specs, spec);
    return specs->count <= MAX_SPECS ||
           FAIL(command->error, ERROR_USAGE, "there can be %d specs at most", MAX_SPECS);
}

static bool run(struct command *command) {
    struct specs specs = command->session->specs;
    const bool adds = command->word_count > 0 && strcasecmp(command->words[0], "clear") != 0;
    if (command->word_count > 0 && !(adds ? add_spec : remove_specs)(command, &specs)) {
        return false;
    }
    if (command->arena->failed) {
        return FAIL_MEMORY(command->error);
    }
    if (specs.count == 0) {
        say(&command->printer, "topo spec: no specs are set");
    }
    for (int s = adds ? specs.count - 1 : 0; s < specs.count; s++) {
        say(&command->printer, "topo spec: %s = %s, %s", specs.items[s].name, specs.items[s].text,
            spec_limits(command->arena, &specs.items[s]));
    }
    return report(command, specs) &&
           session_remember_specs(command->session, specs, command->error);
}

const struct verb spec_verb = {
    "spec",
    run,
    "adds a measure, with limits for the yield",
    "topo spec NAME MEASURE [min=X] [max=X]\n"
    "topo spec [clear [NAME...]]\n"
    "  Adds a measure to topo mc and topo corners. A run passes if all are within their limits.\n"
    "  vdb(out) at=1k       an output at one point\n"
    "  min v(out)           also max, and pp for their difference\n"
    "  peak v(out)          the frequency, or other place, of the maximum\n"
    "  bandwidth v(out)     between the -3 dB points, or from 0 Hz for a low-pass\n"
    "  phasemargin v(out)   in degrees, of a loop gain\n"
    "  risetime v(out)      from 10% to 90% of the step\n"
    "                       Those take from=X and to=X\n"
    "  meas WORDS...        ngspice's meas, as in: meas when v(out)=0.5 rise=1\n"
    "  EXPRESSION           anything that let takes and that gives one number",
};
