#include "report/remedy.h"

#include <string.h>

enum { RESISTORS_SHOWN = 20, NAMES_SHOWN = 6 };

static const char *position(struct arena *arena, const struct remedy *remedy,
                            const struct added_resistor *resistor) {
    const struct addition *addition = resistor->addition;
    const char *moved[2] = {0};
    for (int m = 0; m < addition->moved_count; m++) {
        const int element = remedy->network.branches.items[addition->moved[m].branch].element;
        moved[m] = arena_format(arena, "%s%s",
                                addition->moved[m].side >= NULLATOR_FROM ? "the input of " : "",
                                element_label(arena, &remedy->network.circuit->elements[element]));
    }
    if (moved[1]) {
        return arena_format(arena, "from %s to the new node %s, to which %s and %s move",
                            resistor->from, resistor->to, moved[0], moved[1]);
    }
    return moved[0] ? arena_format(arena, "in series with %s, from %s to the new node %s", moved[0],
                                   resistor->from, resistor->to)
                    : arena_format(arena, "from %s to %s", resistor->from, resistor->to);
}

static const char *reason(struct arena *arena, const struct remedy *remedy,
                          const struct added_resistor *resistor) {
    if (!resistor->reason) {
        return resistor->addition->for_index ? "it completes the repair of the index"
                                             : "it completes the repair of the operating point";
    }
    return arena_format(
        arena, "%s: %s", words_of(resistor->reason->fault)->title,
        finding_place(arena, remedy->network.circuit, resistor->reason, NAMES_SHOWN));
}

static const char *unknown_label(struct arena *arena, const char *name, bool is_current) {
    const char *suffix = is_current ? strstr(name, "#branch") : NULL;
    return arena_format(arena, "%c(%.*s)", "vi"[is_current],
                        (int)(suffix ? (size_t)(suffix - name) : strlen(name)), name);
}

static const char *effect_at_dc(struct arena *arena, const struct added_resistor *resistor) {
    if (!resistor->is_measured) {
        return "its effect on the operating point was not measured";
    }
    const char *text = "";
    for (int kind = 0; kind < 2; kind++) {
        const struct shift *shift = &resistor->shifts[kind];
        if (shift->is_decisive) {
            return "it sets the operating point";
        }
        if (shift->unknown) {
            text =
                arena_format(arena, "%s%s%s by %.2g %c", text, *text ? " and " : "",
                             unknown_label(arena, shift->unknown, kind), shift->amount, "VA"[kind]);
        }
    }
    return *text ? arena_format(arena, "at the operating point it moves at most %s", text)
                 : "it does not move the operating point";
}

static const char *effect(struct arena *arena, const struct added_resistor *resistor) {
    const struct sized_resistor *size = &resistor->size;
    if (size->is_idle) {
        return "no current flows in it; it only makes its node the reference";
    }
    const bool is_series = resistor->addition->moved_count > 0;
    const char *text = effect_at_dc(arena, resistor);
    if (size->farads > 0 && !size->is_unfelt && !size->has_guessed_farads) {
        text =
            arena_format(arena, "%s; with %.2g F it matters %s %.2g Hz", text, size->farads,
                         is_series ? "above" : "below", 1 / (2 * M_PI * size->ohms * size->farads));
    }
    if (size->henries > 0) {
        text = arena_format(arena, "%s; with %.2g H it matters %s %.2g Hz", text, size->henries,
                            is_series ? "below" : "above", size->ohms / (2 * M_PI * size->henries));
    }
    return text;
}

