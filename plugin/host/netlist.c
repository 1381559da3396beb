/* Reads the flat deck from ngspice's own cards: `listing` cuts long lines, and omits options. */
#include <ctype.h>
#include <string.h>

#include "host/simulator.h"

static bool begins(const char *line, const char *prefix) {
    return strncasecmp(line, prefix, strlen(prefix)) == 0;
}

static void add_line(struct netlist *netlist, const char *line) {
    line += strspn(line, " \t");
    if (*line && *line != '*' && !(begins(line, ".end") && !isalpha((unsigned char)line[4]))) {
        APPEND(netlist->arena, netlist->lines, line);
    }
}

/* ngspice has put a blank between a function and its bracket, and would now read a parameter. */
static const char *formula_as_input(struct arena *arena, const char *line) {
    char *copy = (char *)arena_format(arena, "%s", line);
    char *to = strchr(copy, '=');
    for (const char *from = to; to && *from; from++) {
        const size_t blanks = strspn(from, " ");
        if (blanks == 0 || from[blanks] != '(' || !isalnum((unsigned char)to[-1])) {
            *to++ = *from;
        }
    }
    if (to) {
        *to = '\0';
    }
    return copy;
}

/* ngspice has renamed the type of a VDMOS model, and hangs on its own spelling. */
static const char *model_as_input(struct arena *arena, const char *line) {
    const char *type = strstr(line, " vdmosn (");
    type = type ? type : strstr(line, " vdmosp (");
    if (!type) {
        return line;
    }
    const char *values = type + strlen(" vdmosn (");
    return arena_format(arena, "%.*s vdmos %cchan %.*s", (int)(type - line), line,
                        type[strlen(" vdmos")], (int)strcspn(values, ")"), values);
}

/* CIDER reads each continuation line of a model as a card of its own. */
static bool is_numerical_model(const struct ng_card *card) {
    return text_of(card)->pieces &&
           (strstr(text_of(card)->line, " numd") || strstr(text_of(card)->line, " nbjt") ||
            strstr(text_of(card)->line, " numos"));
}

static void add_card(struct netlist *netlist, const struct ng_card *card) {
    if (begins(text_of(card)->line, ".model") && is_numerical_model(card)) {
        add_line(netlist, text_of(text_of(card)->pieces)->line);
        for (const struct ng_card *piece = text_of(text_of(card)->pieces)->next; piece;
             piece = text_of(piece)->next) {
            add_line(netlist, arena_format(netlist->arena, "+%s", text_of(piece)->line + 1));
        }
    } else if (begins(text_of(card)->line, ".model")) {
        add_line(netlist, model_as_input(netlist->arena, text_of(card)->line));
    } else {
        add_line(netlist, text_of(card)->line[0] == 'b'
                              ? formula_as_input(netlist->arena, text_of(card)->line)
                              : text_of(card)->line);
    }
}

/* These have done their work on the cards already, and would do it again. */
static bool is_spent(const char *option) {
    return strcmp(option, "rseries") == 0 || begins(option, "savecurrents");
}

const char *option_text(struct arena *arena, const struct ng_variable *option) {
    switch (option->type) {
    case NG_IS_FLAG:
        return option->name;
    case NG_IS_INTEGER:
        return arena_format(arena, "%s=%d", option->name, option->value.integer);
    case NG_IS_REAL:
        return arena_format(arena, "%s=%s", option->name,
                            netlist_number(arena, option->value.real));
    case NG_IS_TEXT:
        return arena_format(arena, "%s=%s", option->name, option->value.text);
    default:
        return NULL;
    }
}

/* They include those of the `option` command, and .temp. */
static void add_options(struct netlist *netlist, const struct ng_variable *option) {
    for (; option; option = option->next) {
        const char *text = option_text(netlist->arena, option);
        if (text && !is_spent(option->name)) {
            add_line(netlist, arena_format(netlist->arena, ".options %s", text));
        }
    }
}

/* Elsewhere parameters are numbers by now. Without their lines, alterparam fails aloud. */
static void add_measurements(struct netlist *netlist, const struct ng_loaded *loaded) {
    bool needs_parameters = false;
    for (const struct ng_card *card = loaded->measurements; card; card = text_of(card)->next) {
        needs_parameters |=
            strstr(text_of(card)->line, " param") || strstr(text_of(card)->line, " expr");
        add_line(netlist, text_of(card)->line);
    }
    for (const struct ng_card *card = loaded->parameters; needs_parameters && card;
         card = text_of(card)->next) {
        add_line(netlist, text_of(card)->line);
    }
}

static void add_outputs(struct netlist *netlist, const struct ng_loaded *loaded) {
    for (const struct ng_words *line = loaded->output_lines; line; line = line->next) {
        if (begins(line->word, ".print") || begins(line->word, ".plot") ||
            begins(line->word, ".four") || begins(line->word, ".width")) {
            add_line(netlist, line->word);
        }
    }
    for (const struct ng_request *request = loaded->requests; request; request = request->next) {
        if (request->type == NG_SAVE && request->name && !request->analysis) {
            add_line(netlist, arena_format(netlist->arena, ".save %s", request->name));
        }
    }
}

bool live_netlist(struct live *live, struct netlist *netlist, struct error *error) {
    const struct ng_loaded *loaded = loaded_of(live, error);
    if (!loaded) {
        return false;
    }
    const char *title = live->circuit.title;
    *netlist =
        (struct netlist){.arena = live->arena, .title = title[strspn(title, " \t")] ? title : "*"};
    bool has_probes = false;
    for (const struct ng_card *card = text_of(loaded->flat_deck)->next; card;
         card = text_of(card)->next) {
        if (!begins(text_of(card)->line, ".title") && !begins(text_of(card)->line, ".para") &&
            !begins(text_of(card)->line, ".func")) {
            add_card(netlist, card);
        }
        has_probes |= begins(text_of(card)->line, "vcurr_");
    }
    if (has_probes) {
        add_line(netlist, ".options probe_is_given"); /* gives their currents the usual names */
    }
    add_options(netlist, loaded->variables);
    add_outputs(netlist, loaded);
    add_measurements(netlist, loaded);
    return (netlist_index(netlist) && !live->arena->failed) || FAIL_MEMORY(error);
}
