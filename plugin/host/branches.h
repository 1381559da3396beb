/* Inside host/: how each kind of device becomes branches. */
#ifndef NGTOPO_HOST_BRANCHES_H
#define NGTOPO_HOST_BRANCHES_H

#include "base/names.h"
#include "host/simulator.h"

/* Failures only set live->arena->failed. */
struct dissection {
    struct live *live;
    struct network *network;
    struct names inner_unknowns; /* such as q1#base and b1#branch */
    int element;                 /* the one in hand */
    struct ng_instance *instance;

    /* What the table says of the last model. */
    const struct ng_model *model;
    const struct family *family;
    unsigned links_present;
};

/* False when out of memory. */
bool list_inner_unknowns(struct arena *scratch, const struct circuit *circuit, struct names *names);

/* The unknown NAME#suffix of the element in hand, or GROUND. */
int inner_unknown(const struct dissection *dissection, const char *suffix);

/* Adds to the element in hand. */
int add_branch(const struct dissection *dissection, struct branch branch);
void add_control(const struct dissection *dissection, struct control control);

/* The first `most` pins of the device in hand, and the nodes behind their resistances. Gives the
 * number of its pins, or 0 if the table does not know it. */
int find_pins(struct dissection *dissection, int most, int *outer, int *inner);

/* False if it is none that the table knows. */
bool add_tabled_device(struct dissection *dissection);
bool add_line(const struct dissection *dissection);

void add_formula(const struct dissection *dissection);
void add_code_model(const struct dissection *dissection);

void read_waveform(const struct live *live, struct ng_instance *instance, struct element *element);

#endif
