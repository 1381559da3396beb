#include "montecarlo/variation.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"

/* 64-bit FNV-1a. */
uint64_t stream_of(const char *name) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *name; name++) {
        hash = (hash ^ (uint64_t)tolower((unsigned char)*name)) * 0x100000001b3U;
    }
    return hash;
}

const char *value_keyword(enum element_kind kind, bool is_ac) {
    static const char *const keywords[] = {"resistance", "capacitance", "inductance", "k"};
    if (kind == VOLTAGE_SOURCE || kind == CURRENT_SOURCE) {
        return is_ac ? "acmag" : "dc";
    }
    return kind <= COUPLING ? keywords[kind] : "gain";
}

struct builder {
    struct arena *arena;
    const struct variation_request *request;
    bool is_nonlinear;
    struct parts matches; /* a part for each rule and each thing that it names */
    struct variation *variation;
    struct error *error;
};

/* A supply has no AC value to vary, but in a nonlinear circuit its DC value counts. */
static struct part value_of(const struct builder *builder, const struct element *element) {
    const bool is_ac =
        builder->request->is_ac && (!builder->is_nonlinear || element->ac_magnitude != 0);
    return (struct part){element->name,
                         ELEMENT_VALUE,
                         element,
                         element->name,
                         value_keyword(element->kind, is_ac),
                         .nominal = element_value(element, is_ac)};
}

static bool match_elements(struct builder *builder, const struct tolerance *rule,
                           const struct element **unsuited) {
    const struct circuit *circuit = builder->request->circuit;
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (element->origin == ADDED || !name_matches(rule->pattern, element->written_name)) {
            continue;
        }
        if (element->kind == OTHER_DEVICE) {
            *unsuited = element;
            builder->variation->is_passed_over[i] = true;
        } else if (element->origin == FORMULA_FACTOR && rule->is_absolute) {
            return FAIL(builder->error, ERROR_USAGE,
                        "%s: %s is given by a formula, so its tolerance must be in %%", rule->text,
                        element->name);
        } else {
            APPEND(builder->arena, builder->matches, value_of(builder, element));
        }
    }
    return true;
}

static bool apply_rule(struct builder *builder, const struct tolerance *rule) {
    const struct variation_request *request = builder->request;
    const struct element *unsuited = NULL;
    const int first = builder->matches.count;
    if (!match_elements(builder, rule, &unsuited) ||
        (builder->matches.count == first && request->find &&
         !request->find(request->context, rule->pattern, &builder->matches, builder->error))) {
        return false;
    }
    for (int m = first; m < builder->matches.count; m++) {
        struct part *part = &builder->matches.items[m];
        *(rule->is_lot ? &part->lot : &part->own) = (struct spread){.rule = rule};
    }
    if (builder->matches.count > first || builder->arena->failed) {
        return !builder->arena->failed || FAIL_MEMORY(builder->error);
    }
    if (unsuited) {
        return FAIL(builder->error, ERROR_UNSUPPORTED,
                    "%s: %s (%s) takes no tolerance; plain R, L, C, K, E, F, G, H, V and I do, and "
                    "parameters, as in @q1[bf]=20%%",
                    rule->text, unsuited->written_name, unsuited->description);
    }
    return FAIL(
        builder->error, ERROR_USAGE,
        "%s: no element matches '%s' (r1 inside subcircuit x1 is r.x1.r1), and no parameter",
        rule->text, rule->pattern);
}

double part_moved(const struct part *part, double value, double base) {
    if (base == part->nominal) {
        return value;
    }
    return part_is_absolute(part) || part->nominal == 0 ? base + (value - part->nominal)
                                                        : base * (value / part->nominal);
}

bool variation_has(const struct variation *variation, enum part_kind kind) {
    for (int p = 0; p < variation->count; p++) {
        if (variation->parts[p].kind == kind) {
            return true;
        }
    }
    return false;
}

static void set_width(struct spread *spread, double nominal) {
    spread->width =
        !spread->rule ? 0 : spread->rule->amount * (spread->rule->is_absolute ? 1 : nominal);
}

/* Two parts that are one number would overwrite each other. */
static bool refuse_overlap(const struct variation *variation, const struct part *part,
                           struct error *error) {
    const bool is_aliased =
        part->kind == MODEL_PARAMETER || (part->kind == ELEMENT_VALUE && part->name != part->owner);
    for (const struct part *other = variation->parts;
         is_aliased && other < variation->parts + variation->count; other++) {
        if (other != part && strcmp(other->keyword, part->keyword) == 0 &&
            (part->kind == MODEL_PARAMETER
                 ? other->kind == OWN_MODEL_PARAMETER && strcmp(other->model, part->owner) == 0
                 : other->element == part->element)) {
            return FAIL(
                error, ERROR_USAGE,
                "%s and %s are the same number; for a share that devices have in common, use :lot",
                part->name, other->name);
        }
    }
    return true;
}

