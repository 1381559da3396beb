/* trnoise draws from a pool of normal numbers (Wallace's method), which ngspice fills once, from
 * its process number. Workers would all repeat the same noise, so each fills it anew. */
#include "base/mix.h"
#include "host/heap.h"
#include "host/simulator.h"
#include "montecarlo/normal.h"

#include <math.h>
#include <string.h>

enum { POOL = 4096, ADDRESSES = POOL + 3 };

static bool is_pool(const struct heap *heap, const double *numbers) {
    if (!heap_holds(heap, numbers, POOL * sizeof *numbers)) {
        return false;
    }
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < POOL; i++) {
        sum += numbers[i];
        squares += numbers[i] * numbers[i];
    }
    return fabs(sum) < POOL / 4.0 && squares > POOL / 4.0 && squares < POOL * 4.0;
}

/* A table of random places in the pool. */
static bool is_shuffle(const struct heap *heap, const unsigned *places) {
    if (!heap_holds(heap, places, ADDRESSES * sizeof *places)) {
        return false;
    }
    int rises = 0;
    for (int i = 0; i < ADDRESSES; i++) {
        if (places[i] >= POOL) {
            return false;
        }
        rises += i > 0 && places[i] > places[i - 1];
    }
    return rises > POOL * 9 / 20 && rises < POOL * 11 / 20;
}

/* The scale of the first pool follows from one of its numbers. */
static void reset_scale(const struct image *image, const double *pool) {
    const double steady = sqrt(sqrt(1 - 1.0 / POOL));
    const double scale = steady + sqrt(1 - steady * steady) * pool[POOL - 2];
    for (size_t i = image->first_zeroed; i < image->variable_count; i++) {
        double value = 0;
        memcpy(&value, &image->variables[i], sizeof value);
        if (fabs(value - scale) < 1e-13) {
            memcpy(&image->variables[i], &(double){1}, sizeof value);
        }
    }
}

static void fill_pool(double *pool, uint64_t key) {
    double squares = 0;
    for (uint64_t i = 0; i < POOL; i++) {
        pool[i] = normal_quantile(((double)(mix(key + i) >> 12) + 0.5) * 0x1p-52);
        squares += pool[i] * pool[i];
    }
    for (int i = 0; i < POOL; i++) {
        pool[i] *= sqrt(POOL / squares);
    }
}

bool seed_noise(const struct live *live, int seed, struct error *error) {
    const struct image *image = &live->host->image;
    struct arena scratch = {0};
    const struct heap heap = heap_map(&scratch);
    const uint64_t key = mix((uint64_t)seed);
    uint64_t next = key + POOL;
    bool has_pool = false;
    for (size_t i = image->first_zeroed; i < image->variable_count; i++) {
        void *target = image->variables[i];
        if (is_pool(&heap, target)) {
            reset_scale(image, target);
            fill_pool(target, key);
            has_pool = true;
        } else if (is_shuffle(&heap, target)) {
            for (int k = 0; k < ADDRESSES; k++) {
                ((unsigned *)target)[k] = (unsigned)(mix(next++) % POOL);
            }
        }
    }
    arena_release(&scratch);
    return has_pool || FAIL(error, ERROR_HOST, "cannot seed trnoise in this ngspice");
}
