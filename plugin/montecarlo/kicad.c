#include "montecarlo/kicad.h"

#include <errno.h>
#include <fcntl.h>
#include <libxml/parser.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/names.h"

struct reader {
    struct arena *arena;
    const struct circuit *circuit;
    struct names elements;
    struct kicad_tolerances *found;
};

static bool is_element(const xmlNode *node, const char *name) {
    return node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

/* Plain text only: a reference to an entity is never expanded. */
static const char *text_of(const xmlNode *child) {
    return child && child->type == XML_TEXT_NODE && !child->next ? (const char *)child->content
           : child                                               ? "?"
                                                                 : "";
}

static const char *attribute(const xmlNode *node, const char *name) {
    for (const xmlAttr *item = node->properties; item; item = item->next) {
        if (strcmp((const char *)item->name, name) == 0) {
            return text_of(item->children);
        }
    }
    return "";
}

static bool is_tolerance(const xmlNode *node, const char *kind) {
    return is_element(node, kind) && name_matches_any("tolerance tol", attribute(node, "name"));
}

/* KiCad 6 and later also write each field as a property. "~" is an empty one. */
static const char *tolerance_of(const xmlNode *component) {
    const char *text = "";
    for (const xmlNode *child = component->children; child; child = child->next) {
        text = is_tolerance(child, "property") ? attribute(child, "value") : text;
        for (const xmlNode *field = is_element(child, "fields") ? child->children : NULL; field;
             field = field->next) {
            text = is_tolerance(field, "field") ? text_of(field->children) : text;
        }
    }
    return strcmp(text, "~") == 0 ? "" : text;
}

/* Such as 1%, "0,1 %" and "+/-5%". NaN for anything else. */
static double percent_in(struct arena *arena, const char *field) {
    static const char *const signs[] = {"\xc2\xb1", "+/-", "+-"};
    field += strspn(field, " \t\n");
    for (int i = 0; i < COUNT_OF(signs); i++) {
        field += strncmp(field, signs[i], strlen(signs[i])) == 0 ? strlen(signs[i]) : 0;
    }
    char *text = (char *)arena_format(arena, "%s", field + strspn(field, " "));
    char *rest = strchr(text, ',');
    if (rest) {
        *rest = '.';
    }
    const double percent = strtod(text, &rest);
    const bool is_plain = rest > text && (size_t)(rest - text) == strspn(text, "0123456789.");
    rest += strspn(rest, " ");
    return is_plain && percent < 100 && *rest == '%' && !rest[1 + strspn(rest + 1, " \t\n")]
               ? percent
               : (double)NAN;
}

/* KiCad puts the device's letter before a reference that lacks it. */
static const struct element *element_for(const struct reader *reader, const char *reference) {
    static const char *const letters[] = {"", "r", "c", "l"};
    for (int i = 0; i < COUNT_OF(letters); i++) {
        const char *name =
            lower_case(reader->arena, arena_format(reader->arena, "%s%s", letters[i], reference));
        const int found = names_find(&reader->elements, name, strlen(name));
        if (found >= 0 && (i == 0 || name[0] != name[1])) {
            return &reader->circuit->elements[found];
        }
    }
    return NULL;
}

static void read_component(const struct reader *reader, const xmlNode *component) {
    struct arena *arena = reader->arena;
    const char *reference = arena_format(arena, "%.60s", attribute(component, "ref"));
    const char *field = tolerance_of(component);
    const struct element *element = element_for(reader, reference);
    const double percent = percent_in(arena, field);
    struct tolerance rule;
    struct error ignored;
    if (!element || !*field) {
        if (element || *field) {
            APPEND(arena, *(element ? &reader->found->without : &reader->found->absent), reference);
        }
    } else if (tolerance_parse(arena, arena_format(arena, "%s=%.15g%%", element->name, percent),
                               &rule, &ignored)) {
        APPEND(arena, reader->found->rules, rule);
    } else {
        APPEND(arena, reader->found->unreadable,
               arena_format(arena, "%s (%.20s)", reference, field));
    }
}

static bool read_document(struct reader *reader, const char *path, const xmlNode *root,
                          struct error *error) {
    const struct circuit *circuit = reader->circuit;
    if (!root || !is_element(root, "export")) {
        return FAIL(error, ERROR_FILE,
                    "%s is not a KiCad XML netlist; 'kicad-cli sch export netlist --format "
                    "kicadxml' writes one",
                    path);
    }
    if (!names_init(reader->arena, circuit->element_count, &reader->elements)) {
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < circuit->element_count; i++) {
        const struct element *element = &circuit->elements[i];
        if (element->kind <= INDUCTOR && element->origin == AS_WRITTEN) {
            names_add(&reader->elements, element->name, strlen(element->name), i);
        }
    }
    for (const xmlNode *list = root->children; list; list = list->next) {
        for (const xmlNode *item = is_element(list, "components") ? list->children : NULL; item;
             item = item->next) {
            if (is_element(item, "comp")) {
                read_component(reader, item);
            }
        }
    }
    if (reader->arena->failed) {
        return FAIL_MEMORY(error);
    }
    return reader->found->rules.count > 0 ||
           FAIL(error, ERROR_USAGE,
                "%s has no Tolerance field such as 1%% for any R, L or C of this circuit", path);
}

bool kicad_read(struct arena *arena, const char *path, const struct circuit *circuit,
                struct kicad_tolerances *found, struct error *error) {
    *found = (struct kicad_tolerances){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        return FAIL(error, ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    }
    xmlParserCtxtPtr parser = xmlNewParserCtxt();
    xmlDocPtr document =
        parser ? xmlCtxtReadFd(parser, descriptor, NULL, NULL,
                               XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING)
               : NULL;
    const xmlError *cause = parser ? xmlCtxtGetLastError(parser) : NULL;
    const char *message = cause && cause->message ? cause->message : "it cannot be read";
    const bool ok = document ? read_document(&(struct reader){arena, circuit, .found = found}, path,
                                             xmlDocGetRootElement(document), error)
                             : FAIL(error, ERROR_FILE, "%s is not XML: line %d: %.*s", path,
                                    cause ? cause->line : 1, (int)strcspn(message, "\n"), message);
    xmlFreeDoc(document);
    xmlFreeParserCtxt(parser);
    close(descriptor);
    return ok;
}
