/* topo tf */
#include <math.h>
#include <string.h>

#include "circuit/solvable.h"
#include "commands/formula_output.h"
#include "commands/progress.h"
#include "host/live.h"
#include "symbolic/modelling.h"
#include "symbolic/port.h"
#include "symbolic/transfer.h"

enum { USUAL_TERMS = 1000000, USUAL_TERMS_OF_CODE = 2000, MOST_POINTS = 3000 };
static const double same_value = 1e-8;

struct job {
    struct command *command;
    struct formula_output output;
    const char *keep;
    bool is_dc;
    int method;
    long most_terms;
    double most_error, from, to;
    struct live *live;
    struct port port;
    struct linear_system system;
    struct device_matrices devices;
    struct formula symbols;
    struct transfer transfer;
    int points;
};

static bool read_arguments(struct job *job) {
    static const char *const methods[] = {"diagram", "coates"};
    struct command *command = job->command;
    job->is_dc = take_flag(command, "dc");
    job->keep = take_list(command, "keep");
    if (!take_formula_output(command, "out", &job->output) ||
        !take_share(command, "error", &job->most_error)) {
        return false;
    }
    job->most_terms = job->output.style.format >= AS_PYTHON ? USUAL_TERMS_OF_CODE : USUAL_TERMS;
    job->from = 1;
    job->to = job->most_error > 0 ? 1e6 : 1e9;
    return take_choice(command, "method", methods, COUNT_OF(methods), &job->method) &&
           take_count(command, "terms", 0, MOST_TERMS, &job->most_terms) &&
           take_number(command, "from", &job->from) && take_number(command, "to", &job->to) &&
           ((job->from > 0 && job->to >= job->from && job->to <= 1e18 && job->from >= 1e-18) ||
            FAIL(command->error, ERROR_USAGE,
                 "from=%g to=%g is no range of frequencies above 0; for 0 Hz write dc", job->from,
                 job->to)) &&
           (command->word_count > 0 ||
            FAIL(command->error, ERROR_USAGE,
                 "name an output and a source, as in 'topo tf v(out) vin'")) &&
           (command->word_count <= 2 || refuse_word(command, command->words[2]));
}

/* An approximation is judged closely enough for a sharp resonance to leave a trace, and in
 * two steps at least, so that a bend can show. */
static int count_steps(double decades, bool is_approximate) {
    const double steps = is_approximate && decades > 0 ? 300 * decades + 1 : 2 * decades;
    return (int)fmin(ceil(steps), MOST_POINTS);
}

static bool take_matrices(struct job *job) {
    static const char *const words[] = {"ac", "lin", "1", "1k", "1k"};
    const struct command *command = job->command;
    const struct element *obstacle = first_without_ac_model(live_circuit(job->live));
    const double decades = log10(job->to / job->from);
    const int count = job->is_dc ? 1 : 1 + count_steps(decades, job->most_error > 0);
    const struct sweep sweep = {true, true, count, NEW(command->arena, double, count)};
    struct analysis analysis;
    for (int p = 0; sweep.hertz && !job->is_dc && p < count; p++) {
        sweep.hertz[p] = job->from * pow(10, p ? decades * p / (count - 1) : 0);
    }
    return (sweep.hertz || FAIL_MEMORY(command->error)) &&
           (!obstacle || FAIL(command->error, ERROR_UNSUPPORTED, "ngspice has no AC model of %s",
                              obstacle->written_name)) &&
           analysis_parse(words, COUNT_OF(words), &analysis, command->error) &&
           live_snapshot(job->live, &analysis, &sweep, &job->system, command->error) &&
           require_solvable_topology(live_circuit(job->live), &job->system, command->error) &&
           live_device_matrices(job->live, &job->devices, command->error);
}

static bool check_patterns(const struct job *job) {
    const struct circuit *circuit = live_circuit(job->live);
    char *patterns = (char *)arena_format(job->command->arena, "%s", job->keep ? job->keep : "");
    for (char *rest = NULL, *pattern = patterns; (pattern = strtok_r(pattern, ", ", &rest));
         pattern = NULL) {
        bool matches = strcasecmp(pattern, "none") == 0;
        for (int i = 0; i < circuit->element_count; i++) {
            matches |= can_be_symbol(&circuit->elements[i]) &&
                       name_matches(pattern, circuit->elements[i].name);
        }
        for (const struct device_matrix *device = job->devices.items;
             device < job->devices.items + job->devices.count; device++) {
            matches |= device->kind != ANY_DEVICE &&
                       name_matches(pattern, circuit->elements[device->element].name);
        }
        if (!matches) {
            return FAIL(job->command->error, ERROR_USAGE,
                        "keep=%s matches no R, L, C, K, controlled source, diode or transistor",
                        pattern);
        }
    }
    return true;
}

