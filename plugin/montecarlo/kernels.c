#include "montecarlo/kernels.h"

#include <strings.h>

const struct kernels *kernels_choose(const char *name) {
    const struct kernels *widest_first[] = {
#ifdef __x86_64__
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? &kernels_avx512
                                                                                : NULL,
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &kernels_avx2 : NULL,
#endif
        &kernels_portable,
    };
    for (size_t i = 0; i < sizeof widest_first / sizeof(struct kernels *); i++) {
        if (widest_first[i] &&
            (strcasecmp(name, "auto") == 0 || strcasecmp(name, widest_first[i]->name) == 0)) {
            return widest_first[i];
        }
    }
    return NULL;
}
