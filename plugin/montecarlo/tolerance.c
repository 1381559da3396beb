#include "montecarlo/tolerance.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/names.h"
#include "base/number.h"

/* 64-bit FNV-1a. */
uint64_t stream_of(const char *name) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *name; name++) {
        hash = (hash ^ (uint64_t)tolower((unsigned char)*name)) * 0x100000001b3U;
    }
    return hash;
}

static bool is_suffix(const char *text, size_t length, const char *name) {
    return length == strlen(name) && strncasecmp(text, name, length) == 0;
}

static bool parse_suffixes(const char *rest, struct tolerance *rule, struct error *error) {
    while (*rest == ':') {
        const size_t length = strcspn(++rest, ":");
        if (is_suffix(rest, length, "uniform")) {
            rule->distribution = UNIFORM;
        } else if (is_suffix(rest, length, "gauss")) {
            rule->distribution = GAUSSIAN;
        } else if (is_suffix(rest, length, "lot")) {
            rule->is_lot = true;
        } else if (is_suffix(rest, length, "abs")) {
            rule->is_absolute = true;
        } else {
            return FAIL(error, ERROR_USAGE, "%s: ':%.*s' should be :uniform, :gauss, :lot or :abs",
                        rule->text, (int)length, rest);
        }
        rest += length;
    }
    return *rest == '\0' || FAIL(error, ERROR_USAGE, "%s: cannot read '%s'", rule->text, rest);
}

bool tolerance_parse(struct arena *arena, const char *text, struct tolerance *rule,
                     struct error *error) {
    const char *equals = strchr(text, '=');
    *rule = (struct tolerance){.text = arena_format(arena, "%s", text)};
    const char *rest = equals && equals != text ? number_scan(equals + 1, &rule->amount) : NULL;
    if (!rest || rule->amount < 0) {
        return FAIL(error, ERROR_USAGE, "'%s' is not a tolerance such as r*=1%% or c1=5%%:uniform",
                    text);
    }
    rule->pattern = arena_format(arena, "%.*s", (int)(equals - text), text);
    const bool is_percent = *rest == '%';
    if (!parse_suffixes(rest + is_percent, rule, error)) {
        return false;
    }
    if (is_percent == rule->is_absolute) {
        return FAIL(error, ERROR_USAGE,
                    "%s: write a tolerance either with %% or, in the part's own unit, with :abs",
                    text);
    }
    rule->amount /= is_percent ? 100 : 1;
    return !arena->failed || FAIL_MEMORY(error);
}

static bool apply_rule(const struct circuit *circuit, const struct tolerance *rule,
                       struct variation *variation, struct error *error) {
    const struct element *unsuited = NULL;
    bool found = false;
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (element->origin == ADDED || !name_matches(rule->pattern, element->written_name)) {
            continue;
        }
        if (element->kind == OTHER_DEVICE) {
            unsuited = element;
            variation->is_passed_over[i] = true;
            continue;
        }
        if (element->origin == FORMULA_FACTOR && rule->is_absolute) {
            return FAIL(error, ERROR_USAGE,
                        "%s: %s is given by a formula, so its tolerance must be in %%", rule->text,
                        element->name);
        }
        struct part *part = &variation->parts[i];
        /* The complement keeps a lot apart from a part that has the lot's pattern as its name. */
        *(rule->is_lot ? &part->lot : &part->own) =
            (struct spread){rule, rule->is_absolute ? rule->amount : rule->amount * part->nominal,
                            rule->is_lot ? ~stream_of(rule->pattern) : stream_of(element->name)};
        found = true;
    }
    if (!found && unsuited) {
        return FAIL(error, ERROR_UNSUPPORTED,
                    "%s: %s (%s) takes no tolerance; plain R, L, C, K, E, F, G, H, V and I do",
                    rule->text, unsuited->written_name, unsuited->description);
    }
    if (!found) {
        return FAIL(error, ERROR_USAGE,
                    "%s: no element matches '%s' (r1 inside subcircuit x1 is r.x1.r1)", rule->text,
                    rule->pattern);
    }
    return true;
}

bool part_keeps_sign(const struct part *part) {
    const enum element_kind kind = part->element->kind;
    const bool is_absolute = (part->own.rule && part->own.rule->is_absolute) ||
                             (part->lot.rule && part->lot.rule->is_absolute);
    return kind == RESISTOR || kind == CAPACITOR || kind == INDUCTOR || !is_absolute;
}

static bool check_reach(const struct part *part, struct error *error) {
    const double reach = fabs(part->own.width) + fabs(part->lot.width);
    if (reach == 0 || reach < fabs(part->nominal) * (1 - 1e-12) || !part_keeps_sign(part)) {
        return true;
    }
    const struct tolerance *own = part->own.rule;
    const struct tolerance *lot = part->lot.rule;
    return FAIL(
        error, ERROR_USAGE,
        "%s%s%s could make %s zero or %s: its tolerance must stay below 100%% of its value, %g",
        own ? own->text : "", own && lot ? " with " : "", lot ? lot->text : "", part->element->name,
        part->nominal < 0 ? "positive" : "negative", part->nominal);
}

static int by_name(const void *a, const void *b) {
    return strverscmp(((const struct part *)a)->element->name,
                      ((const struct part *)b)->element->name);
}

bool variation_build(struct arena *arena, const struct circuit *circuit, bool is_ac,
                     const struct tolerance *rules, int rule_count, struct variation *variation,
                     struct error *error) {
    struct part *parts = NEW(arena, struct part, circuit->element_count);
    *variation = (struct variation){is_ac, 0, parts, NEW(arena, int, circuit->element_count),
                                    NEW(arena, bool, circuit->element_count)};
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < circuit->element_count; i++) {
        parts[i].element = &circuit->elements[i];
        parts[i].nominal = element_value(parts[i].element, is_ac);
        variation->part_of[i] = -1;
    }
    for (int r = 0; r < rule_count; r++) {
        if (!apply_rule(circuit, &rules[r], variation, error)) {
            return false;
        }
    }
    for (int i = 0; i < circuit->element_count; i++) {
        if (parts[i].own.rule || parts[i].lot.rule) {
            parts[variation->count++] = parts[i];
        }
    }
    qsort(parts, (size_t)variation->count, sizeof *parts, by_name);
    for (int p = 0; p < variation->count; p++) {
        variation->part_of[parts[p].element - circuit->elements] = p;
        if (!check_reach(&parts[p], error)) {
            return false;
        }
    }
    return true;
}
