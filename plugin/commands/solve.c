/* topo op and topo ac */
#include "circuit/solvable.h"
#include "commands/progress.h"
#include "formulation/solution.h"
#include "host/live.h"
#include "report/forms.h"

struct job {
    struct command *command;
    int kind;
    long jobs;
    struct analysis analysis;
    struct live *live;
    struct sweep sweep;
    struct linear_system system;
    struct choice choice;
    struct progress progress;
    struct team team;
    struct solution solution;
};

static bool read_arguments(struct job *job) {
    struct command *command = job->command;
    if (!take_choice(command, "form", form_names, COUNT_OF(form_names), &job->kind) ||
        !take_count(command, "jobs", 1, MAX_JOBS, &job->jobs)) {
        return false;
    }
    const char **words = command->words - 1; /* the verb is the analysis's first word */
    return analysis_parse(words, command->word_count + 1, &job->analysis, command->error) &&
           (job->analysis.word_count > command->word_count ||
            refuse_word(command, words[job->analysis.word_count]));
}

/* The element for whose sake ngspice must solve it, or NULL. */
static const struct element *obstacle(const struct job *job) {
    const struct circuit *circuit = live_circuit(job->live);
    const struct element *nonlinear = first_nonlinear(circuit, job->analysis.is_ac);
    if (!job->analysis.is_ac || live_uses_hertz(job->live)) {
        return nonlinear;
    }
    return first_without_ac_model(circuit);
}

static bool publish(const struct job *job, const char *name, const struct form *form) {
    const struct command *command = job->command;
    host_set_variable(command->host, "topo_form", name);
    set_number(command, "topo_unknowns",
               form ? form_unknowns(form) : live_circuit(job->live)->unknown_count - 1);
    if (form) {
        set_number(command, "topo_nnz", form_nonzeros(form));
    }
    struct xml *xml = command->xml_file ? begin_report(command, 0) : NULL;
    if (xml) {
        xml_open(xml, "solve");
        xml_text(xml, "circuit", live_circuit(job->live)->title);
        xml_text(xml, "chosen", name);
        xml_integer(xml, "points", job->sweep.count);
        xml_integer(xml, "fallbacks", job->solution.fallbacks);
        forms_write_xml(xml, job->choice.forms, false);
    }
    return !command->xml_file || (xml && xml_finish(xml, command->error));
}

static bool hand_over(struct job *job, const struct element *element) {
    const struct command *command = job->command;
    if (job->kind == FORM_LOOP || job->kind == FORM_CUTSET) {
        return FAIL(command->error, ERROR_UNSUPPORTED,
                    "form=%s cannot apply: %s (%s) is nonlinear, so ngspice must solve this. Leave "
                    "form= out",
                    form_names[job->kind], element->written_name, element->description);
    }
    say(&command->printer, "topo %s: handed over to ngspice, as %s (%s) is nonlinear",
        command->verb->name, element->written_name, element->description);
    return live_analyse(job->live, &job->analysis, &job->sweep, NULL, NULL, command->error) &&
           publish(job, "ngspice", NULL);
}

static const double complex *next_point(void *context, int point, struct error *error) {
    struct job *job = context;
    atomic_store(&job->progress.done, point);
    return solution_at(&job->solution, point, error);
}

static bool solve(struct job *job) {
    const struct command *command = job->command;
    const struct circuit *circuit = live_circuit(job->live);
    const struct choice_request request = {circuit, &job->system, (enum form_kind)job->kind,
                                           job->sweep.count, NULL};
    job->team = progress_team(&job->progress, command, (int)job->jobs);
    if (!live_snapshot(job->live, &job->analysis, &job->sweep, &job->system, command->error) ||
        !require_solvable_topology(circuit, &job->system, command->error) ||
        !choose_form(command->arena, &request, &job->choice, command->error)) {
        return false;
    }
    progress_stage(&job->progress, "points", job->sweep.count);
    return (solution_init(command->arena, &job->choice, &job->team, &job->solution) ||
            FAIL_MEMORY(command->error)) &&
           live_analyse(job->live, &job->analysis, &job->sweep, next_point, job, command->error);
}

static bool run(struct command *command) {
    struct job job = {.command = command, .kind = FORM_AUTO, .jobs = available_cores()};
    forget_variables(command, (const char *[]){"topo_form", "topo_unknowns", "topo_nnz", NULL});
    job.live =
        read_arguments(&job) ? live_open(command->arena, command->host, command->error) : NULL;
    if (!job.live || !analysis_sweep(command->arena, &job.analysis, live_sweep_rules(job.live),
                                     &job.sweep, command->error)) {
        return false;
    }
    if (obstacle(&job)) {
        return hand_over(&job, obstacle(&job));
    }
    if (!solve(&job)) {
        return false;
    }
    const int fallbacks = job.solution.fallbacks;
    const struct form *used =
        fallbacks < job.sweep.count ? job.choice.chosen : &job.choice.forms[FORM_MNA];
    say(&command->printer, "topo %s: form=%s, %d unknown%s, %d non-zeros, %d point%s",
        command->verb->name, form_names[used->kind], form_unknowns(used),
        plural(form_unknowns(used)), form_nonzeros(used), job.sweep.count, plural(job.sweep.count));
    if (fallbacks > 0) {
        say(&command->printer, "  note:   form=%s lost accuracy, so form=mna solved %d point%s",
            form_names[job.choice.chosen->kind], fallbacks, plural(fallbacks));
    }
    return publish(&job, form_names[used->kind], used);
}

const struct verb op_verb = {
    "op",
    run,
    "the operating point, from the sparsest equations",
    "topo op [form=auto|mna|loop|cutset]\n"
    "  Like ngspice's op, with the same plot, but faster on a large linear circuit. A nonlinear "
    "one\n"
    "  is handed over to ngspice. Sets $topo_form, $topo_unknowns and $topo_nnz.",
};

const struct verb ac_verb = {
    "ac",
    run,
    "an AC sweep, from the sparsest equations",
    "topo ac dec|oct|lin POINTS START STOP [form=auto|mna|loop|cutset] [jobs=N]\n"
    "  Like ngspice's ac, with the same plot, but faster on a large circuit. A nonlinear one is\n"
    "  taken at ngspice's operating point. Sets $topo_form, $topo_unknowns and $topo_nnz.",
};
