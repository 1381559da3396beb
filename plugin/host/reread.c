#include "host/reread.h"

#include <string.h>

#include "base/mix.h"
#include "circuit/random_calls.h"
#include "host/trials.h"

struct edit {
    struct ng_card *card;
    const char *line;
    struct ng_card *next;
};

struct editor {
    struct arena arena;
    const struct reread_request *request;
    struct names parameters;
    struct LIST_OF(struct edit) edits;
};

static bool begins(const char *line, const char *prefix) {
    return strncmp(line, prefix, strlen(prefix)) == 0;
}

/* ngspice has put each parameter on a line of its own. `depth` counts the open subcircuits. */
static const char *parameter_in(const char *line, int *depth, size_t *length) {
    *depth += begins(line, ".subckt") - begins(line, ".ends");
    if (*depth > 0 || !begins(line, ".para") || !strchr(line, '=')) {
        return NULL;
    }
    line += strcspn(line, " \t");
    line += strspn(line, " \t");
    *length = strcspn(line, " \t=");
    return line;
}

static struct ng_card *deck_of(struct live *live, struct error *error) {
    const struct ng_loaded *loaded = loaded_of(live, error);
    if (loaded && !loaded->spare_deck) {
        error_record(error, ERROR_HOST,
                     "ngspice has not kept this circuit's deck; source it again");
    }
    return loaded ? loaded->spare_deck : NULL;
}

bool find_deck_parameters(struct live *live, const char *pattern, struct parts *found,
                          struct error *error) {
    const struct ng_card *deck = deck_of(live, error);
    int depth = 0;
    for (const struct ng_card *card = deck ? text_of(deck)->next : NULL; card;
         card = text_of(card)->next) {
        size_t length = 0;
        const char *name = parameter_in(text_of(card)->line, &depth, &length);
        name = name ? arena_format(live->arena, "%.*s", (int)length, name) : NULL;
        if (name && name_matches(pattern, name)) {
            APPEND(live->arena, *found,
                   (struct part){arena_format(live->arena, "param:%s", name), DECK_PARAMETER, NULL,
                                 name, "", .nominal = (double)NAN});
        }
    }
    return deck != NULL;
}

bool live_has_random_calls(struct live *live) {
    struct arena scratch = {0};
    struct error ignored;
    const struct ng_card *card = deck_of(live, &ignored);
    card = card ? text_of(card)->next : NULL;
    while (card && without_spreads(&scratch, text_of(card)->line) == text_of(card)->line) {
        card = text_of(card)->next;
    }
    arena_release(&scratch);
    return card != NULL;
}

uint64_t hash_cards(const struct ng_card *card) {
    uint64_t hash = 0;
    for (; card; card = text_of(card)->next) {
        hash = text_of(card)->line[0] == '*'
                   ? hash
                   : mix(hash ^ name_hash(text_of(card)->line, strlen(text_of(card)->line)));
    }
    return hash;
}

/* `alterparam` edits these two kinds of line. */
static uint64_t hash_parameters(const struct ng_card *deck) {
    uint64_t hash = 0;
    bool in_control = false;
    for (const struct ng_card *card = text_of(deck)->next; card; card = text_of(card)->next) {
        const char *line = text_of(card)->line;
        in_control = line[0] == '.' ? begins(line, ".control") : in_control;
        if (!in_control && (begins(line, ".para") || line[0] == 'x')) {
            hash = mix(hash ^ name_hash(line, strlen(line)));
        }
    }
    return hash;
}

bool require_present_parameters(struct live *live, struct error *error) {
    const struct ng_card *deck = deck_of(live, error);
    return deck && (hash_parameters(deck) == hash_parameters(live->loaded->written_deck) ||
                    FAIL(error, ERROR_USAGE,
                         "the deck must be read anew, and its .param values are not those of the "
                         "circuit. After 'alterparam' run 'reset', and after 'topo sample' run "
                         "'topo sample restore'"));
}

uint64_t live_fingerprint(struct live *live, bool with_values) {
    struct error ignored;
    const struct ng_card *deck = deck_of(live, &ignored);
    uint64_t hash = deck ? hash_cards(text_of(deck)->next) : 0;
    for (int i = 0; with_values && i < live->circuit.element_count; i++) {
        hash =
            mix(hash ^ name_hash((const char *)&live->circuit.elements[i].value, sizeof(double)));
    }
    return hash;
}

const char *probe_name(struct arena *arena, int part) {
    return arena_format(arena, "ingtopo_%d", part);
}

/* The formula stays, so that it still follows the parameters that it is made of. */
static const char *with_value(struct editor *editor, const char *line, int p) {
    const struct part *part = &editor->request->variation->parts[p];
    const double value = editor->request->values[p];
    const char *formula = strchr(line, '=') + 1;
    formula += strspn(formula, " {'");
    int length = (int)strlen(formula);
    while (length > 0 && strchr(" }'", formula[length - 1])) {
        length--;
    }
    const double shift = part_moved(part, value, 0);
    return arena_format(&editor->arena, ".param %s={(%.*s)*(%.17g)+(%.17g)}", part->owner, length,
                        formula, shift == 0 ? part_moved(part, value, 1) : 1, shift);
}

