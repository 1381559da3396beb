#include "montecarlo/tally.h"

#include <math.h>
#include <string.h>

static const uint64_t key_of_zero = UINT64_C(1) << 63;

/* Partial sums in flight, which lets the compiler use vectors without reordering them. */
enum { WAYS = 8 };

union bits {
    double real;
    uint64_t whole;
};

static inline uint64_t bits_of(double x) {
    return (union bits){.real = x}.whole;
}

/* Rises with x. */
static inline uint64_t key_of(double x, double knee) {
    const uint64_t distance = bits_of(fabs(x) + knee) - bits_of(knee);
    return x < 0 ? key_of_zero - distance : key_of_zero + distance;
}

static double value_of(uint64_t key, double knee) {
    const uint64_t distance = key < key_of_zero ? key_of_zero - key : key - key_of_zero;
    const double size = (union bits){.whole = distance + bits_of(knee)}.real - knee;
    return key < key_of_zero ? -size : size;
}

/* Moves and widens the bins until they cover min..max. */
static void fit_bins(struct tally *tally) {
    const uint64_t low = key_of(tally->min, tally->knee);
    const uint64_t high = key_of(tally->max, tally->knee);
    int shift = tally->shift;
    while ((high >> shift) - (low >> shift) >= TALLY_BINS) {
        shift++;
    }
    if (tally->count > 0 && (shift != tally->shift || low >> shift != tally->first_bin)) {
        uint32_t moved[TALLY_BINS] = {0};
        for (uint64_t bin = 0; bin < TALLY_BINS; bin++) {
            if (tally->bins[bin] > 0) {
                moved[((tally->first_bin + bin) >> (shift - tally->shift)) - (low >> shift)] +=
                    tally->bins[bin];
            }
        }
        memcpy(tally->bins, moved, sizeof moved);
    }
    tally->shift = shift;
    tally->first_bin = low >> shift;
}

static void widen_range(struct tally *tally, const double *values, int count) {
    double low[WAYS];
    double high[WAYS];
    for (int k = 0; k < WAYS; k++) {
        low[k] = tally->count ? tally->min : values[0];
        high[k] = tally->count ? tally->max : values[0];
    }
    for (int i = 0; i < count; i += WAYS) {
        for (int k = 0; k < WAYS; k++) {
            const double x = values[i + k < count ? i + k : i];
            low[k] = x < low[k] ? x : low[k];
            high[k] = x > high[k] ? x : high[k];
        }
    }
    tally->min = low[0];
    tally->max = high[0];
    for (int k = 1; k < WAYS; k++) {
        tally->min = low[k] < tally->min ? low[k] : tally->min;
        tally->max = high[k] > tally->max ? high[k] : tally->max;
    }
}

/* Sums about the chunk's first value, merged by the formula of Chan, Golub and LeVeque. */
static inline void add_moments(struct tally *tally, const double *values, int count) {
    const double gain = tally->gain;
    double sums[WAYS] = {0};
    double squares[WAYS] = {0};
    for (int i = 0; i < count; i += WAYS) {
        for (int k = 0; k < WAYS; k++) {
            const double offset = i + k < count ? (values[i + k] - values[0]) * gain : 0;
            sums[k] += offset;
            squares[k] += offset * offset;
        }
    }
    for (int k = 1; k < WAYS; k++) {
        sums[0] += sums[k];
        squares[0] += squares[k];
    }
    const double before = (double)tally->count;
    const double gap = values[0] + sums[0] / count / gain - tally->mean;
    tally->count += count;
    const double share = count / (double)tally->count;
    tally->mean += gap * share;
    tally->squares +=
        squares[0] - sums[0] * sums[0] / count + gap * gain * gap * gain * before * share;
}

void tally_add(struct tally *tally, const double *values, int count) {
    if (count == 0) {
        return;
    }
    if (tally->count == 0) {
        tally->gain = values[0] != 0 && fabs(values[0]) < 0x1p-300 ? 0x1p600 : 1;
    }
    widen_range(tally, values, count);
    fit_bins(tally);
    const double knee = tally->knee;
    const uint64_t first_bin = tally->first_bin;
    const int shift = tally->shift;
    for (int i = 0; i < count; i++) {
        /* The remainder only keeps a NaN within bounds. */
        tally->bins[((key_of(values[i], knee) >> shift) - first_bin) % TALLY_BINS]++;
    }
    for (; count >= TALLY_CHUNK; count -= TALLY_CHUNK, values += TALLY_CHUNK) {
        add_moments(tally, values, TALLY_CHUNK);
    }
    if (count > 0) {
        add_moments(tally, values, count);
    }
}

double tally_deviation(const struct tally *tally) {
    return tally->count > 1 ? sqrt(fabs(tally->squares) / (double)(tally->count - 1)) / tally->gain
                            : 0;
}

/* The value at a place in sorted order, with the values of a bin spread evenly over it. */
static double sorted_value(const struct tally *tally, long place) {
    if (place <= 0 || place >= tally->count - 1 || tally->min == tally->max) {
        return place <= 0 ? tally->min : tally->max;
    }
    uint64_t bin = 0;
    while (place >= tally->bins[bin]) {
        place -= tally->bins[bin++];
    }
    const double within = ldexp(((double)place + 0.5) / tally->bins[bin], tally->shift);
    const uint64_t key = ((tally->first_bin + bin) << tally->shift) + (uint64_t)within;
    return fmin(fmax(value_of(key, tally->knee), tally->min), tally->max);
}

double tally_percentile(const struct tally *tally, double percent) {
    const double place = percent / 100 * (double)(tally->count - 1);
    const double below = sorted_value(tally, (long)place);
    const double above = sorted_value(tally, (long)place + 1);
    return below == above ? below : below + (above - below) * (place - floor(place));
}

double tally_below(const struct tally *tally, double x) {
    if (x <= tally->min || x >= tally->max) {
        return x >= tally->max ? (double)tally->count : 0;
    }
    const uint64_t key = key_of(x, tally->knee);
    const uint64_t own = ((key >> tally->shift) - tally->first_bin) % TALLY_BINS;
    double count = tally->bins[own] *
                   ldexp((double)(key - (key >> tally->shift << tally->shift)), -tally->shift);
    for (uint64_t bin = 0; bin < own; bin++) {
        count += tally->bins[bin];
    }
    return count;
}
