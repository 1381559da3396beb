/* topo check */
#include "report/check.h"
#include "commands/examine.h"

static bool run(struct command *command) {
    set_diagnosis_variables(command, NULL);
    struct examination_options options = {0};
    struct output_file *graphml = NULL;
    if (!take_file_option(command, "graphml", output_file_open, &graphml)) {
        return false;
    }
    for (int i = 0; i < command->word_count; i++) {
        if (!take_examination_option(command->words[i], &options)) {
            return refuse_word(command, command->words[i]);
        }
    }
    struct live *live = live_open(command->arena, command->host, command->error);
    struct examined examined;
    if (!live || !examine_live(command, live, options, NULL, &examined)) {
        return false;
    }
    const struct diagnosis *diagnosis = &examined.diagnosis;
    const int *counts = diagnosis->counts;
    say(&command->printer, "topo check: %s, %d warning%s, %d note%s",
        counts[0] ? arena_format(command->arena, "%d error%s", counts[0], plural(counts[0]))
                  : "passed",
        counts[1], plural(counts[1]), counts[2], plural(counts[2]));
    say_wrapped(&command->printer, "  circuit: ", check_summary(command->arena, diagnosis));
    if (diagnosis->has_devices) {
        say(&command->printer, "  devices: judged by their pins, not by their bias");
    }
    check_print_findings(&command->printer, diagnosis, SEVERITY_NOTE, options.shows_all);
    set_diagnosis_variables(command, diagnosis);
    command->status = counts[SEVERITY_ERROR] > 0 ? error_status(ERROR_CIRCUIT) : 0;
    if (graphml && !check_write_graphml(command->arena, graphml, diagnosis, command->error)) {
        return false;
    }
    struct xml *xml = command->xml_file ? begin_report(command, command->status) : NULL;
    if (xml) {
        check_write_xml(xml, diagnosis);
    }
    return !command->xml_file || (xml && xml_finish(xml, command->error));
}

const struct verb check_verb = {
    "check",
    run,
    "says why a circuit will fail, before any analysis",
    "topo check [strict] [uic] [all] [graphml=FILE]\n"
    "  Finds floating nodes, source loops, forced currents, open control pins and impossible\n"
    "  couplings, and says what to change. It needs no operating point.\n"
    "  strict       judge the index by branch equations, in which capacitor loops count\n"
    "  uic          the circuit is meant for tran with uic, though its deck does not say so\n"
    "  all          list every finding and every name\n"
    "  graphml=FILE the circuit's graph, with the faults marked\n"
    "  Sets $topo_errors, $topo_warnings, $topo_complexity and $topo_index (-1: singular at\n"
    "  every frequency). $topo_status is 1 if there are errors.",
};