static void set_line(struct editor *editor, struct ng_card *card, const char *line) {
    if (line != text_of(card)->line) {
        APPEND(&editor->arena, editor->edits,
               (struct edit){card, text_of(card)->line, text_of(card)->next});
        text_of(card)->line = editor->arena.failed ? text_of(card)->line : line;
    }
}

static void add_probe(struct editor *editor, struct ng_card *card, int p, int number) {
    struct arena *arena = &editor->arena;
    struct ng_card *probe =
        arena_copy(arena, &(struct ng_card){.numbers = {number, number}}, sizeof *probe);
    const char *line = arena_format(arena, "%s ngtopo_probe 0 {%s}", probe_name(arena, p),
                                    editor->request->variation->parts[p].owner);
    APPEND(arena, editor->edits, (struct edit){card, text_of(card)->line, text_of(card)->next});
    if (!arena->failed) {
        *text_of(probe) = (struct ng_card_text){line, .next = text_of(card)->next};
        text_of(card)->next = probe;
    }
}

/* `.option seed` would start every sample from the same numbers. */
static const char *without_seed(struct arena *arena, const char *line) {
    const char *seed = begins(line, ".opt") ? strstr(line, " seed=") : NULL;
    return seed ? arena_format(arena, "%.*s%s", (int)(seed - line), line,
                               seed + 1 + strcspn(seed + 1, " "))
                : line;
}

static void edit_deck(struct editor *editor, struct ng_card *deck) {
    const struct reread_request *request = editor->request;
    struct ng_card *last = deck;
    int depth = 0;
    for (struct ng_card *card = text_of(deck)->next; card; card = text_of(card)->next) {
        size_t length = 0;
        const char *name = parameter_in(text_of(card)->line, &depth, &length);
        const int p = name && request->values ? names_find(&editor->parameters, name, length) : -1;
        const char *line = p >= 0 ? with_value(editor, text_of(card)->line, p)
                                  : without_seed(&editor->arena, text_of(card)->line);
        set_line(editor, card, request->seed ? line : without_spreads(&editor->arena, line));
        last = text_of(card)->next ? card : last;
    }
    int number = last_line_number(deck);
    for (int p = 0; request->has_probes && p < request->variation->count; p++) {
        if (request->variation->parts[p].kind == DECK_PARAMETER) {
            add_probe(editor, last, p, ++number);
        }
    }
}

/* See last_line_number(). */
static void read_blank_deck(struct live *live, int lines) {
    const char *element = "r1 1 0 1";
    load_beside(live, &(struct netlist){.title = "*", .lines = {&element, 1, 0}},
                (struct text_list){0}, lines);
    return_to(live, true);
}

static bool load_edited(struct live *live, struct editor *editor, struct ng_card *deck) {
    const struct variation *variation = editor->request->variation;
    if (!names_init(&editor->arena, variation->count, &editor->parameters)) {
        return false;
    }
    for (int p = 0; p < variation->count; p++) {
        if (variation->parts[p].kind == DECK_PARAMETER) {
            names_add(&editor->parameters, variation->parts[p].owner,
                      strlen(variation->parts[p].owner), p);
        }
    }
    edit_deck(editor, deck);
    if (!editor->arena.failed) {

        shell_run(live->host, "setseed %d", editor->request->seed ? editor->request->seed : 1);
        shell_run(live->host, "mc_source");
    }
    for (int e = editor->edits.count - 1; e >= 0; e--) {
        text_of(editor->edits.items[e].card)->line = editor->edits.items[e].line;
        text_of(editor->edits.items[e].card)->next = editor->edits.items[e].next;
    }
    return !editor->arena.failed;
}

struct live *reread(struct live *live, const struct reread_request *request, struct error *error) {
    struct ng_card *deck = deck_of(live, error);
    struct editor editor = {.request = request};
    if (!deck) {
        return NULL;
    }
    read_blank_deck(live, last_line_number(deck) + 1 + request->variation->count);
    capture_begin(live->host);
    const bool ok = load_edited(live, &editor, deck);
    const char *said = capture_end(live->host, live->arena);
    arena_release(&editor.arena);
    if (!ok) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    if (!is_newly_loaded(live, "the deck again", said, error)) {
        return NULL;
    }
    capture_begin(live->host);
    for (const char *line = request->script; line && *line; line += strcspn(line, "\n") + 1) {
        shell_run(live->host, "%.*s", (int)strcspn(line, "\n"), line);
    }
    capture_end(live->host, live->arena);
    struct live *fresh = live_open_quietly(live->arena, live->host, error);
    if (!fresh || !loaded_of(fresh, error)) {
        return NULL;
    }
    fresh->loaded->spare_deck = deck; /* ngspice may have put the blank one there */
    return fresh;
}
