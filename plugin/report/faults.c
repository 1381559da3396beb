#include "report/faults.h"

#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "report/printer.h"

static const char singular[] = "may warn of a singular matrix, and then stops or goes on with "
                               "arbitrary values.";
static const char noisy[] =
    "gets this from the difference of two time steps, so it can show spikes "
    "or ringing after each edge, or stop with 'timestep too small'. "
    "Operating points and AC sweeps are not affected.";

static const struct fault_words words[FAULTS] = {
    [FAULT_FLOATING] = {"floating", "part of the circuit has no reference to ground",
                        "Nothing connects these nodes to node 0, so only the differences between "
                        "their voltages are defined.",
                        "gives them an arbitrary common voltage, often without failing.",
                        "Connect one of them to node 0, directly or through a resistor."},
    [FAULT_OPEN_INPUT] = {"open-input", "a control pin is not driven",
                          "These elements sense a node whose voltage nothing sets.", singular,
                          "Look for a misspelt node name or a missing wire, or tie the pin to "
                          "ground through a resistor."},
    [FAULT_CURRENT_CUT] =
        {"current-cut", "the current of a source has nowhere to go",
         "Only current sources join these nodes to the rest: they are open, or in "
         "series.",
         "stops, or gives huge or arbitrary voltages.",
         "Connect the load, or put the source's real output resistance across it."},
    [FAULT_SOURCE_LOOP] =
        {"source-loop", "voltage sources form a loop",
         "They are in parallel, or shorted, so nothing decides the current that "
         "flows around the loop.",
         "stops with 'singular matrix' or 'timestep too small'.",
         "Remove one, or give each its real series resistance. One resistor makes "
         "the loop solvable, but sends all the load current through the other "
         "source."},
    [FAULT_FORCED_INPUTS] = {"forced-inputs", "the inputs of an ideal op-amp are held twice",
                             "A nullor makes its inputs equal, but sources or other nullors fix "
                             "that voltage already.",
                             singular, "Put a resistor in the loop, so that feedback can act."},
    [FAULT_NO_FEEDBACK] = {"no-feedback", "an ideal op-amp has no feedback",
                           "A nullor's output is set only by feedback to its inputs, and there is "
                           "none.",
                           singular, "Add a resistor from the output to the inverting input."},
    [FAULT_UNDETERMINED] =
        {"undetermined", "controlled sources leave the answer open",
         "As these elements are wired, their equations repeat or contradict each "
         "other, whatever the values.",
         singular, "Check their wiring, or give them real input and output resistances."},
    [FAULT_CANCELLATION] = {"cancellation", "values cancel exactly",
                            "The wiring is sound, but these values cancel: a loop gain of exactly "
                            "1, or a negative resistance against an equal positive one.",
                            "stops, or gives huge values that only rounding decides.",
                            "Change one of the values, or add the loss that a real circuit has."},
    [FAULT_COUPLING] =
        {"coupling", "these coupled inductors cannot exist",
         "Their inductance matrix is indefinite: some currents would store negative "
         "energy.",
         "runs a transient whose voltages grow without limit, and reports success.",
         "Give every pair of windings on one core its own K, none above 1, and no "
         "m=, which divides L but not the mutual inductance. No added resistor helps."},
    [FAULT_NO_DC_PATH] = {"no-dc-path", "no DC path to ground",
                          "At DC a capacitor is open, and so is a gate. Nothing else sets the "
                          "voltage of these nodes.",
                          "falls back on a short transient for its operating point, which can be "
                          "wrong everywhere in the circuit without failing.",
                          "Connect or remove the loose part, or add a large resistor to ground."},
    [FAULT_CHARGING] =
        {"charging", "a current source charges a capacitor for ever",
         "Only current sources and capacitors join these nodes to the rest, so there "
         "is no operating point.",
         "starts from an arbitrary voltage.",
         "For a transient, set the starting voltage with .ic, or use uic. A large "
         "resistor is no cure if a current flows: the node would start at that "
         "current times the resistance."},
    [FAULT_INDUCTOR_LOOP] = {"inductor-loop", "a loop has no resistance at DC",
                             "At DC an inductor or a lossless line is a short circuit, so nothing "
                             "decides the current around this loop.",
                             "warns of a singular matrix, and goes on with an arbitrary current.",
                             "Put the winding's real resistance in series."},
    [FAULT_LEAKAGE_ONLY] = {"leakage-only", "only leakage leads to ground at DC",
                            "The voltage of these nodes rests on rshunt, gmin or a device's "
                            "leakage.",
                            "finds an operating point, which moves with those small conductances.",
                            "If the voltage matters, add the bias resistor that sets it."},
    [FAULT_HIGH_INDEX] =
        {"high-index", "a signal is differentiated more than once",
         "Ideal sources make one element differentiate what another has "
         "differentiated already.",
         "magnifies its own inaccuracy in a transient, the more the smaller the step.",
         "Put a small resistor in series with the capacitors, or a large one across "
         "the inductors."},
    [FAULT_CAPACITOR_LOOP] = {"capacitor-loop", "a voltage is forced across a capacitor",
                              "With no resistance in this loop, its current is the slope of the "
                              "voltage.",
                              noisy,
                              "Put a small resistor in the loop, such as the capacitor's ESR."},
    [FAULT_INDUCTOR_CUT] = {"inductor-cut", "a current is forced through an inductor",
                            "Only inductors and current sources join these nodes to the rest, so "
                            "their voltage is the slope of a current.",
                            noisy, "Put a large resistor across the inductor, as its core loss."},
    [FAULT_DERIVATIVE] =
        {"derivative", "ideal elements differentiate a signal",
         "Through a controlled source, a nullor or a perfect coupling, a voltage "
         "or a current here is the slope of another.",
         noisy,
         "Put a small resistor in series with the capacitor, or a large one across "
         "the inductor."},
    [FAULT_ASSUMPTION] =
        {"assumption", "not checked",
         "An unknown device is taken to conduct at every pin, and a very large set "
         "of couplings to be physical.",
         "may still fail here.", "Nothing, unless it does."},
};