/* Where the fewest elements mislead. It may be empty. */
static const char *caution(struct arena *arena, const struct added_resistor *resistor) {
    for (int kind = 0; kind < 2; kind++) {
        const struct shift *shift = &resistor->shifts[kind];
        if (shift->is_decisive) {
            return arena_format(
                arena, "its value decides %s = %.4g %c.%s",
                unknown_label(arena, shift->unknown, kind), shift->value, "VA"[kind],
                resistor -> is_given ? ""
                                     : arena_format(arena,
                                                    " That is no real answer until you give "
                                                    "the real resistance, with %s=VALUE.",
                                                    resistor->name));
        }
    }
    const enum fault fault = resistor->reason ? resistor->reason->fault : FAULTS;
    if (fault == FAULT_SOURCE_LOOP && resistor->reason->elements.count > 1) {
        return "one resistor sends all the load current through the other source. To see how they "
               "share it, give each source its real series resistance.";
    }
    if (fault == FAULT_CANCELLATION) {
        return "it alone upsets the cancellation, so its value decides the answer. Change one of "
               "the values that cancel instead.";
    }
    if (fault == FAULT_OPEN_INPUT) {
        return "the pin is now tied off. If a wire is missing, the answer is still wrong.";
    }
    return fault == FAULT_INDUCTOR_LOOP && resistor->reason->drive == STEADY
               ? "how a steady current divides in this loop depends on its real resistances."
               : "";
}

void remedy_print(const struct printer *printer, const struct diagnosis *before,
                  const struct remedy *remedy, bool shows_all) {
    const struct repair *repair = &remedy->repair;
    const int count = repair->additions.count;
    struct arena scratch = {0};
    say(printer, "topo regularize: added %d resistor%s%s", count, plural(count),
        count == 0           ? ""
        : repair->is_minimal ? ", the fewest possible"
        : repair->is_extended
            ? ", and rewired nullors, as resistors alone cannot do; not proven to "
              "be the fewest"
            : "; not proven to be the fewest");
    for (int j = 0; j < count && (shows_all || j < RESISTORS_SHOWN); j++) {
        const struct added_resistor *resistor = &remedy->resistors[j];
        say(printer, "%s: %g ohm %s", resistor->name, resistor->size.ohms,
            position(&scratch, remedy, resistor));
        say_wrapped(printer, "  why:     ", reason(&scratch, remedy, resistor));
        say_wrapped(printer, "  effect:  ", effect(&scratch, resistor));
        say_wrapped(printer, "  caution: ", caution(&scratch, resistor));
        arena_release(&scratch);
    }
    if (count > RESISTORS_SHOWN && !shows_all) {
        say(printer, "and %d more; 'all' or xml= lists them", count - RESISTORS_SHOWN);
    }
    for (int i = 0; i < remedy->withheld.count && (shows_all || i < RESISTORS_SHOWN); i++) {
        const struct finding *finding = &before->findings.items[remedy->withheld.items[i]];
        say_wrapped(
            printer, "left:      ",
            arena_format(&scratch,
                         "%s. A 1 G resistor would put it at %.3g V, so none is added "
                         "without 'force' or rshunt=VALUE.",
                         finding_place(&scratch, remedy->network.circuit, finding, NAMES_SHOWN),
                         1e9 * finding->net_current));
    }
    arena_release(&scratch);
}

void remedy_write_xml(struct xml *xml, const char *goal, const struct remedy *remedy,
                      const struct diagnosis *before, const struct diagnosis *after) {
    struct arena scratch = {0};
    xml_open(xml, "regularize");
    xml_text(xml, "circuit", remedy->network.circuit->title);
    xml_text(xml, "goal", goal);
    xml_integer(xml, "added", remedy->repair.additions.count);
    xml_flag(xml, "minimal", remedy->repair.is_minimal);
    for (int j = 0; j < remedy->repair.additions.count; j++) {
        const struct added_resistor *resistor = &remedy->resistors[j];
        xml_open(xml, "resistor");
        xml_text(xml, "name", resistor->name);
        xml_text(xml, "from", resistor->from);
        xml_text(xml, "to", resistor->to);
        xml_real(xml, "ohms", resistor->size.ohms);
        xml_text(xml, "position", position(&scratch, remedy, resistor));
        xml_text(xml, "why", reason(&scratch, remedy, resistor));
        xml_text(xml, "effect", effect(&scratch, resistor));
        xml_text(xml, "caution", caution(&scratch, resistor));
        xml_close(xml);
        arena_release(&scratch);
    }
    check_write_xml(xml, before);
    check_write_xml(xml, after);
    xml_close(xml);
}
