/* topo basis */
#include "commands/command.h"
#include "host/live.h"
#include "report/forms.h"

enum { ROWS_SHOWN = 12, MOST_EFFORT = 1000 };

static const long default_work = 200000000;

struct job {
    struct command *command;
    int kind, algorithm; /* kind counts from FORM_LOOP; -1 for both */
    long effort;
    const char *tree;
    bool is_dc;
    struct output_file *svg;
    struct linear_system system;
    struct survey survey;
    struct form forms[FORM_AUTO];
};

static bool read_arguments(struct job *job) {
    struct command *command = job->command;
    job->is_dc = take_flag(command, "op");
    job->tree = take_list(command, "tree");
    return take_choice(command, "kind", &form_names[FORM_LOOP], 2, &job->kind) &&
           take_choice(command, "algo", algorithm_names, ALGORITHMS, &job->algorithm) &&
           take_count(command, "effort", 1, MOST_EFFORT, &job->effort) &&
           take_file_option(command, "svg", output_file_open, &job->svg) &&
           (command->word_count == 0 || refuse_word(command, command->words[0]));
}

/* The structure is the same at any frequency above 0. */
static bool read_circuit(struct job *job) {
    static const char *const words[] = {"op", "ac", "lin", "1", "1k", "1k"};
    const struct command *command = job->command;
    struct analysis analysis;
    struct sweep sweep;
    struct live *live = live_open(command->arena, command->host, command->error);
    return live && analysis_parse(words + !job->is_dc, 5, &analysis, command->error) &&
           (!job->is_dc || !first_nonlinear(live_circuit(live), false) ||
            FAIL(command->error, ERROR_UNSUPPORTED, "op: %s is nonlinear; leave op out",
                 first_nonlinear(live_circuit(live), false)->written_name)) &&
           analysis_sweep(command->arena, &analysis, (struct sweep_rules){0}, &sweep,
                          command->error) &&
           live_snapshot(live, &analysis, &sweep, &job->system, command->error) &&
           (survey_take(command->arena, live_circuit(live), &job->system, &job->survey) ||
            FAIL_MEMORY(command->error));
}

static bool find_tree(const struct job *job, const struct form *form, const bool **tree) {
    bool *marked = NEW(job->command->arena, bool, form->problem.graph.edge_count);
    bool any = form->kind == FORM_MNA;
    for (int e = 0; marked && e < form->links.count; e++) {
        const struct element *element =
            &job->survey.circuit->elements[form->links.items[e].element];
        marked[e] = name_matches_any(job->tree, element->name);
        any |= marked[e];
    }
    *tree = marked;
    return any || FAIL(job->command->error, ERROR_USAGE, "tree=%s matches no R, L, C, V, E or H",
                       job->tree);
}

static bool build(struct job *job, enum form_kind kind) {
    const struct command *command = job->command;
    struct form *form = &job->forms[kind];
    struct search_options options = {(enum algorithm)job->algorithm, job->effort * default_work,
                                     NULL};
    return form_outline(command->arena, &job->survey, kind, NULL, form, command->error) &&
           (!job->tree || find_tree(job, form, &options.tree)) &&
           form_complete(command->arena, form, options, command->error);
}

/* Of both kinds, one may be too large for the algorithm. */
static const struct form *build_all(struct job *job) {
    const struct form *best = NULL;
    if (!build(job, FORM_MNA)) {
        return NULL;
    }
    for (enum form_kind kind = FORM_LOOP; kind <= FORM_CUTSET; kind++) {
        const struct form *form = &job->forms[kind];
        if (job->kind >= 0 && (int)kind != FORM_LOOP + job->kind) {
            continue;
        }
        if (build(job, kind)) {
            best = !best || form_nonzeros(form) < form_nonzeros(best) ? form : best;
        } else if (job->command->error->code == ERROR_MEMORY) {
            return NULL;
        }
    }
    return best;
}

static bool publish(const struct job *job, const struct form *best) {
    const struct command *command = job->command;
    const struct search_result *search = &best->search;
    say(&command->printer, "topo basis: sigma %ld for the %s basis, from %ld, by algo=%s%s",
        search->basis.sigma, form_names[best->kind], search->first_sigma,
        algorithm_names[job->algorithm],
        search->is_optimal     ? "; no basis is sparser"
        : search->is_cut_short ? "; effort=10 would search longer"
                               : "");
    forms_print(&command->printer, job->forms);
    basis_print(&command->printer, best, ROWS_SHOWN);
    set_number(command, "topo_sigma", (double)search->basis.sigma);
    if (job->svg && !forms_write_svg(command->arena, job->svg, job->forms, command->error)) {
        return false;
    }
    struct xml *xml = command->xml_file ? begin_report(command, 0) : NULL;
    if (xml) {
        xml_open(xml, "basis");
        xml_text(xml, "circuit", job->survey.circuit->title);
        xml_text(xml, "algorithm", algorithm_names[job->algorithm]);
        xml_text(xml, "chosen", form_names[best->kind]);
        forms_write_xml(xml, job->forms, true);
    }
    return !command->xml_file || (xml && xml_finish(xml, command->error));
}

static bool run(struct command *command) {
    struct job job = {.command = command, .kind = -1, .algorithm = BEST, .effort = 1};
    host_set_variable(command->host, "topo_sigma", NULL);
    const struct form *best = read_arguments(&job) && read_circuit(&job) ? build_all(&job) : NULL;
    return best && publish(&job, best);
}

const struct verb basis_verb = {
    "basis",
    run,
    "finds the sparsest loop or cut-set equations",
    "topo basis [kind=loop|cutset] [algo=NAME] [op] [OPTION=VALUE...]\n"
    "  Searches for the loops or cuts that give the fewest non-zeros, and compares the forms.\n"
    "  kind=        by default both; the sparser one is listed\n"
    "  algo=best    or nearest, rowlength, hybrid, mesh, exhaustive, fundamental, nodal\n"
    "  op           the equations at DC; by default those of an AC analysis\n"
    "  tree=r1,r2*  start from the fundamental basis of a tree with these elements\n"
    "  effort=1     about the seconds that a search may take\n"
    "  svg=FILE     the patterns of non-zeros, side by side\n"
    "  Sets $topo_sigma, the non-zeros that the basis gives.",
};
