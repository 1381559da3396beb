#include "formulation/links.h"

static bool has_stamp(const struct pattern *pattern, struct edge rows, struct edge columns) {
    struct stamp_entry entries[4];
    for (int k = stamp_entries(&(struct stamp){rows, columns, STATIC}, entries) - 1; k >= 0; k--) {
        if (pattern_find(pattern, entries[k].position.row, entries[k].position.column) < 0) {
            return false;
        }
    }
    return true;
}

static bool link_of(const struct linear_system *system, const struct element *element,
                    struct link *link) {
    const struct pattern *pattern = &system->pattern;
    const struct edge current = {element->branch, GROUND};
    *link = (struct link){.nodes = element->ends, .current = element->branch};
    if (element->ends.from == element->ends.to) {
        return false;
    }
    if (element->branch) {
        const int diagonal = pattern_find(pattern, element->branch, element->branch);
        link->own.times_s = diagonal < 0 ? 0 : -cimag(system->lumped[diagonal]);
        return has_stamp(pattern, element->ends, current) &&
               has_stamp(pattern, current, element->ends);
    }
    if (element->kind == RESISTOR && !(system->sweep.is_ac && element->has_ac_resistance)) {
        link->own.constant = element->weight / element->value;
    } else if (element->kind == CAPACITOR && system->sweep.is_ac) {
        link->own.times_s = element->weight * element->value;
    }
    return !is_short(link) && isfinite(link->own.constant) &&
           has_stamp(pattern, element->ends, element->ends);
}

static void add_stamp(struct assembly *assembly, struct edge rows, struct edge columns,
                      struct amount amount, int sign) {
    const struct stamp stamp = {rows, columns, STATIC};
    struct stamp_entry entries[4];
    for (int k = stamp_entries(&stamp, entries) - 1; k >= 0; k--) {
        assembly_add(assembly, only(entries[k].position.row), only(entries[k].position.column),
                     amount, sign * (int)entries[k].sign);
    }
}

static void add_link(struct assembly *assembly, const struct link *link, int sign) {
    const struct edge current = {link->current, GROUND};
    const struct amount one = {.constant = 1};
    if (link->current) {
        add_stamp(assembly, link->nodes, current, one, sign);
        add_stamp(assembly, current, link->nodes, one, sign);
        add_stamp(assembly, current, current, link->own, -sign);
    } else {
        add_stamp(assembly, link->nodes, link->nodes, link->own, sign);
    }
}

bool survey_take(struct arena *arena, const struct circuit *circuit,
                 const struct linear_system *system, struct survey *survey) {
    *survey =
        (struct survey){circuit, system, .is_entangled = NEW(arena, bool, system->pattern.size)};
    struct assembly assembly = {.source = system};
    assembly_take_source(&assembly);
    for (int i = 0; i < circuit->element_count; i++) {
        struct link link;
        if (link_of(system, &circuit->elements[i], &link)) {
            link.element = i;
            APPEND(arena, survey->links, link);
            add_link(&assembly, &link, -1);
        }
    }
    if (!assembly_finish(arena, &assembly, system->pattern.size, &survey->rest)) {
        return false;
    }
    const struct pattern *pattern = &survey->rest.pattern;
    for (int column = 1; column < pattern->size; column++) {
        for (int e = pattern->start[column]; e < pattern->start[column + 1]; e++) {
            survey->is_entangled[column] = survey->is_entangled[pattern->row[e]] = true;
        }
    }
    return true;
}

/* Both lists are in the order of the elements. */
bool rest_without(struct arena *arena, const struct survey *survey, const struct links *links,
                  struct linear_system *rest) {
    struct assembly assembly = {.source = &survey->rest};
    assembly_add_source(&assembly);
    for (int i = 0, taken = 0; i < survey->links.count; i++) {
        if (taken < links->count && links->items[taken].element == survey->links.items[i].element) {
            taken++;
        } else {
            add_link(&assembly, &survey->links.items[i], 1);
        }
    }
    return assembly_finish(arena, &assembly, survey->system->pattern.size, rest);
}

bool invert_amount(const struct sweep *sweep, struct amount *amount) {
    if (amount->constant != 0) {
        *amount = (struct amount){.constant = 1 / amount->constant};
    } else if (amount->times_s != 0 && sweep->hertz[0] > 0) {
        *amount = (struct amount){.over_s = 1 / amount->times_s};
    } else {
        return false;
    }
    return true;
}
