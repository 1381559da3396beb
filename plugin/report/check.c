#include "report/check.h"

#include <limits.h>

enum { NAMES_SHOWN = 10, FINDINGS_SHOWN = 8, NOTES_SHOWN = 3 };

const char *check_summary(struct arena *arena, const struct diagnosis *diagnosis) {
    if (diagnosis->index < 0) {
        return "singular at DC and at every frequency, so no analysis can be trusted";
    }
    static const char *const meanings[] = {"every unknown is a state", "sound for a transient",
                                           "a transient must differentiate once",
                                           "a transient must differentiate repeatedly"};
    return arena_format(arena, "%s; index %d%s (%s); %d state%s",
                        diagnosis->has_operating_point ? "solvable at DC and in AC"
                                                       : "singular at DC, solvable in AC",
                        diagnosis->index, diagnosis->is_strict ? " in branch equations" : "",
                        meanings[diagnosis->index < 3 ? diagnosis->index : 3],
                        diagnosis->complexity, plural(diagnosis->complexity));
}

static void print_group(const struct printer *printer, const struct diagnosis *diagnosis,
                        const struct finding *group, int count, bool shows_all) {
    struct arena scratch = {0};
    const struct fault_words *words = words_of(group->fault);
    const bool is_note = group->severity == SEVERITY_NOTE;
    const int most = shows_all ? count : is_note ? NOTES_SHOWN : FINDINGS_SHOWN;
    say(printer, "%s: %s", severity_name(group->severity), words->title);
    for (int i = 0; i < count && i < most; i++) {
        const char *detail = finding_detail(&scratch, diagnosis, &group[i]);
        say_wrapped(printer, "  where:   ",
                    arena_format(&scratch, "%s%s%s",
                                 finding_place(&scratch, diagnosis->network->circuit, &group[i],
                                               shows_all ? INT_MAX : NAMES_SHOWN),
                                 *detail ? ": " : "", detail));
        arena_release(&scratch);
    }
    if (count > most) {
        say(printer, "  where:   and %d more; 'topo check all' lists them", count - most);
    }
    if (!is_note || shows_all || group->fault == FAULT_ASSUMPTION) {
        say_wrapped(printer, "  why:     ", words->why);
        say_wrapped(printer, "  ngspice: ", words->effect);
        say_wrapped(printer, "  change:  ", words->change);
    }
}

void check_print_findings(const struct printer *printer, const struct diagnosis *diagnosis,
                          enum severity mildest, bool shows_all) {
    const struct finding *findings = diagnosis->findings.items;
    for (int first = 0, end = 0;
         first < diagnosis->findings.count && findings[first].severity <= mildest; first = end) {
        while (end < diagnosis->findings.count && findings[end].fault == findings[first].fault &&
               findings[end].severity == findings[first].severity) {
            end++;
        }
        print_group(printer, diagnosis, &findings[first], end - first, shows_all);
    }
}

static void write_finding(struct xml *xml, const struct diagnosis *diagnosis,
                          const struct finding *finding) {
    const struct circuit *circuit = diagnosis->network->circuit;
    const struct fault_words *words = words_of(finding->fault);
    struct arena scratch = {0};
    xml_open(xml, "finding");
    xml_text(xml, "severity", severity_name(finding->severity));
    xml_text(xml, "fault", words->key);
    xml_text(xml, "title", words->title);
    xml_text(xml, "detail", finding_detail(&scratch, diagnosis, finding));
    xml_text(xml, "change", words->change);
    for (int i = 0; i < finding->nodes.count; i++) {
        xml_named(xml, "node", circuit->unknowns[finding->nodes.items[i]].name);
    }
    const struct text_list elements = finding_elements(&scratch, circuit, finding);
    for (int i = 0; i < elements.count; i++) {
        xml_named(xml, "element", elements.items[i]);
    }
    xml_close(xml);
    arena_release(&scratch);
}

void check_write_xml(struct xml *xml, const struct diagnosis *diagnosis) {
    xml_open(xml, "check");
    xml_text(xml, "circuit", diagnosis->network->circuit->title);
    xml_flag(xml, "strict", diagnosis->is_strict);
    xml_flag(xml, "operating-point", diagnosis->has_operating_point);
    xml_integer(xml, "index", diagnosis->index);
    xml_integer(xml, "complexity", diagnosis->complexity);
    xml_integer(xml, "errors", diagnosis->counts[SEVERITY_ERROR]);
    xml_integer(xml, "warnings", diagnosis->counts[SEVERITY_WARNING]);
    xml_integer(xml, "notes", diagnosis->counts[SEVERITY_NOTE]);
    for (int i = 0; i < diagnosis->findings.count; i++) {
        write_finding(xml, diagnosis, &diagnosis->findings.items[i]);
    }
    xml_close(xml);
}
