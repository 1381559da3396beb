/* Statistics of a stream of numbers, in constant memory. */
#ifndef NGTOPO_MONTECARLO_TALLY_H
#define NGTOPO_MONTECARLO_TALLY_H

#include <stdint.h>

enum { TALLY_BINS = 1024, TALLY_CHUNK = 128 };

/* Mean, deviation and extremes are exact. Percentiles come from a histogram whose bins double in
 * width whenever the data outgrow them, so that the data always span at least half of them. Bins
 * are even in the bits of |x| + knee: nearly linear over a narrow range, logarithmic over a wide
 * one. The histogram does not depend on the order of the data. Start from zeros and a knee. */
struct tally {
    double knee; /* 0 for magnitudes; otherwise about the size of the data */
    long count;
    double mean, min, max;
    double squares; /* of the deviations times `gain`, which keeps tiny ones from underflowing */
    double gain;
    uint64_t first_bin;
    int shift;
    uint32_t bins[TALLY_BINS];
};

/* The result is the same, bit for bit, however a stream is cut at multiples of TALLY_CHUNK. */
void tally_add(struct tally *tally, const double *values, int count);

/* The sample standard deviation; 0 for a single value. */
double tally_deviation(const struct tally *tally);

/* Interpolates between the two nearest values in sorted order, each known to within its bin. */
double tally_percentile(const struct tally *tally, double percent);

/* About how many values lie below x. */
double tally_below(const struct tally *tally, double x);

#endif