const struct fault_words *words_of(enum fault fault) {
    return &words[fault];
}

const char *severity_name(enum severity severity) {
    return (const char *[]){"error", "warning", "note"}[severity];
}

const char *element_label(struct arena *arena, const struct element *element) {
    const char *path = strchr(element->name, '.');
    if (!element_is_nullor(element) || path == strrchr(path, '.')) {
        return element->written_name;
    }
    return arena_format(arena, "%.*s", (int)(strrchr(path, '.') - path - 1), path + 1);
}

static int by_name(const void *a, const void *b) {
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

static struct text_list sorted(struct text_list names) {
    if (names.count > 1) {
        qsort(names.items, (size_t)names.count, sizeof *names.items, by_name);
    }
    return names;
}

struct text_list finding_elements(struct arena *arena, const struct circuit *circuit,
                                  const struct finding *finding) {
    struct text_list labels = {0};
    struct arena scratch = {0};
    struct names seen;
    arena->failed |= !names_init(&scratch, finding->elements.count, &seen);
    for (int i = 0; !arena->failed && i < finding->elements.count; i++) {
        const char *label = element_label(arena, &circuit->elements[finding->elements.items[i]]);
        if (names_find(&seen, label, strlen(label)) < 0) {
            names_add(&seen, label, strlen(label), i);
            APPEND(arena, labels, label);
        }
    }
    arena_release(&scratch);
    return sorted(labels);
}

const char *name_set(struct arena *arena, struct text_list names, int most) {
    const int shown = names.count - 1 > most ? most : names.count;
    size_t length = 1;
    for (int i = 0; i < shown; i++) {
        length += strlen(names.items[i]) + 2;
    }
    char *text = NEW(arena, char, length);
    char *end = text;
    for (int i = 0; text && i < shown; i++) {
        end = stpcpy(stpcpy(end, i ? ", " : ""), names.items[i]);
    }
    return shown < names.count
               ? arena_format(arena, "{%s, and %d more}", text ? text : "", names.count - shown)
               : arena_format(arena, "{%s}", text ? text : "");
}

const char *finding_place(struct arena *arena, const struct circuit *circuit,
                          const struct finding *finding, int most) {
    struct text_list nodes = {0};
    for (int i = 0; i < finding->nodes.count; i++) {
        APPEND(arena, nodes, circuit->unknowns[finding->nodes.items[i]].name);
    }
    const struct text_list elements = finding_elements(arena, circuit, finding);
    const char *at =
        arena_format(arena, "node%s %s", plural(nodes.count), name_set(arena, sorted(nodes), most));
    const char *by = arena_format(arena, "element%s %s", plural(elements.count),
                                  name_set(arena, elements, most));
    return nodes.count == 0 ? by : elements.count == 0 ? at : arena_format(arena, "%s, %s", at, by);
}

static const char *cause(struct arena *arena, const struct diagnosis *diagnosis,
                         const struct finding *finding) {
    const struct element *elements = diagnosis->network->circuit->elements;
    if (finding->uncoupled[0] != NO_ELEMENT) {
        return arena_format(arena, "no K couples %s to %s; try one of %.4g",
                            elements[finding->uncoupled[0]].written_name,
                            elements[finding->uncoupled[1]].written_name,
                            finding->suggested_coupling);
    }
    if (finding->view == AT_AN_INSTANT) {
        return finding->drive == WITH_EDGES ? "driven by a source with edges"
               : finding->is_controlled     ? "harmless while the controlling signal is smooth"
               : finding->drive == SMOOTH   ? "harmless, as the source is smooth"
               : finding->fault == FAULT_HIGH_INDEX ? ""
                                                    : "harmless, as every source in it is constant";
    }
    if (finding->net_current != 0) {
        return arena_format(arena, "%g A flows in", finding->net_current);
    }
    if (finding->fault == FAULT_FLOATING && !diagnosis->has_ground) {
        return "nothing in the circuit touches node 0";
    }
    if (finding->coupling != NO_ELEMENT) {
        return arena_format(arena, "the coupling %s is no path", elements[finding->coupling].name);
    }
    const bool may_be_either =
        finding->fault == FAULT_NO_FEEDBACK || finding->fault == FAULT_FORCED_INPUTS ||
        finding->fault == FAULT_UNDETERMINED || finding->fault == FAULT_CANCELLATION;
    return may_be_either && finding->view == AT_DC ? "at DC only" : "";
}

const char *finding_detail(struct arena *arena, const struct diagnosis *diagnosis,
                           const struct finding *finding) {
    const char *text = cause(arena, diagnosis, finding);
    if (finding->excuse == NO_EXCUSE) {
        return text;
    }
    return arena_format(arena, "%s%s%s, but op, dc and ac still fail", text, *text ? "; " : "",
                        finding->excuse == BY_UIC ? "tran with uic needs no operating point"
                                                  : ".ic starts a transient");
}