static bool derive(struct job *job) {
    const struct command *command = job->command;
    struct progress progress;
    const struct team team = progress_team(&progress, command, 1);
    const struct modelling modelling = {
        live_circuit(job->live), &job->devices, job->keep ? job->keep : "*",
        job->port.arc,           job->is_dc,    &team};
    struct model model;
    struct reference reference = {0};
    const struct transfer_request request = {&model,
                                             &job->symbols,
                                             &reference,
                                             &team,
                                             job->most_terms,
                                             job->method == 1,
                                             job->most_error /
                                                 (1 + job->port.is_inverted * job->most_error)};
    progress_stage(&progress, "deriving", 0);
    const bool ok =
        model_circuit(command->arena, &modelling, &job->symbols, &model, command->error) &&
        reference_take(command->arena, &job->system, &job->port.arc, &team, &reference,
                       command->error) &&
        (job->most_error == 0 || reference_refine(command->arena, &job->system, &job->port.arc,
                                                  &team, &reference, command->error)) &&
        transfer_find(command->arena, &request, &job->transfer, command->error);
    job->points = reference.count;
    return ok;
}

/* A device that no polynomial describes, other than a transistor if there is one; or NULL. */
static const struct device_matrix *first_distributed(const struct job *job) {
    const struct device_matrix *found = NULL;
    for (const struct device_matrix *device = job->devices.items;
         device < job->devices.items + job->devices.count; device++) {
        found = !device->is_lumped && (!found || device->kind == ANY_DEVICE) ? device : found;
    }
    return found;
}

static bool judge(const struct job *job) {
    const struct transfer *transfer = &job->transfer;
    const struct device_matrix *distributed = first_distributed(job);
    struct error *error = job->command->error;
    if (job->port.is_inverted && transfer->terms[0] == 0) {
        return FAIL(error, ERROR_CIRCUIT, "%s is infinite", job->port.label);
    }
    if (transfer->difference <= fmax(same_value, job->most_error) ||
        (distributed && distributed->kind != ANY_DEVICE && job->most_error == 0)) {
        return true;
    }
    if (distributed) {
        return FAIL(error, ERROR_UNSUPPORTED,
                    "%s is not of the form G + sC, and taking it so is wrong by %.2g%% at %.3g Hz. "
                    "Narrow the range with to=, and accept a difference with error=",
                    live_circuit(job->live)->elements[distributed->element].written_name,
                    100 * transfer->difference, transfer->worst_hertz);
    }
    if (live_uses_hertz(job->live)) {
        return FAIL(error, ERROR_UNSUPPORTED,
                    "a value is a formula of hertz, which no polynomial in s describes");
    }
    return FAIL(error, ERROR_MISMATCH,
                "the formula differs from ngspice by %.2g at %.3g Hz, and is withheld. The circuit "
                "may be nearly singular there; from= and to= set the range",
                transfer->difference, transfer->worst_hertz);
}

static bool add_result(struct job *job) {
    struct formula *formula = &job->transfer.formula;
    const int sides[] = {formula->variables.count - 2 + job->port.is_inverted,
                         formula->variables.count - 1 - job->port.is_inverted};
    for (int k = 0; k < 2; k++) {
        formula->variables.items[sides[k]].name = k ? "D" : "N";
        formula_term(formula, 1, 0, &sides[k], 1);
    }
    const int result = formula_quotient(formula, "H");
    APPEND(formula->arena, formula->results, result);
    return !formula->arena->failed || FAIL_MEMORY(job->command->error);
}

