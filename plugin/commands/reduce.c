/* topo reduce */
#include <math.h>
#include <string.h>

#include "commands/formula_output.h"
#include "commands/progress.h"
#include "host/live.h"
#include "reduce/numeric.h"
#include "reduce/terminal.h"
#include "report/deck.h"

enum { MOST_FORESTS = 1000000, NAMES_SHOWN = 12 };

struct census {
    int nodes, resistors, capacitors, elements;
};

struct job {
    struct command *command;
    bool is_symbolic, expands, knows_commands;
    struct formula_output output;
    struct output_file *deck;
    struct progress progress;
    struct team team;
    struct live *live;
    struct netlist netlist;
    struct scope scope;
    struct reduction_request request;
    struct reduced reduced;
    struct terminal_network formulas;
    struct census before, after;
};

static bool read_arguments(struct job *job) {
    struct command *command = job->command;
    struct reduction_request *request = &job->request;
    job->is_symbolic = take_flag(command, "symbolic");
    job->expands = job->is_symbolic && take_flag(command, "expand");
    request->is_complete = take_flag(command, "complete") || job->is_symbolic;
    request->highest_hertz = (double)NAN;
    request->margin = 100;
    if (!take_file_option(command, "out", deck_file_open, &job->deck) ||
        !(job->is_symbolic ? take_formula_output(command, "formulas", &job->output)
                           : take_number(command, "fmax", &request->highest_hertz) &&
                                 take_number(command, "margin", &request->margin))) {
        return false;
    }
    for (int i = 0; i < command->word_count; i++) {
        if (strchr(command->words[i], '=')) {
            return refuse_word(command, command->words[i]);
        }
    }
    const bool is_valid = !(request->highest_hertz <= 0) && request->margin >= 1;
    request->highest_hertz = isnan(request->highest_hertz) ? 0 : request->highest_hertz;
    return is_valid ||
           FAIL(command->error, ERROR_USAGE, "fmax= must be above 0, and margin= at least 1");
}

/* What has run before this command needs no node any more. */
static bool list_later_commands(struct job *job, struct text_list *commands) {
    struct text_list all;
    bool has_passed = false;
    if (!live_commands(job->live, &all, job->command->error)) {
        return false;
    }
    job->knows_commands = all.count > 0;
    for (int i = 0; i < all.count; i++) {
        if (!name_matches("*topo*[ \t]reduce*", all.items[i])) {
            APPEND(job->command->arena, *commands, all.items[i]);
        } else if (!has_passed) {
            commands->count = 0;
            has_passed = true;
        }
    }
    return true;
}

static bool find_scope(struct job *job) {
    const struct command *command = job->command;
    struct network network;
    struct scope_request request = {&network,
                                    &job->netlist,
                                    {0},
                                    {command->words, command->word_count, 0},
                                    job->is_symbolic || job->request.highest_hertz > 0,
                                    job->is_symbolic};
    job->request.circuit = live_circuit(job->live);
    job->request.scope = &job->scope;
    job->request.team = &job->team;
    return live_network(job->live, &network, command->error) &&
           live_netlist(job->live, &job->netlist, command->error) &&
           list_later_commands(job, &request.commands) &&
           scope_find(command->arena, &request, &job->scope, command->error);
}

static bool find_formulas(struct job *job) {
    const struct terminal_request request = {job->request.circuit, job->scope.is_part,
                                             job->scope.is_terminal,
                                             job->expands ? MOST_FORESTS : 0, &job->team};
    return terminal_network_find(job->command->arena, &request, &job->formulas,
                                 job->command->error) &&
           (job->formulas.ends.count > 0 ||
            FAIL(job->command->error, ERROR_USAGE,
                 "no R, L or C joins two terminals; name them, as in 'topo reduce a b symbolic'"));
}

static struct census census_of(const struct circuit *circuit) {
    struct census census = {.elements = circuit->element_count};
    for (int i = 1; i < circuit->unknown_count; i++) {
        census.nodes += !circuit->unknowns[i].is_current && !strchr(circuit->unknowns[i].name, '#');
    }
    for (int i = 0; i < circuit->element_count; i++) {
        census.resistors += circuit->elements[i].kind == RESISTOR;
        census.capacitors += circuit->elements[i].kind == CAPACITOR;
    }
    return census;
}

static bool replace_circuit(struct job *job) {
    const struct command *command = job->command;
    const struct circuit *circuit = job->request.circuit;
    const bool changes = memchr(job->reduced.stays, false, (size_t)circuit->unknown_count);
    job->before = job->after = census_of(circuit);
    if (!changes && !job->deck) {
        return true;
    }
    if (!write_reduced(&job->request, &job->reduced, &job->netlist)) {
        return FAIL_MEMORY(command->error);
    }
    if (changes && job->reduced.wires.count == 0 &&
        job->before.elements == job->before.resistors + job->before.capacitors) {
        return FAIL(command->error, ERROR_USAGE, "nothing would be left; name the nodes to keep");
    }
    struct live *smaller = live_replace(job->live, &job->netlist, command->error);
    if (!smaller) {
        return false;
    }
    job->after = census_of(live_circuit(smaller));
    const bool ok = !job->deck || deck_file_commit(job->deck, &job->netlist, command->error);
    if (!ok || !changes) {
        live_revert(job->live, smaller);
    }
    return ok;
}

