/* Puts one sample into the user's own session, and takes it out again. */
#include <limits.h>
#include <stdlib.h>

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
    const bool is_noisy = has_noise_source(&live->circuit);
    const int seed = draw_host_seed(&study->draws, sample);
    /* `setseed` seeds the C library's generator too. */
    placement->later_seed = placement->is_copy || is_noisy ? (int)(random() % INT_MAX) + 1 : 0;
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
    forget_derivatives(target);
    if (placement->later_seed) {
        shell_run(live->host, "setseed %d", is_noisy ? seed : placement->later_seed);
    }
    return (!is_noisy || seed_noise(target, seed, error)) && simulator_set_up(target, error);
}

bool live_holds_sample(const struct live *live, const struct placement *placement) {
    return placement->circuit == live->ng;
}

static bool remove_copy(struct live *live, const struct placement *placement, struct error *error) {
    const struct live original = {.host = live->host, .ng = placement->original, .number = 1};
    const bool has_original = return_to(&original, false);
    return_to(live, false);
    if (!has_original) {
        return FAIL(error, ERROR_USAGE,
                    "the circuit that this sample was copied from is gone; source its deck again");
    }
    struct ng_loaded *loaded = loaded_of(live, error);
    if (loaded) {
        /* The original has this very deck, which removal would hand over to be freed. */
        loaded->spare_deck = NULL;
        live->keeps_solution = true;
        return_to(&original, true);
    }
    return loaded != NULL;
}

bool live_remove_sample(struct live *live, const struct study *study,
                        const struct placement *placement, struct error *error) {
    struct settings settings;
    if (placement->later_seed && has_noise_source(&live->circuit)) {
        shell_run(live->host, "setseed %d", placement->later_seed);
    }
    if (placement->is_copy) {
        return remove_copy(live, placement, error);
    }
    if (!settings_find(live, &study->variation, false, &settings, error)) {
        return false;
    }
    settings_apply(live, &study->variation, &settings, false, placement->values);
    forget_derivatives(live);
    return simulator_set_up(live, error);
}