static const char *describe_check(const struct job *job) {
    const struct device_matrix *distributed = first_distributed(job);
    struct arena *arena = job->command->arena;
    const char *range = job->is_dc ? "at 0 Hz"
                                   : arena_format(arena, "at %d frequencies from %g to %g Hz",
                                                  job->points, job->from, job->to);
    if (job->transfer.difference <= same_value && job->most_error == 0) {
        return arena_format(arena, "equals ngspice %s", range);
    }
    return arena_format(
        arena, "within %.2g%% of ngspice %s, with the circuit's values%s",
        100 * job->transfer.difference, range,
        distributed
            ? arena_format(arena, "; the delay in %s is taken to first order",
                           live_circuit(job->live)->elements[distributed->element].written_name)
            : "");
}

static bool write_xml(const struct job *job, const double terms[2]) {
    struct xml *xml = begin_report(job->command, 0);
    if (xml) {
        xml_open(xml, "tf");
        xml_text(xml, "circuit", live_circuit(job->live)->title);
        xml_text(xml, "function", job->port.label);
        xml_real(xml, "numerator-terms", terms[0]);
        xml_real(xml, "denominator-terms", terms[1]);
        xml_flag(xml, "expanded", job->transfer.is_expanded);
        xml_real(xml, "difference", job->transfer.difference);
        formula_write_xml(xml, &job->transfer.formula, &job->output);
    }
    return xml && xml_finish(xml, job->command->error);
}

static bool publish(struct job *job) {
    const struct command *command = job->command;
    const struct transfer *transfer = &job->transfer;
    const double terms[] = {transfer->terms[job->port.is_inverted],
                            transfer->terms[!job->port.is_inverted]};
    const char *check = describe_check(job);
    const char *bias = first_nonlinear(live_circuit(job->live), true)
                           ? "The devices keep this operating point, whatever values you put in."
                           : "";
    job->output.style.function = "h";
    job->output.style.remark = arena_format(command->arena, "H(s) is %s; %s.%s%s", job->port.label,
                                            check, *bias ? " " : "", bias);
    say(&command->printer, "topo tf: H(s) is %s", job->port.label);
    say(&command->printer, "  terms:  %s%.15g over %.15g%s", transfer->are_bounds ? "at most " : "",
        terms[0], terms[1],
        transfer->is_expanded ? ""
                              : arena_format(command->arena, ", as a sequence of %ld operations",
                                             formula_operations(&transfer->formula, 0)));
    say_wrapped(&command->printer, "  check:  ", check);
    say_wrapped(&command->printer, "  note:   ", bias);
    if (job->most_error > 0 && !transfer->is_expanded) {
        say(&command->printer,
            "  note:   no short formula is that close; allow more, or narrow the range");
    }
    if (!deliver_formula(command, &transfer->formula, &job->output)) {
        return false;
    }
    set_number(command, "topo_terms", terms[1]);
    set_number(command, "topo_error", transfer->difference);
    return !command->xml_file || write_xml(job, terms);
}

static bool run(struct command *command) {
    struct job job = {.command = command};
    forget_variables(command, (const char *[]){"topo_terms", "topo_error", NULL});
    job.live =
        read_arguments(&job) ? live_open(command->arena, command->host, command->error) : NULL;
    return job.live &&
           port_parse(command->arena, live_circuit(job.live), command->words[0],
                      command->word_count > 1 ? command->words[1] : NULL, &job.port,
                      command->error) &&
           take_matrices(&job) && check_patterns(&job) && derive(&job) && judge(&job) &&
           add_result(&job) && publish(&job);
}

const struct verb tf_verb = {
    "tf",
    run,
    "a network function as a formula",
    "topo tf OUTPUT SOURCE [keep=PATTERNS] [format=text|latex|mathml|python|c] [out=FILE] ...\n"
    "  The small-signal function from a source to an output, checked against ngspice.\n"
    "  OUTPUT       v(a), v(a,b), i(v2); zin, the impedance that the source sees; z(a) or z(a,b),\n"
    "               the impedance there with all sources off, which needs no SOURCE\n"
    "  keep=r1,q*   only these parts are symbols, and the others numbers; by default all\n"
    "  error=5%     only the terms that matter from=1 to=1meg hertz\n"
    "  dc           the function at 0 Hz\n"
    "  terms=N      with more terms than this, it is written as a sequence of expressions\n"
    "  method=coates  multiply out by the 1-factors of the Coates graph; slower\n"
    "  Sets $topo_terms, those of the denominator, and $topo_error.",
};
