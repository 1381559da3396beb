#include "montecarlo/ranking.h"

#include <stdlib.h>

/* A joint fit is free of the noise that the sources' chance correlations cause. */
enum { MOST_FITTED_JOINTLY = 64, SAMPLES_PER_SOURCE = 3 };

static int first_row(const struct ranking *ranking) {
    return ranking->is_joint ? 1 : ranking->columns - ranking->study->spec_count;
}

static double *product_at(const struct ranking *ranking, int row, int column) {
    return &ranking->products[(long)(row - first_row(ranking)) * ranking->columns + column];
}

bool ranking_init(struct arena *arena, const struct study *study, struct ranking *ranking) {
    const int sources = study->spec_count ? study->variation.sources.count : 0;
    const int columns = 1 + sources + study->spec_count;
    *ranking = (struct ranking){study,
                                columns,
                                sources <= MOST_FITTED_JOINTLY,
                                NEW(arena, double, columns),
                                NEW(arena, double, columns),
                                .values = NEW(arena, struct lanes, columns)};
    ranking->products = NEW(arena, double, (long)(columns - first_row(ranking)) * columns);
    return !arena->failed;
}

static double dot(const struct lanes *a, const struct lanes *b) {
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++) {
        sum += a->at[lane] * b->at[lane];
    }
    return sum;
}

/* Lanes outside the block, or without every spec, become zero. */
static void load_batch(const struct ranking *ranking, const struct sample_block *block,
                       long batch) {
    const struct study *study = ranking->study;
    const int first_spec = ranking->columns - study->spec_count;
    struct lanes *values = ranking->values;
    for (int source = 0; source + 1 < first_spec; source++) {
        draw_source(&study->variation, &study->draws, source, batch, &values[source + 1]);
    }
    for (int lane = 0; lane < LANES; lane++) {
        const long i = batch * LANES + lane - block->first;
        bool counts = i >= 0 && i < block->count;
        for (int s = 0; counts && s < study->spec_count; s++) {
            const int row = study_cells(study) + s;
            /* A spec that the nominal circuit lacks is not ranked, and spoils no other. */
            values[first_spec + s].at[lane] =
                isfinite(study->nominal[row])
                    ? block->readings[row * block->stride + i] - study->nominal[row]
                    : 0;
            counts = isfinite(values[first_spec + s].at[lane]);
        }
        values[0].at[lane] = counts;
        for (int column = 1; !counts && column < ranking->columns; column++) {
            values[column].at[lane] = 0;
        }
    }
}

void ranking_add(struct ranking *ranking, const struct sample_block *block) {
    const struct lanes *values = ranking->values;
    for (long batch = block->first / LANES;
         ranking->study->spec_count > 0 && batch < batches_for(block->first + block->count);
         batch++) {
        load_batch(ranking, block, batch);
        for (int row = 0; row < ranking->columns; row++) {
            ranking->sums[row] += dot(&values[row], &values[0]);
            ranking->squares[row] += dot(&values[row], &values[row]);
            for (int column = 1; row >= first_row(ranking) && column < row; column++) {
                *product_at(ranking, row, column) += dot(&values[row], &values[column]);
            }
        }
    }
}

/* Times the number of samples. */
static double covariance(const struct ranking *ranking, int a, int b) {
    const double product =
        a == b ? ranking->squares[a] : *product_at(ranking, a > b ? a : b, a > b ? b : a);
    return product - ranking->sums[a] * ranking->sums[b] / ranking->sums[0];
}

/* Gauss and Seidel, which is quick as the sources are nearly independent. */
static void fit(const struct ranking *ranking, int target, int count, double *slopes) {
    const bool is_joint = ranking->is_joint && ranking->sums[0] >= SAMPLES_PER_SOURCE * count;
    for (int sweep = 0; sweep < (is_joint ? 100 : 1); sweep++) {
        for (int i = 1; i <= count; i++) {
            double rest = covariance(ranking, target, i);
            for (int j = 1; is_joint && j <= count; j++) {
                rest -= j == i ? 0 : covariance(ranking, i, j) * slopes[j];
            }
            slopes[i] = rest / covariance(ranking, i, i);
        }
    }
}

static int largest_first(const void *a, const void *b) {
    const struct share *pair[] = {a, b};
    const double difference = fabs(pair[1]->share) - fabs(pair[0]->share);
    return difference > 0 ? 1 : difference < 0 ? -1 : pair[0]->source - pair[1]->source;
}

struct share *ranking_shares(struct arena *arena, const struct ranking *ranking, int spec) {
    const int count = ranking->study->variation.sources.count;
    const int target = 1 + count + spec;
    struct share *shares = NEW(arena, struct share, count);
    double *slopes = NEW(arena, double, count + 1);
    if (!shares || !slopes) {
        return NULL;
    }
    fit(ranking, target, count, slopes);
    double explained = 0;
    double total = 0;
    for (int i = 1; i <= count; i++) {
        shares[i - 1] =
            (struct share){i - 1, slopes[i] * fabs(slopes[i]) * covariance(ranking, i, i)};
        explained += slopes[i] * covariance(ranking, target, i);
        total += fabs(shares[i - 1].share);
    }
    const double scale = fmin(1, explained / covariance(ranking, target, target)) / total;
    for (int i = 0; i < count; i++) {
        shares[i].share = isfinite(scale) && isfinite(total) ? shares[i].share * scale : 0;
    }
    qsort(shares, (size_t)count, sizeof *shares, largest_first);
    return shares;
}
