#include "commands/session.h"

#include <strings.h>

void session_clear(struct session *session) {
    arena_release(&session->arena);
    *session = (struct session){0};
}

static void append_rule(struct tolerance *rules, int *count, const struct tolerance *rule) {
    int kept = 0;
    for (int r = 0; r < *count; r++) {
        if (rules[r].is_lot != rule->is_lot || strcasecmp(rules[r].pattern, rule->pattern) != 0) {
            rules[kept++] = rules[r];
        }
    }
    rules[kept] = *rule;
    *count = kept + 1;
}

struct tolerance *session_rules_with(struct arena *arena, const struct session *session,
                                     const struct tolerance *more, int more_count, int *count) {
    struct tolerance *rules = NEW(arena, struct tolerance, session->rule_count + more_count);
    for (*count = 0; rules && *count < session->rule_count; ++*count) {
        rules[*count] = session->rules[*count];
    }
    for (int r = 0; rules && r < more_count; r++) {
        append_rule(rules, count, &more[r]);
    }
    return rules;
}

bool session_remember(struct session *session, const struct tolerance *rules, int count,
                      struct error *error) {
    struct session next = {.rule_count = count};
    next.rules = NEW(&next.arena, struct tolerance, count);
    bool ok = next.rules || FAIL_MEMORY(error);
    for (int r = 0; ok && r < count; r++) {
        ok = tolerance_parse(&next.arena, rules[r].text, &next.rules[r], error);
    }
    session_clear(ok ? session : &next);
    if (ok) {
        *session = next;
    }
    return ok;
}