static void print_terminals(const struct job *job) {
    const struct circuit *circuit = job->request.circuit;
    struct arena *arena = job->command->arena;
    bool *is_listed = NEW(arena, bool, circuit->unknown_count);
    struct text_list names = {0};
    for (int i = 0; is_listed && i < 2 * job->formulas.ends.count; i++) {
        const int node =
            i % 2 ? job->formulas.ends.items[i / 2].to : job->formulas.ends.items[i / 2].from;
        if (!is_listed[node] && names.count <= NAMES_SHOWN) {
            APPEND(arena, names, names.count < NAMES_SHOWN ? circuit->unknowns[node].name : "...");
        }
        is_listed[node] = true;
    }
    say(&job->command->printer, "  ends:   %s", join_texts(arena, names.items, names.count, ", "));
    say(&job->command->printer, "  check:  equal to numerical elimination");
    say(&job->command->printer, "  work:    %d admittance%s in %ld operations%s",
        job->formulas.ends.count, plural(job->formulas.ends.count), job->formulas.operations,
        job->expands
            ? ""
            : arena_format(arena, " (%ld splits, %ld terminal networks)",
                           job->formulas.effort.networks, job->formulas.effort.terminal_networks));
}

static void print_report(const struct job *job) {
    const struct printer *printer = &job->command->printer;
    const struct deviation deviation = job->reduced.deviation;
    say(printer, "topo reduce: %d -> %d nodes, %d -> %d resistors, %d -> %d capacitors%s",
        job->before.nodes, job->after.nodes, job->before.resistors, job->after.resistors,
        job->before.capacitors, job->after.capacitors, job->reduced.quick_nodes ? "" : "; exact");
    if (job->reduced.quick_nodes) {
        say(printer,
            "  change: none at DC; at %g Hz, %.2g%% along a net and %.2g%% in the load on its "
            "driver",
            job->request.highest_hertz, 100 * deviation.voltage, 100 * deviation.load);
    }
    if (job->scope.held_parts) {
        say(printer, "  note:   %d part%s kept for being named, saved, or more than a plain value",
            job->scope.held_parts, plural(job->scope.held_parts));
    }
    if (!job->knows_commands && job->command->word_count == 0 &&
        job->after.nodes < job->before.nodes) {
        say(printer, "  note:   no later command is known, as after 'reset'; name any node that "
                     "you still need");
    }
    if (job->is_symbolic) {
        print_terminals(job);
    } else if (job->before.nodes == job->after.nodes && job->request.highest_hertz == 0 &&
               job->before.capacitors > 0) {
        say(printer, "  note:   a node with a capacitor can go only with fmax=");
    }
}

static void write_census(struct xml *xml, const char *element, struct census census) {
    xml_open(xml, element);
    xml_integer(xml, "nodes", census.nodes);
    xml_integer(xml, "elements", census.elements);
    xml_integer(xml, "resistors", census.resistors);
    xml_integer(xml, "capacitors", census.capacitors);
    xml_close(xml);
}

static bool write_xml(const struct job *job) {
    struct xml *xml = begin_report(job->command, 0);
    if (!xml) {
        return false;
    }
    xml_open(xml, "reduce");
    xml_text(xml, "circuit", job->request.circuit->title);
    xml_real(xml, "voltage-error", job->reduced.deviation.voltage);
    xml_real(xml, "load-error", job->reduced.deviation.load);
    if (job->is_symbolic) {
        xml_integer(xml, "operations", job->formulas.operations);
        xml_integer(xml, "networks", job->formulas.effort.networks);
        xml_integer(xml, "terminal-networks", job->formulas.effort.terminal_networks);
    }
    write_census(xml, "before", job->before);
    write_census(xml, "after", job->after);
    formula_write_xml(xml, &job->formulas.formula, &job->output);
    return xml_finish(xml, job->command->error);
}

static bool run(struct command *command) {
    struct job job = {.command = command};
    forget_variables(command, (const char *[]){"topo_removed", "topo_error", NULL});
    job.live =
        read_arguments(&job) ? live_open(command->arena, command->host, command->error) : NULL;
    job.team = progress_team(&job.progress, command, 1);
    progress_stage(&job.progress, "reducing", 0);
    if (!job.live || !find_scope(&job) || (job.is_symbolic && !find_formulas(&job)) ||
        !reduce_numerically(command->arena, &job.request, &job.reduced, command->error) ||
        !replace_circuit(&job)) {
        return false;
    }
    print_report(&job);
    note_held_sample(command, job.live);
    set_number(command, "topo_removed", job.before.nodes - job.after.nodes);
    set_number(command, "topo_error",
               fmax(job.reduced.deviation.voltage, job.reduced.deviation.load));
    job.output.style.function = "y";
    job.output.style.remark = "Y_a_b is the admittance between the terminals a and b.";
    return (!job.is_symbolic || deliver_formula(command, &job.formulas.formula, &job.output)) &&
           (!command->xml_file || write_xml(&job));
}

const struct verb reduce_verb = {
    "reduce",
    run,
    "replaces a network by a smaller one on its terminals",
    "topo reduce [NODE...] [symbolic] [out=FILE] [OPTION...]\n"
    "  Eliminates the nodes that only resistors touch, exactly, and makes the result the current\n"
    "  circuit. Nodes stay if you name them here, or save, probe or print them.\n"
    "  out=FILE     a flat deck that plain ngspice runs\n"
    "  complete     eliminate even where that gives more resistors\n"
    "  fmax=1g      also RC nodes whose own frequency is margin=100 times higher; approximate\n"
    "  symbolic     formulas for the admittances between the terminals, of R, L and C; with\n"
    "               expand (multiplied out), formulas=FILE and format= as for topo tf\n"
    "  Sets $topo_removed, the number of nodes, and $topo_error.",
};
