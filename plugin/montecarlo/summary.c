#include "montecarlo/summary.h"

#include <math.h>

static const struct {
    const char *name;
    double percent;
} statistics[STATISTICS] = {
    [NOMINAL] = {"nom", 0}, [MEAN] = {"mean", 0}, [DEVIATION] = {"std", 0}, [MINIMUM] = {"min", 0},
    [MAXIMUM] = {"max", 0}, [P1] = {"p1", 1},     [P5] = {"p5", 5},         [P50] = {"p50", 50},
    [P95] = {"p95", 95},    [P99] = {"p99", 99},
};

const char *statistic_name(enum statistic statistic) {
    return statistics[statistic].name;
}

struct summary summarize(const struct tally *tally, double nominal) {
    struct summary summary = {
        {nominal, tally->mean, tally_deviation(tally), tally->min, tally->max}};
    for (int s = P1; s < STATISTICS; s++) {
        summary.value[s] = tally_percentile(tally, statistics[s].percent);
    }
    for (int s = MEAN; tally->count == 0 && s < STATISTICS; s++) {
        summary.value[s] = (double)NAN;
    }
    return summary;
}
