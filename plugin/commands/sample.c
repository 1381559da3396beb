/* topo sample */
#include <stdlib.h>

#include "base/number.h"
#include "commands/progress.h"
#include "report/parts.h"

enum { VALUES_SHOWN = 60 };

/* A sample in a circuit that is no longer current is only forgotten. */
static bool restore(const struct command *command, bool *was_there) {
    struct session *session = command->session;
    struct arena scratch = {0};
    struct study study;
    struct live *live = session->sample ? live_open(&scratch, command->host, command->error) : NULL;
    *was_there = live && session_has_sample_in(session, live);
    const bool ok =
        !*was_there || (study_recall(&scratch, session->sampled, &study, command->error) &&
                        live_remove_sample(live, &study, &session->placement, command->error));
    arena_release(&scratch);
    if (ok) {
        session_drop_sample(session);
    }
    return ok;
}

static bool write_xml(const struct command *command, const struct study *study, long run,
                      const double *values) {
    struct xml *xml = begin_report(command, 0);
    if (xml) {
        xml_open(xml, "sample");
        xml_text(xml, "circuit", study->title);
        xml_integer(xml, "run", run);
        write_values_xml(xml, &study->variation, values);
    }
    return xml && xml_finish(xml, command->error);
}

static void print_values(const struct command *command, const struct variation *variation,
                         const double *values) {
    say(&command->printer, "  %-20s %13s %13s", "part", "nominal", "now");
    for (int p = 0; p < variation->count && p < VALUES_SHOWN; p++) {
        say(&command->printer, "  %-20s %13.6g %13.6g", variation->parts[p].name,
            variation->parts[p].nominal, values[p]);
    }
    if (variation->count > VALUES_SHOWN) {
        say(&command->printer, "  ... and %d more; xml=FILE lists them all",
            variation->count - VALUES_SHOWN);
    }
}

static bool place(const struct command *command, struct study *study, long run) {
    struct session *session = command->session;
    struct progress progress;
    const struct team team = progress_team(&progress, command, 1);
    struct live *live = live_open(command->arena, command->host, command->error);
    double *values = NEW(command->arena, double, study->variation.count);
    session->placement.values = calloc((size_t)study->variation.count + 1, sizeof *values);
    if (!live || !values || !session->placement.values) {
        return live && FAIL_MEMORY(command->error);
    }
    const bool is_same_circuit = live_fingerprint(live, !study->is_random) == study->fingerprint;
    draw_samples(&study->variation, &study->draws, run - 1, 1, values, 1);
    if (!study_store(study, &session->sampled, command->error) ||
        !live_place_sample(live, &team, study, run - 1, values, &session->placement,
                           command->error)) {
        return false;
    }
    session->sample = run;
    say(&command->printer,
        "topo sample: the current circuit %s run %ld, until 'topo sample restore'",
        session->placement.is_copy ? "is a copy that holds" : "holds", run);
    if (!is_same_circuit) {
        say(&command->printer, "  note:   the run was made on another circuit, or this one has "
                               "changed since; its results will differ");
    }
    if (has_noise_source(live_circuit(live))) {
        say(&command->printer,
            "  note:   its noise is that of the run only in this ngspice's first tran");
    }
    if (study->variation.count > 0) {
        print_values(command, &study->variation, values);
    }
    return !command->xml_file || write_xml(command, study, run, values);
}

static bool run(struct command *command) {
    const bool restores =
        take_flag(command, "restore") || take_flag(command, "nominal") || take_flag(command, "0");
    struct study study = {.title = ""};
    bool was_there = false;
    long number = 0;
    if (command->word_count != !restores) {
        return FAIL(command->error, ERROR_USAGE, "give the number of a run, or 'restore'");
    }
    if (restores) {
        if (!restore(command, &was_there)) {
            return false;
        }
        say(&command->printer, "topo sample: %s",
            was_there ? "the circuit has its own values again"
                      : "the current circuit holds no sample");
        return !command->xml_file || write_xml(command, &study, 0, NULL);
    }
    if (!command->session->last.bytes) {
        return FAIL(command->error, ERROR_USAGE, "there are no samples yet; run topo mc first");
    }
    if (!study_recall(command->arena, command->session->last, &study, command->error)) {
        return false;
    }
    if (!number_parse_count(command->words[0], 1, study.draws.runs, &number)) {
        return FAIL(command->error, ERROR_USAGE, "'%s' is not a run from 1 to %ld",
                    command->words[0], study.draws.runs);
    }
    return restore(command, &was_there) && place(command, &study, number);
}

const struct verb sample_verb = {
    "sample",
    run,
    "puts one run's values into the circuit, and takes them out",
    "topo sample N\n"
    "topo sample restore\n"
    "  Gives the circuit the values of run N of the last topo mc or topo merge, so that any\n"
    "  analysis can look at it; and then its own again.",
};
