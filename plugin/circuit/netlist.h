/* A flat deck as lines of text, and edits of them. Failures only set arena->failed. */
#ifndef NGTOPO_CIRCUIT_NETLIST_H
#define NGTOPO_CIRCUIT_NETLIST_H

#include "base/list.h"
#include "base/names.h"

enum { LAST_MENTION = -1 };

struct netlist {
    struct arena *arena;
    const char *title;
    struct text_list lines; /* without the title and .end; NULL for one that was taken out */
    struct names elements, models;
};

/* Finds the lines that there are so far, for the two functions below. */
bool netlist_index(struct netlist *netlist);

/* The line of an element or a model, or -1. */
int netlist_element(const struct netlist *netlist, const char *name);
int netlist_model(const struct netlist *netlist, const char *name);

/* Renames the node `from` at one pin: word `pin` after the name, or its last mention. False if
 * that word is another. */
bool netlist_move_pin(struct netlist *netlist, int line, int pin, const char *from, const char *to);

/* A number that stands at `place` after the name wins over any keyword, so that is replaced. With
 * no number there, or with a place of -1, KEYWORD=VALUE is appended. */
void netlist_set(struct netlist *netlist, int line, int place, const char *keyword,
                 const char *value);

/* A copy of what number_print() gives. */
const char *netlist_number(struct arena *arena, double value);

#endif
