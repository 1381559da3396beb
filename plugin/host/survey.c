/* What can be learnt about a study's parts only by changing the circuit, and so in a copy. */
#include <string.h>

#include "host/reread.h"
#include "host/settings.h"
#include "host/trials.h"
#include "host/workers.h"

/* Shared memory is taken only where it is written to. */
enum { SCRIPT_ROOM = 1 << 26 };

struct survey {
    struct live *live;
    const struct variation *variation;
    bool may_redraw;
    struct findings {
        bool is_random;
        size_t length;
        char script[SCRIPT_ROOM];
    } * findings;
    double *nominals;
};

static bool add_command(const struct survey *survey, const char *prefix, const char *line,
                        struct error *error) {
    struct findings *findings = survey->findings;
    const size_t room = SCRIPT_ROOM - findings->length;
    const size_t length =
        (size_t)snprintf(findings->script + findings->length, room, "%s%s\n", prefix, line);
    findings->length += length;
    return length < room || FAIL_MEMORY(error);
}

/* The flat deck holds the values that were drawn at loading, so only alterations differ from it. */
static bool list_alterations(const struct survey *survey, struct error *error) {
    struct netlist netlist;
    const struct live *flat = live_netlist(survey->live, &netlist, error)
                                  ? live_replace(survey->live, &netlist, error)
                                  : NULL;
    bool ok = flat;
    for (int i = 0; ok && i < flat->alterations.count; i++) {
        ok = add_command(survey, "", flat->alterations.items[i], error);
    }
    return_to(survey->live, false);
    return ok;
}

static bool list_options(const struct survey *survey, struct live *fresh, struct error *error) {
    struct arena *arena = survey->live->arena;
    bool ok = loaded_of(fresh, error);
    for (const struct ng_variable *option = survey->live->loaded->variables; ok && option;
         option = option->next) {
        const char *text = option_text(arena, option);
        bool is_new = text && strcmp(option->name, "seed") != 0;
        for (const struct ng_variable *own = fresh->loaded->variables; is_new && own;
             own = own->next) {
            is_new = !option_text(arena, own) || strcmp(option_text(arena, own), text) != 0;
        }
        ok = !is_new || add_command(survey, "option ", text, error);
    }
    return ok;
}

static bool read_nominals(const struct survey *survey, struct live *calm, struct error *error) {
    const struct variation *variation = survey->variation;
    struct settings settings;
    if (!settings_find(calm, variation, false, &settings, error)) {
        return false;
    }
    for (int s = 0; survey->findings->is_random && s < settings.count; s++) {
        const int p = settings.items[s].part;
        survey->nominals[p] = setting_read(calm, &settings.items[s], variation->parts[p].keyword);
    }
    for (int p = 0; p < variation->count; p++) {
        if (variation->parts[p].kind == DECK_PARAMETER) {
            const int probe = circuit_find_element(&calm->circuit, probe_name(calm->arena, p));
            if (probe < 0) {
                return FAIL(error, ERROR_USAGE, "%s is not a number", variation->parts[p].name);
            }
            survey->nominals[p] = calm->circuit.elements[probe].value;
        }
    }
    return true;
}

static bool read_again(void *context, struct error *error) {
    const struct survey *survey = context;
    struct live *live = survey->live;
    struct reread_request request = {survey->variation, .script = survey->findings->script,
                                     .has_probes = true};
    struct live *calm = list_alterations(survey, error) ? reread(live, &request, error) : NULL;
    if (!calm || !list_options(survey, calm, error)) {
        return false;
    }
    if (survey->may_redraw) {
        return_to(live, false);
        request.seed = 1;
        struct live *drawn = reread(live, &request, error);
        if (!drawn || !loaded_of(drawn, error)) {
            return false;
        }
        survey->findings->is_random =
            hash_cards(drawn->loaded->flat_deck) != hash_cards(calm->loaded->flat_deck);
    }
    return read_nominals(survey, calm, error);
}

bool live_survey(struct live *live, const struct team *team, bool may_redraw, bool must_reread,
                 struct variation *variation, struct rereading *rereading, struct error *error) {
    may_redraw = may_redraw && live_has_random_calls(live);
    *rereading =
        (struct rereading){.is_needed = must_reread || variation_has(variation, DECK_PARAMETER)};
    if (!may_redraw && !rereading->is_needed) {
        return true;
    }
    struct survey survey = {live, variation, may_redraw,
                            NEW_SHARED(live->arena, struct findings, 1),
                            NEW_SHARED(live->arena, double, variation->count)};
    if (!survey.findings || !survey.nominals) {
        return FAIL_MEMORY(error);
    }
    for (int p = 0; p < variation->count; p++) {
        survey.nominals[p] = variation->parts[p].nominal;
    }
    if (!loaded_of(live, error) ||
        !run_apart(live->host, team, 0, "on reading the deck again", read_again, &survey, error)) {
        return false;
    }
    for (int p = 0; p < variation->count; p++) {
        variation->parts[p].nominal = survey.nominals[p];
    }
    rereading->is_random = survey.findings->is_random;
    rereading->is_needed |= rereading->is_random;
    rereading->script = survey.findings->script;
    return !rereading->is_needed || require_present_parameters(live, error);
}

static bool try_parameters(void *context, struct error *error) {
    const struct survey *survey = context;
    struct live *live = survey->live;
    struct settings settings;
    if (!settings_find(live, survey->variation, true, &settings, error) ||
        !simulator_set_up(live, error)) {
        return false;
    }
    double *before = NEW(live->arena, double, settings.count);
    for (int s = 0; before && s < settings.count; s++) {
        const struct part *part = &survey->variation->parts[settings.items[s].part];
        before[s] = setting_ask(live, &settings.items[s]);
        if (part_varies(part) && part->kind != ELEMENT_VALUE) {
            setting_write(live, &settings.items[s],
                          part->nominal + (part->own.width + part->lot.width) / 8);
        }
    }
    if (!before || !simulator_set_up(live, error)) {
        return !before && FAIL_MEMORY(error);
    }
    for (int s = 0; s < settings.count; s++) {
        const struct part *part = &survey->variation->parts[settings.items[s].part];
        if (part_varies(part) && part->kind != ELEMENT_VALUE &&
            setting_ask(live, &settings.items[s]) == before[s]) {
            return FAIL(
                error, ERROR_UNSUPPORTED,
                "%s would not vary, as ngspice works it out anew in each analysis. If it is a "
                "formula of temper, give the tolerance to a .param in that formula",
                part->name);
        }
    }
    return true;
}

bool live_require_settable(struct live *live, const struct team *team,
                           const struct variation *variation, struct error *error) {
    return !(variation_has(variation, INSTANCE_PARAMETER) ||
             variation_has(variation, MODEL_PARAMETER) ||
             variation_has(variation, OWN_MODEL_PARAMETER)) ||
           run_apart(live->host, team, 0, "on changing the parameters", try_parameters,
                     &(struct survey){live, .variation = variation}, error);
}