bool part_keeps_sign(const struct part *part) {
    return (part->kind == ELEMENT_VALUE && part->element->kind <= INDUCTOR) ||
           !part_is_absolute(part);
}

static bool check_reach(const struct part *part, struct error *error) {
    const double reach = part_reach(part);
    if (reach == 0 || reach < fabs(part->nominal) * (1 - 1e-12) || !part_keeps_sign(part)) {
        return true;
    }
    const struct tolerance *own = part->own.rule;
    const struct tolerance *lot = part->lot.rule;
    return FAIL(
        error, ERROR_USAGE,
        "%s%s%s could make %s zero or %s: its tolerance must stay below 100%% of its value, %g",
        own ? own->text : "", own && lot ? " with " : "", lot ? lot->text : "", part->name,
        part->nominal < 0 ? "positive" : "negative", part->nominal);
}

static const struct tolerance *rule_of(const struct part *match) {
    return match->own.rule ? match->own.rule : match->lot.rule;
}

static int by_name_and_rule(const void *a, const void *b) {
    const int order = strverscmp(((const struct part *)a)->name, ((const struct part *)b)->name);
    return order ? order : (int)(rule_of(a) - rule_of(b));
}

static void merge_matches(struct parts *matches) {
    int count = 0;
    if (matches->count > 0) {
        qsort(matches->items, (size_t)matches->count, sizeof *matches->items, by_name_and_rule);
    }
    for (int m = 0; m < matches->count; m++) {
        const struct part match = matches->items[m];
        if (count == 0 || strcmp(matches->items[count - 1].name, match.name) != 0) {
            matches->items[count++] = match;
        } else if (match.own.rule) {
            matches->items[count - 1].own = match.own;
        } else {
            matches->items[count - 1].lot = match.lot;
        }
    }
    matches->count = count;
}

/* The complement keeps a rule's source apart from a part that has the pattern as its name. */
static int shared_source(struct builder *builder, const struct tolerance *rule, int *of_rule) {
    struct variation *variation = builder->variation;
    int *known = &of_rule[rule - builder->request->rules];
    if (*known == 0) {
        APPEND(builder->arena, variation->sources,
               (struct source){arena_format(builder->arena, "%s:%s", rule->pattern,
                                            rule->is_lot ? "lot" : "corr"),
                               ~stream_of(rule->pattern) + !rule->is_lot,
                               rule->is_lot ? rule->distribution : GAUSSIAN});
        *known = variation->sources.count;
    }
    return *known - 1;
}

static void list_sources(struct builder *builder, struct part *part, int *of_rule) {
    struct variation *variation = builder->variation;
    if (part->lot.width != 0) {
        part->lot.source = shared_source(builder, part->lot.rule, of_rule);
    }
    if (part->own.width != 0 && part->own.rule->correlation > 0) {
        part->own.common = shared_source(builder, part->own.rule, of_rule);
    }
    if (part->own.width != 0) {
        part->own.source = variation->sources.count;
        APPEND(builder->arena, variation->sources,
               (struct source){part->name, stream_of(part->name), part->own.rule->distribution});
    }
}

bool variation_build(struct arena *arena, const struct variation_request *request,
                     struct variation *variation, struct error *error) {
    const struct circuit *circuit = request->circuit;
    struct builder builder = {arena, request, first_nonlinear(circuit, true),
                              .variation = variation, .error = error};
    int *of_rule = NEW(arena, int, request->rule_count);
    *variation =
        (struct variation){request->is_ac, .part_of = NEW(arena, int, circuit->element_count),
                           .is_passed_over = NEW(arena, bool, circuit->element_count)};
    if (!of_rule || arena->failed) {
        return FAIL_MEMORY(error);
    }
    memset(variation->part_of, -1, (size_t)circuit->element_count * sizeof(int));
    for (int r = 0; r < request->rule_count; r++) {
        if (!apply_rule(&builder, &request->rules[r])) {
            return false;
        }
    }
    merge_matches(&builder.matches);
    variation->parts = builder.matches.items;
    variation->count = builder.matches.count;
    if (request->settle && !request->settle(request->settler, variation, error)) {
        return false;
    }
    for (int p = 0; p < variation->count; p++) {
        struct part *part = &variation->parts[p];
        set_width(&part->own, part->nominal);
        set_width(&part->lot, part->nominal);
        if (!check_reach(part, error) || !refuse_overlap(variation, part, error)) {
            return false;
        }
        if (part->kind == ELEMENT_VALUE) {
            variation->part_of[part->element - circuit->elements] = p;
        }
        list_sources(&builder, part, of_rule);
    }
    return !arena->failed || FAIL_MEMORY(error);
}
