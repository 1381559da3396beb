#include "commands/session.h"

#include <stdlib.h>
#include <strings.h>

#include "montecarlo/study_code.h"

bool session_has_sample_in(const struct session *session, const struct live *live) {
    return session->sample && live_holds_sample(live, &session->placement);
}

void session_drop_sample(struct session *session) {
    free(session->sampled.bytes);
    free(session->placement.values);
    session->sample = 0;
    session->sampled = (struct stored_study){0};
    session->placement = (struct placement){0};
}

void session_clear(struct session *session) {
    arena_release(&session->rule_arena);
    arena_release(&session->spec_arena);
    free(session->last.bytes);
    session_drop_sample(session);
    *session = (struct session){0};
}

struct tolerances rules_with(struct arena *arena, struct tolerances rules, struct tolerances more) {
    struct tolerances all = {0};
    for (int r = 0; r < rules.count + more.count; r++) {
        const struct tolerance *rule =
            r < rules.count ? &rules.items[r] : &more.items[r - rules.count];
        bool is_replaced = false;
        for (int later = r < rules.count ? 0 : r - rules.count + 1; later < more.count; later++) {
            is_replaced |= more.items[later].is_lot == rule->is_lot &&
                           strcasecmp(more.items[later].pattern, rule->pattern) == 0;
        }
        if (!is_replaced) {
            APPEND(arena, all, *rule);
        }
    }
    return all;
}

/* Keeps `next` in the place of `arena` if all went well. */
static bool exchange(struct arena *arena, struct arena *next, struct error *error) {
    const bool ok = !next->failed || FAIL_MEMORY(error);
    arena_release(ok ? arena : next);
    if (ok) {
        *arena = *next;
    }
    return ok;
}

bool session_remember_rules(struct session *session, struct tolerances rules, struct error *error) {
    struct arena next = {0};
    struct tolerances copies = {0};
    for (int r = 0; r < rules.count; r++) {
        struct tolerance rule = rules.items[r];
        rule.text = arena_format(&next, "%s", rule.text);
        rule.pattern = arena_format(&next, "%s", rule.pattern);
        APPEND(&next, copies, rule);
    }
    const bool ok = exchange(&session->rule_arena, &next, error);
    session->rules = ok ? copies : session->rules;
    return ok;
}

bool session_remember_specs(struct session *session, struct specs specs, struct error *error) {
    struct arena next = {0};
    struct specs copies = {0};
    for (int s = 0; s < specs.count; s++) {
        struct spec spec = specs.items[s];
        spec.name = arena_format(&next, "%s", spec.name);
        spec.text = arena_format(&next, "%s", spec.text);
        spec.words = (struct text_list){0};
        for (int i = 0; i < specs.items[s].words.count; i++) {
            APPEND(&next, spec.words, arena_format(&next, "%s", specs.items[s].words.items[i]));
        }
        APPEND(&next, copies, spec);
    }
    const bool ok = exchange(&session->spec_arena, &next, error);
    session->specs = ok ? copies : session->specs;
    return ok;
}

bool study_store(struct study *study, struct stored_study *stored, struct error *error) {
    struct stored_study next = {0};
    struct codec codec = {.stream = open_memstream(&next.bytes, &next.size)};
    code_study(&codec, study);
    if (!codec.stream || fclose(codec.stream) != 0 || codec.failed || !next.bytes) {
        free(next.bytes);
        return FAIL_MEMORY(error);
    }
    free(stored->bytes);
    *stored = next;
    return true;
}

bool study_recall(struct arena *arena, struct stored_study stored, struct study *study,
                  struct error *error) {
    struct codec codec = {fmemopen(stored.bytes, stored.size, "rb"), arena,
                          .left = (long)stored.size};
    if (!codec.stream) {
        return FAIL_MEMORY(error);
    }
    *study = (struct study){0};
    code_study(&codec, study);
    (void)fclose(codec.stream);
    return (!codec.failed || FAIL_MEMORY(error)) &&
           draws_prepare(arena, &study->variation, &study->draws, error);
}
