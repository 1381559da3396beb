/* Inside host/: reading the deck anew, which is the only way to change a .param or to draw a
 * deck's own random values again. */
#ifndef NGTOPO_HOST_REREAD_H
#define NGTOPO_HOST_REREAD_H

#include "host/simulator.h"

struct reread_request {
    const struct variation *variation;
    const double *values; /* of each part; NULL leaves the parameters as they are written */
    int seed;             /* 0: every random function gives its nominal value */
    const char *script;   /* lines of commands to run on the new circuit */
    bool has_probes;      /* part p, if it is a .param, becomes the source probe_name(p) */
};

/* Loads a new circuit beside `live`, which must be current, and opens it. NULL on failure. */
struct live *reread(struct live *live, const struct reread_request *request, struct error *error);

const char *probe_name(struct arena *arena, int part);

/* Appends the top-level .param lines that match, with a nominal value of NaN. */
bool find_deck_parameters(struct live *live, const char *pattern, struct parts *found,
                          struct error *error);

/* Fails if a reading would give other parameters than the circuit has. */
bool require_present_parameters(struct live *live, struct error *error);

uint64_t hash_cards(const struct ng_card *card);

#endif
