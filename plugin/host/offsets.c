#include "host/offsets.h"

#include <string.h>

#include "base/list.h"

struct offsets ng_offsets;

#ifdef NGTOPO_PROBED
#define ALSO_KNOWN ", and the one that it was configured with"
#else
#define NGTOPO_PROBED {.build = {0}},
#define ALSO_KNOWN ""
#endif

const char known_releases[] = "39 to 46" ALSO_KNOWN;

static const struct offsets probed[] = {NGTOPO_PROBED};

/* What probe.c.in prints, with CIDER and OSDI. A circuit's fields come first: without the build
 * option PREDICTOR, and with it. */
#define CIRCUIT_39                                                                                 \
    0, 16, 236, 240, 264, 280, 288, 304, 312, 352, 356, 360, 384, 392, 472, 568, 664, 744, 760
#define PREDICTOR_39                                                                               \
    0, 16, 292, 296, 320, 336, 344, 360, 368, 480, 484, 488, 512, 520, 600, 696, 792, 872, 888
#define CIRCUIT_46                                                                                 \
    0, 16, 236, 240, 264, 280, 288, 304, 312, 360, 364, 368, 392, 400, 480, 608, 704, 784, 800
#define PREDICTOR_46                                                                               \
    0, 16, 292, 296, 320, 336, 344, 360, 368, 480, 484, 488, 512, 520, 600, 728, 824, 904, 920
#define VARIANTS(circuit, ...)                                                                     \
    {                                                                                              \
        {{0}, CIRCUIT_##circuit, __VA_ARGS__}, {                                                   \
            {0}, PREDICTOR_##circuit, __VA_ARGS__                                                  \
        }                                                                                          \
    }

static const struct {
    int first, last;
    struct offsets variants[2];
} releases[] = {
    {39, 39, VARIANTS(39, 8, 32, 152, 144, 384, 392, 144, 96, 120, 272)},
    {40, 41, VARIANTS(39, 8, 32, 152, 144, 384, 392, 152, 96, 120, 272)},
    {42, 42, VARIANTS(39, 8, 40, 160, 144, 384, 392, 152, 96, 120, 272)},
    {43, 45, VARIANTS(39, 16, 40, 168, 144, 384, 392, 152, 96, 120, 272)},
    {46, 46, VARIANTS(46, 16, 40, 168, 144, 384, 392, 152, 64, 72, 304)},
};

bool is_known_release(int release) {
    return (release >= releases[0].first && release <= releases[COUNT_OF(releases) - 1].last) ||
           (release > 0 && release == probed[0].build.release);
}

static bool is_same_build(struct build a, struct build b) {
    return a.release == b.release && a.has_cider == b.has_cider && a.has_osdi == b.has_osdi &&
           a.has_klu == b.has_klu;
}

bool offsets_of(struct build build, int variant, struct offsets *offsets) {
    if (build.release > 0 && is_same_build(build, probed[0].build) && variant-- == 0) {
        *offsets = probed[0];
        return true;
    }
    for (int r = 0; r < COUNT_OF(releases) && variant < COUNT_OF(releases[r].variants); r++) {
        if (build.release >= releases[r].first && build.release <= releases[r].last) {
            const int without_osdi = build.has_osdi ? 0 : (int)sizeof(void *);
            const int without_cider = build.has_cider ? 0 : 2 * (int)sizeof(void *);
            *offsets = releases[r].variants[variant];
            offsets->build = build;
            offsets->methods -= without_osdi;
            offsets->instance_size -= without_osdi + without_cider;
            offsets->model_size -= without_osdi + without_cider;
            return sizeof(void *) == 8;
        }
    }
    return false;
}

static bool look_up(const struct told_offset *list, const char *name, int *offset) {
    while (list->name && strcmp(list->name, name) != 0) {
        list++;
    }
    *offset = (int)list->offset;
    return list->name != NULL;
}

const char *offsets_as_told(const struct told_offset *list, struct offsets *offsets) {
    const struct {
        const char *name;
        int *offset;
    } fields[] = {
#define X(name, type, structure, field) {#structure "." #field, &offsets->name},
        NG_FIELDS(X)
#undef X
    };
    for (int i = 0; i < COUNT_OF(fields); i++) {
        if (!look_up(list, fields[i].name, fields[i].offset)) {
            return fields[i].name;
        }
    }
    return NULL;
}
