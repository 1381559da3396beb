/* topo regularize */
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "commands/examine.h"
#include "commands/words.h"
#include "report/deck.h"
#include "report/remedy.h"

/* Each measured resistor costs one of ngspice's operating points. */
enum { MOST_MEASURED = 20, LARGEST_MEASURED = 5000 };

struct job {
    struct command *command;
    struct examination_options options;
    struct goal goal;
    bool forces;
    struct output_file *deck;
    struct text_list values; /* the words NAME=OHMS */
    struct live *live, *repaired;
    struct examined before, after;
    struct remedy remedy;
    struct netlist netlist;
};

static bool read_word(struct job *job, const char *word) {
    const struct command *command = job->command;
    const char *goal = option_value(word, "goal");
    if (goal) {
        job->goal.wants_index_one = strcasecmp(goal, "index1") == 0;
        return job->goal.wants_index_one || strcasecmp(goal, "solvable") == 0 ||
               FAIL(command->error, ERROR_USAGE, "%s: the goal is index1 or solvable", word);
    }
    if (strchr(word, '=') && (option_value(word, "rseries") || option_value(word, "rshunt") ||
                              strncasecmp(word, "rtopo", strlen("rtopo")) == 0)) {
        double ohms = 0;
        job->forces |= option_value(word, "rshunt") != NULL;
        APPEND(command->arena, job->values, word);
        return (number_parse(strchr(word, '=') + 1, "ohm", &ohms) && ohms > 0) ||
               FAIL(command->error, ERROR_USAGE, "%s: give a positive resistance, such as 10m",
                    word);
    }
    job->forces |= strcasecmp(word, "force") == 0;
    return strcasecmp(word, "force") == 0 || take_examination_option(word, &job->options) ||
           refuse_word(command, word);
}

static bool read_arguments(struct job *job) {
    job->goal.wants_index_one = true;
    bool ok = take_file_option(job->command, "out", deck_file_open, &job->deck);
    for (int i = 0; ok && i < job->command->word_count; i++) {
        ok = read_word(job, job->command->words[i]);
    }
    job->goal.is_strict = job->options.is_strict;
    /* The paper's goal is the index alone. */
    job->goal.wants_operating_point = !job->goal.is_strict || !job->goal.wants_index_one;
    return ok;
}

static bool give_value(struct job *job, const char *word) {
    const int count = job->remedy.repair.additions.count;
    bool is_used = false;
    for (struct added_resistor *resistor = job->remedy.resistors;
         resistor < job->remedy.resistors + count; resistor++) {
        if (option_value(word, resistor->name) ||
            option_value(word, resistor->addition->moved_count > 0 ? "rseries" : "rshunt")) {
            is_used = resistor->is_given =
                number_parse(strchr(word, '=') + 1, "ohm", &resistor->size.ohms);
        }
    }
    return is_used || count == 0 || strncasecmp(word, "rtopo", strlen("rtopo")) != 0 ||
           FAIL(job->command->error, ERROR_USAGE, "%s: the resistors to be added are %s to %s",
                word, job->remedy.resistors[0].name, job->remedy.resistors[count - 1].name);
}

static bool find_remedy(struct job *job) {
    const struct command *command = job->command;
    struct progress progress;
    const struct team team = progress_team(&progress, command, 1);
    progress_stage(&progress, "searching", 0);
    bool ok = remedy_find(command->arena, &job->before.diagnosis, &job->before.plan, job->goal,
                          job->forces, &team, &job->remedy, command->error);
    /* A resistor's own value wins over that of its kind. */
    for (int i = 0; ok && i < 2 * job->values.count; i++) {
        const char *word = job->values.items[i % job->values.count];
        if ((strncasecmp(word, "rtopo", strlen("rtopo")) == 0) == (i >= job->values.count)) {
            ok = give_value(job, word);
        }
    }
    return ok;
}

static void measure(struct job *job) {
    const struct circuit *circuit = live_circuit(job->repaired);
    const double *x =
        circuit->unknown_count <= LARGEST_MEASURED && job->after.diagnosis.has_operating_point
            ? live_operating_point(job->repaired, &(struct int_list){0}, NULL)
            : NULL;
    for (int j = 0; x && j < job->remedy.repair.additions.count && j < MOST_MEASURED; j++) {
        struct added_resistor *resistor = &job->remedy.resistors[j];
        int element = circuit_find_element(circuit, resistor->name);
        const double value = stronger_value(resistor);
        const double *stronger =
            element < 0 || resistor->size.is_idle
                ? NULL
                : live_operating_point(job->repaired, &(struct int_list){&element, 1, 0}, &value);
        if (stronger) {
            measure_shifts(circuit, x, stronger, resistor);
        }
    }
}

