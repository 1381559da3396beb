/* What one ngspice remembers from command to command. Start from zeros. */
#ifndef NGTOPO_COMMANDS_SESSION_H
#define NGTOPO_COMMANDS_SESSION_H

#include "host/trials.h"

struct specs LIST_OF(struct spec);

/* A study as its bytes, which owe nothing to the circuit. */
struct stored_study {
    char *bytes;
    size_t size;
};

struct session {
    struct arena rule_arena, spec_arena;
    struct tolerances rules;
    struct specs specs;
    struct stored_study last; /* of topo mc or topo merge */

    long sample; /* the one that topo sample has put into a circuit, from 1; or 0 */
    struct stored_study sampled;
    struct placement placement;
};

void session_clear(struct session *session);

bool session_has_sample_in(const struct session *session, const struct live *live);

/* Forgets the sample. It stays in the circuit. */
void session_drop_sample(struct session *session);

/* The rules followed by `more`. A rule replaces an earlier one with its pattern and scope. */
struct tolerances rules_with(struct arena *arena, struct tolerances rules, struct tolerances more);

/* These replace what the session has by copies. On failure the old ones stay. */
bool session_remember_rules(struct session *session, struct tolerances rules, struct error *error);
bool session_remember_specs(struct session *session, struct specs specs, struct error *error);
bool study_store(struct study *study, struct stored_study *stored, struct error *error);

bool study_recall(struct arena *arena, struct stored_study stored, struct study *study,
                  struct error *error);

#endif
