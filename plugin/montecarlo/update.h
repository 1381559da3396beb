/* method=update: what the nominal circuit contributes to the reduced system.
 *
 * The reduced unknowns z are a current for each current edge of the basis and a voltage for each
 * voltage edge. Any voltage of the changed circuit is (its row) . (-z, 1), and that row is linear
 * in the amounts, with coefficients from a table of nominal transfer functions:
 *
 *   sensors (rows):    each horizontal stamp's voltage, each voltage of the basis, each output
 *   sources (columns): each current of the basis, each vertical stamp's current, each drive,
 *                      and the nominal right-hand side
 *
 * A basis current equals the sum of amount * voltage over the stamps whose path takes it, and a
 * basis voltage equals itself. Amounts are never divided by, so a change of zero is no trouble. */
#ifndef NGTOPO_MONTECARLO_UPDATE_H
#define NGTOPO_MONTECARLO_UPDATE_H

#include "montecarlo/change.h"
#include "montecarlo/reduction.h"
#include "solve/condense.h"

struct update {
    struct change change; /* over the condensed unknowns */
    struct reduction reduction;
    int output_count;

    /* The rest is set by update_tabulate(). */
    int *stamp_order;       /* the horizontal stamps, then the vertical ones */
    struct pattern pattern; /* of the reduced matrix: full */
    double complex *table;  /* [point][sensor][source], frequency factors included */
};

static inline int update_horizontal_count(const struct update *update) {
    return update->change.stamp_count - update->reduction.vertical_count;
}

static inline int update_sensor_count(const struct update *update) {
    return update_horizontal_count(update) + update->reduction.order -
           update->reduction.current_count + update->output_count;
}

static inline int update_source_count(const struct update *update) {
    return update->reduction.current_count + update->reduction.vertical_count +
           update->change.drive_count + 1;
}

/* A bound that is known before update_tabulate(). */
static inline int update_most_sources(const struct update *update) {
    return update->reduction.order + update->reduction.vertical_count + update->change.drive_count +
           1;
}

static inline double complex *update_row(const struct update *update, int point, int sensor) {
    return update->table +
           ((long)point * update_sensor_count(update) + sensor) * update_source_count(update);
}

/* False if the reduced system or its table would be too large to be of use. */
bool update_is_feasible(const struct update *update, int points);

/* `outputs` are over the condensed unknowns. At each point, one solve for each source or for
 * each sensor, whichever are fewer. */
bool update_tabulate(struct arena *arena, const struct condensed *condensed,
                     const struct edge *outputs, const struct team *team, struct update *update,
                     struct error *error);

#endif
