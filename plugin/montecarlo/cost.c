#include "montecarlo/cost.h"

/* What scalar steps cost in units of one lane's multiply-add. Both are rough measurements, and
 * neither depends on the instruction set or the job count: the choice is the same everywhere. */
static const double scalar_step = 10;
static const double extended_step = 30;

/* Factoring; copying into the factors and substituting; the residual; inverting the pivots. */
static double lane_solve_work(double factoring, double factor_entries, double entries,
                              double size) {
    return factoring + 2 * factor_entries + 1.5 * entries + 6 * size;
}

static double refined_solve_work(const struct condensed *condensed) {
    return 3 * scalar_step * lu_solve_work(condensed->order) +
           2 * extended_step * condensed_length(condensed);
}

double refactor_work(const struct refactor *refactor) {
    const struct condensed *condensed = refactor->condensed;
    return condensed_length(condensed) + 1.5 * refactor->deposit_count / condensed->sweep.count +
           lane_solve_work(lu_factor_work(condensed->order), lu_solve_work(condensed->order),
                           pattern_entries(&condensed->pattern), condensed->pattern.size);
}

double update_work(const struct update *update, const struct condensed *condensed, long runs) {
    const double order = update->reduction.order;
    const double stamps = update->change.stamp_count;
    const double sources = update_most_sources(update);
    /* A stamp outside the basis takes a path of about three edges. */
    const double rows = order + 3 * (stamps - order) + 2.0 * update->output_count;
    return 0.5 * order * order + 0.7 * rows * sources +
           lane_solve_work(order * order * order / 3, order * order, order * order, order) +
           fmin(sources, stamps + update->output_count) * refined_solve_work(condensed) /
               (double)runs;
}

double fresh_work(const struct refactor *refactor) {
    const struct condensed *condensed = refactor->condensed;
    return 3 * scalar_step * (lu_factor_work(condensed->order) + lu_solve_work(condensed->order)) +
           scalar_step * refactor->deposit_count + refined_solve_work(condensed);
}