/* The result is checked afresh, as ngspice has read it. */
static bool apply(struct job *job) {
    const struct command *command = job->command;
    const bool adds = job->remedy.repair.additions.count > 0;
    job->after = job->before;
    if (!adds && !job->deck) {
        return true;
    }
    if (!live_netlist(job->live, &job->netlist, command->error) ||
        !remedy_write(&job->remedy, &job->netlist, command->error)) {
        return false;
    }
    job->repaired = live_replace(job->live, &job->netlist, command->error);
    if (!job->repaired) {
        return false;
    }
    const bool ok = (!adds || examine_live(command, job->repaired, job->options, &job->before.plan,
                                           &job->after)) &&
                    (!job->deck || deck_file_commit(job->deck, &job->netlist, command->error));
    if (ok && adds) {
        measure(job);
    } else {
        live_revert(job->live, job->repaired);
    }
    return ok;
}

static bool has_met_goal(const struct job *job) {
    const struct diagnosis *after = &job->after.diagnosis;
    bool is_met = after->index >= 0 && (!job->goal.wants_index_one || after->index <= 1);
    for (int f = 0; f < after->counts[SEVERITY_ERROR]; f++) {
        is_met &= after->findings.items[f].view == AT_DC && !job->goal.wants_operating_point;
    }
    return is_met;
}

static bool publish(const struct job *job) {
    struct command *command = job->command;
    const struct diagnosis *after = &job->after.diagnosis;
    remedy_print(&command->printer, &job->before.diagnosis, &job->remedy, job->options.shows_all);
    if (!job->remedy.repair.is_reached) {
        say(&command->printer, "No set of resistors was found that reaches the goal.");
    }
    say_wrapped(&command->printer, "now:       ", check_summary(command->arena, after));
    if (!job->goal.wants_operating_point && !after->has_operating_point) {
        say(&command->printer,
            "With strict the only goal is the index. For an operating point, run "
            "'topo regularize goal=solvable' too.");
    }
    check_print_findings(&command->printer, after, SEVERITY_WARNING, job->options.shows_all);
    note_held_sample(command, job->live);
    set_diagnosis_variables(command, after);
    set_number(command, "topo_added", job->remedy.repair.additions.count);
    command->status = has_met_goal(job) ? 0 : error_status(ERROR_CIRCUIT);
    struct xml *xml = command->xml_file ? begin_report(command, command->status) : NULL;
    if (xml) {
        remedy_write_xml(xml, job->goal.wants_index_one ? "index1" : "solvable", &job->remedy,
                         &job->before.diagnosis, after);
    }
    return !command->xml_file || (xml && xml_finish(xml, command->error));
}

static bool run(struct command *command) {
    struct job job = {.command = command};
    set_diagnosis_variables(command, NULL);
    host_set_variable(command->host, "topo_added", NULL);
    if (!read_arguments(&job)) {
        return false;
    }
    job.live = live_open(command->arena, command->host, command->error);
    return job.live && examine_live(command, job.live, job.options, NULL, &job.before) &&
           find_remedy(&job) && apply(&job) && publish(&job);
}

const struct verb regularize_verb = {
    "regularize",
    run,
    "repairs a circuit with the fewest added resistors",
    "topo regularize [goal=index1|solvable] [strict] [out=FILE] [OPTION...]\n"
    "  Adds the fewest resistors that cure what topo check finds, and makes the repaired circuit\n"
    "  the current one. Your file is not changed.\n"
    "  goal=index1  an operating point, and nothing for a transient to differentiate (default)\n"
    "  goal=solvable  an operating point only\n"
    "  strict       index 1 in branch equations, and nothing else\n"
    "  out=FILE     a flat deck that plain ngspice runs\n"
    "  rseries=, rshunt=, rtopo1=  values for all in series, all others, or one resistor\n"
    "  force        also give a steady current a resistor to flow through\n"
    "  uic, all     as for topo check\n"
    "  Sets $topo_added, and the variables of topo check for the result.",
};
