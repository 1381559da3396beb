/* What check and regularize both begin with. */
#ifndef NGTOPO_COMMANDS_EXAMINE_H
#define NGTOPO_COMMANDS_EXAMINE_H

#include "commands/progress.h"
#include "host/live.h"
#include "index/diagnosis.h"

struct examination_options {
    bool is_strict, assumes_uic, shows_all;
};

/* It must stay where it is. */
struct examined {
    struct network network;
    struct plan plan;
    struct diagnosis diagnosis;
};

/* Takes the words strict, uic and all. */
bool take_examination_option(const char *word, struct examination_options *options);

/* `intent` gives the analyses, or is NULL for those of the circuit's own deck. */
bool examine_live(const struct command *command, struct live *live,
                  struct examination_options options, const struct plan *intent,
                  struct examined *examined);

/* $topo_index and its kin; NULL removes them. */
void set_diagnosis_variables(const struct command *command, const struct diagnosis *diagnosis);

#endif
