#include "report/parts.h"

#include <math.h>

static const char *distribution_name(const struct tolerance *rule) {
    return rule->distribution == UNIFORM ? "uniform" : "gauss";
}

static const char *describe_spread(struct arena *arena, const struct spread *spread) {
    const struct tolerance *rule = spread->rule;
    if (!rule) {
        return "";
    }
    return arena_format(arena, "%g%s %s%s", rule->amount * (rule->is_absolute ? 1 : 100),
                        rule->is_absolute ? "" : "%",
                        rule->distribution == UNIFORM ? "uniform" : "Gaussian at 3 sigma",
                        rule->is_lot ? arena_format(arena, ", shared by lot %s", rule->pattern)
                        : rule->correlation > 0
                            ? arena_format(arena, ", correlated by %g", rule->correlation)
                            : "");
}

void print_parts(const struct printer *printer, const struct variation *variation, int most) {
    struct arena scratch = {0};
    say(printer, "  %-20s %-22s %s", "part", "nominal", "tolerance");
    for (int p = 0; p < variation->count && p < most; p++) {
        const struct part *part = &variation->parts[p];
        const struct element *element = part->element;
        const char *nominal =
            element && part->name == part->owner && element_is_source(element)
                ? arena_format(&scratch, "dc %g, ac %g", element->value, element->ac_magnitude)
                : arena_format(&scratch, "%g", part->nominal);
        say(printer, "  %-20s %-22s %s%s%s", part->name, nominal,
            describe_spread(&scratch, &part->own), part->own.rule && part->lot.rule ? " + " : "",
            describe_spread(&scratch, &part->lot));
    }
    if (variation->count > most) {
        say(printer, "  ... and %d more; xml=FILE lists them all", variation->count - most);
    }
    arena_release(&scratch);
}

const char *describe_rules(struct arena *arena, const struct tolerance *rules, int count,
                           const struct variation *variation) {
    enum { SHOWN = 12 };
    const char *text = "";
    for (int r = 0; r < count && r < SHOWN; r++) {
        int parts = 0;
        for (int p = 0; p < variation->count; p++) {
            parts += variation->parts[p].own.rule == &rules[r] ||
                     variation->parts[p].lot.rule == &rules[r];
        }
        text = arena_format(arena, "%s%s%s (%d)", text, r ? ", " : "", rules[r].text, parts);
    }
    return count > SHOWN ? arena_format(arena, "%s, ...", text) : text;
}

static void write_spread(struct xml *xml, const struct spread *spread) {
    if (spread->rule) {
        xml_open(xml, "tolerance");
        xml_text(xml, "rule", spread->rule->text);
        xml_text(xml, "scope", spread->rule->is_lot ? "lot" : "device");
        xml_text(xml, "distribution", distribution_name(spread->rule));
        xml_real(xml, "width", fabs(spread->width));
        xml_close(xml);
    }
}

void write_parts_xml(struct xml *xml, const struct variation *variation) {
    xml_open(xml, "parts");
    for (int p = 0; p < variation->count; p++) {
        xml_open(xml, "part");
        xml_text(xml, "name", variation->parts[p].name);
        xml_real(xml, "nominal", variation->parts[p].nominal);
        write_spread(xml, &variation->parts[p].own);
        write_spread(xml, &variation->parts[p].lot);
        xml_close(xml);
    }
    xml_close(xml);
}

void write_values_xml(struct xml *xml, const struct variation *variation, const double *values) {
    for (int p = 0; p < variation->count; p++) {
        xml_open(xml, "value");
        xml_text(xml, "name", variation->parts[p].name);
        xml_real(xml, "is", values[p]);
        xml_close(xml);
    }
}

void write_notes_xml(struct xml *xml, const struct text_list *notes) {
    for (int n = 0; n < notes->count; n++) {
        xml_open(xml, "note");
        xml_content(xml, notes->items[n]);
        xml_close(xml);
    }
}
