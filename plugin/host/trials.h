/* Samples that need ngspice, each solved in a copy of this process. */
#ifndef NGTOPO_HOST_TRIALS_H
#define NGTOPO_HOST_TRIALS_H

#include "host/live.h"
#include "montecarlo/kernels.h"
#include "montecarlo/study.h"

/* The context is the live circuit. A .param's nominal value is left to live_survey(). */
parameter_finder live_find_parameters;

/* Whether the deck calls agauss or one of its kin, even with a spread of 0. */
bool live_has_random_calls(struct live *live);

/* The same for the same deck; with_values, only while its elements keep theirs. */
uint64_t live_fingerprint(struct live *live, bool with_values);

struct rereading {
    bool is_needed;     /* each sample has the deck read anew */
    bool is_random;     /* and its own random values drawn */
    const char *script; /* repeats the user's alter, altermod and option commands */
};

/* If the deck must be read for each sample, it sets the parts' nominal values from a reading in
 * which nothing is random. */
bool live_survey(struct live *live, const struct team *team, bool may_redraw, bool must_reread,
                 struct variation *variation, struct rereading *rereading, struct error *error);

/* Fails if ngspice would overwrite a parameter that is to vary. */
bool live_require_settable(struct live *live, const struct team *team,
                           const struct variation *variation, struct error *error);

struct trials_request {
    struct live *live;
    const struct analysis *analysis;
    struct study *study;
    struct rereading rereading;
    const struct team *team;
    atomic_long *progress;
    double timeout; /* 0: by the time that the nominal circuit takes */
    double at;      /* NaN if not given; for ac it is in the axis already */

    /* With these, ngspice finds each operating point and we sweep. `nominal` is the live system. */
    const struct kernels *kernels;
    const struct linear_system *nominal;
};

/* Solves the nominal circuit, and sets study->nominal. For dc and tran it also sets the axis. */
bool trials_evaluator(const struct trials_request *request, struct evaluator *evaluator,
                      struct error *error);

/* What brings a circuit back from a sample. */
struct placement {
    bool is_copy; /* the sample is a circuit of its own */

    int later_seed; /* from the user's own random numbers, if the sample displaces them; or 0 */
    void *circuit, *original;
    double *values; /* of each part, before; given by the caller */
};

/* Gives the live circuit a sample's values, or if they need that, makes a copy with them current.
 * `values` gets those that were really set. */
bool live_place_sample(struct live *live, const struct team *team, const struct study *study,
                       long sample, double *values, struct placement *placement,
                       struct error *error);

bool live_holds_sample(const struct live *live, const struct placement *placement);

bool live_remove_sample(struct live *live, const struct study *study,
                        const struct placement *placement, struct error *error);

#endif
