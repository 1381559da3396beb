/* topo tol */
#include "commands/experiment.h"
#include "montecarlo/kicad.h"
#include "report/parts.h"

enum { PARTS_SHOWN = 60, NAMES_SHOWN = 10 };

static bool report(const struct command *command, const struct study *study) {
    const struct variation *variation = &study->variation;
    if (!*study->rules) {
        say(&command->printer, "topo tol: no tolerances are set");
    } else {
        say(&command->printer, "topo tol: %d part%s, by %s", variation->count,
            plural(variation->count), study->rules);
        print_parts(&command->printer, variation, PARTS_SHOWN);
    }
    for (int n = 0; n < study->notes.count; n++) {
        say_wrapped(&command->printer, "  note:   ", study->notes.items[n]);
    }
    if (!command->xml_file) {
        return true;
    }
    struct xml *xml = begin_report(command, 0);
    if (xml) {
        xml_open(xml, "tol");
        xml_text(xml, "circuit", study->title);
        write_parts_xml(xml, variation);
        write_notes_xml(xml, &study->notes);
    }
    return xml && xml_finish(xml, command->error);
}

static void note_names(struct arena *arena, struct study *study, const char *text,
                       const struct text_list *names) {
    const int shown = names->count < NAMES_SHOWN ? names->count : NAMES_SHOWN;
    if (shown > 0) {
        APPEND(arena, study->notes,
               arena_format(arena, "%s: %s%s", text, join_texts(arena, names->items, shown, ", "),
                            shown < names->count
                                ? arena_format(arena, " and %d more", names->count - shown)
                                : ""));
    }
}

static bool add_kicad_rules(struct experiment *experiment, const char *path,
                            struct tolerances *rules) {
    const struct command *command = experiment->command;
    struct arena *arena = command->arena;
    struct kicad_tolerances found;
    if (!experiment_open(experiment) ||
        !kicad_read(arena, path_in_any_case(arena, path), live_circuit(experiment->live), &found,
                    command->error)) {
        return false;
    }
    *rules = rules_with(arena, *rules, found.rules);
    note_names(arena, &experiment->study, "no Tolerance field", &found.without);
    note_names(arena, &experiment->study, "left out, as the field is not a percentage such as 5%",
               &found.unreadable);
    note_names(arena, &experiment->study, "left out, as the circuit has no such R, L or C",
               &found.absent);
    return true;
}

static bool run(struct command *command) {
    struct experiment experiment = {command, .arguments = {.jobs = 1, .may_redraw = true}};
    struct tolerances rules =
        take_flag(command, "clear") ? (struct tolerances){0} : command->session->rules;
    struct tolerances given = {0};
    const char *kicad = take_option(command, "kicad");
    for (int i = 0; i < command->word_count; i++) {
        struct tolerance rule;
        if (!tolerance_parse(command->arena, command->words[i], &rule, command->error)) {
            return false;
        }
        APPEND(command->arena, given, rule);
    }
    if (kicad && !add_kicad_rules(&experiment, kicad, &rules)) {
        return false;
    }
    rules = rules_with(command->arena, rules, given);
    if (!experiment_vary(&experiment, rules, false)) {
        return false;
    }
    if (experiment.study.is_random) {
        APPEND(command->arena, experiment.study.notes,
               "the deck has random values of its own, which topo mc draws anew for each run");
    }
    return report(command, &experiment.study) &&
           session_remember_rules(command->session, rules, command->error);
}

const struct verb tol_verb = {
    "tol",
    run,
    "remembers tolerances, and lists what varies",
    "topo tol [clear] [kicad=FILE.xml] [PATTERN=TOLERANCE...]\n"
    "  Remembers tolerances for topo mc, and lists the parts that vary. They last until\n"
    "  'topo tol clear', or until a deck that includes ngtopo.inc is read.\n"
    "  PATTERN        element names with * ? [...], in any case; r1 inside x1 is r.x1.r1\n"
    "  r*=1%          Gaussian, with 1% at three sigma\n"
    "  c*=5%:uniform  anywhere within 5%\n"
    "  r*=2%:lot      one draw shared by all matches, added to each part's own\n"
    "  vos=2m:abs     in the part's own unit, for values about zero\n"
    "  r*=1%:corr=0.9 any two matches have this correlation\n"
    "  @q*[bf]=20%    any instance or model parameter, for each device by itself\n"
    "  @qmod[bf]=20%  a model's parameter, for all its devices together\n"
    "  param:gain=5%  a .param\n"
    "  kicad=FILE     the Tolerance fields of a KiCad XML netlist\n"
    "  R, L, C, K, E, F, G, H, V and I take tolerances. A source varies its DC value in op\n"
    "  and its AC magnitude in ac. The last rule that matches a part wins.",
};
