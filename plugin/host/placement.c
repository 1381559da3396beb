/* Puts one sample into the user's own session, and takes it out again. */
#include "host/reread.h"
#include "host/settings.h"
#include "host/trials.h"

static struct live *load_copy(struct live *live, const struct team *team, const struct study *study,
                              long sample, const double *values, struct error *error) {
    struct variation nothing = {0};
    struct rereading rereading;
    if (!live_survey(live, team, false, true, &nothing, &rereading, error)) {
        return NULL;
    }
    const struct reread_request request = {
        &study->variation, values, study->is_random ? draw_host_seed(&study->draws, sample) : 0,
        rereading.script, false};
    return reread(live, &request, error);
}

bool live_place_sample(struct live *live, const struct team *team, const struct study *study,
                       long sample, double *values, struct placement *placement,
                       struct error *error) {
    const struct variation *variation = &study->variation;
    struct settings settings;
    if (!settings_find(live, variation, false, &settings, error)) {
        return false;
    }
    placement->is_copy = study->is_reread || variation_has(variation, OWN_MODEL_PARAMETER);
    struct live *target =
        placement->is_copy ? load_copy(live, team, study, sample, values, error) : live;
    if (!target || !settings_find(target, variation, true, &settings, error)) {
        return_to(live, false);
        return false;
    }
    for (int s = 0; s < settings.count; s++) {
        const int p = settings.items[s].part;
        placement->values[p] =
            setting_read(target, &settings.items[s], variation->parts[p].keyword);
    }
    settings_apply(target, variation, &settings, study->is_reread, values);
    placement->circuit = target->ng;
    placement->original = live->ng;
    shell_run(live->host, "setseed %d", draw_host_seed(&study->draws, sample));
    return simulator_set_up(target, error);
}

bool live_holds_sample(const struct live *live, const struct placement *placement) {
    return placement->circuit == live->ng;
}

bool live_remove_sample(struct live *live, const struct study *study,
                        const struct placement *placement, struct error *error) {
    struct settings settings;
    if (!placement->is_copy) {
        if (!settings_find(live, &study->variation, false, &settings, error)) {
            return false;
        }
        settings_apply(live, &study->variation, &settings, false, placement->values);
        return simulator_set_up(live, error);
    }
    struct ng_loaded *loaded = loaded_of(live, error);
    if (loaded) {
        /* The original has this very deck, which removal would hand over to be freed. */
        loaded->spare_deck = NULL;
        live->keeps_solution = true;
        return_to(&(struct live){.host = live->host, .ng = placement->original, .number = 1}, true);
    }
    return loaded != NULL;
}
