/* What one ngspice remembers from command to command. Start from zeros. */
#ifndef NGTOPO_COMMANDS_SESSION_H
#define NGTOPO_COMMANDS_SESSION_H

#include "montecarlo/tolerance.h"

struct session {
    struct arena arena;
    int rule_count;
    struct tolerance *rules;
};

void session_clear(struct session *session);

/* The session's rules followed by `more`. A rule replaces an earlier one with its pattern and
 * scope. */
struct tolerance *session_rules_with(struct arena *arena, const struct session *session,
                                     const struct tolerance *more, int more_count, int *count);

/* Replaces the session's rules by copies of these. On failure the old ones stay. */
bool session_remember(struct session *session, const struct tolerance *rules, int count,
                      struct error *error);

#endif
