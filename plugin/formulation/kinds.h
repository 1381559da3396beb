/* Inside formulation/: what the loop form and the cut form each do in their own way. */
#ifndef NGTOPO_FORMULATION_KINDS_H
#define NGTOPO_FORMULATION_KINDS_H

#include "formulation/form.h"

/* One solve at one point. */
struct passage {
    const struct form *form;
    struct form_work *work;
    double omega, period; /* period is 1 / omega, or 0 */
    const double complex *rhs;
    double complex *x;
};

/* Failures only set arena->failed, or the assembly's. */
struct form_steps {
    /* Sets links, rest, vertex, edge_of and the graph, and marks each kept unknown with an index
     * of 1. */
    void (*outline)(struct arena *arena, struct form *form, const bool *is_pinned);
    void (*assemble)(struct arena *arena, struct form *form, struct assembly *assembly);
    /* True if its result holds at every point, and recover() needs nothing of its x. */
    bool (*reduce)(const struct passage *passage, double complex *reduced);
    void (*recover)(const struct passage *passage, const double complex *reduced);
};

extern const struct form_steps loop_steps, cut_steps;

static inline struct combination column_of(const struct signs *signs, int j) {
    return (struct combination){&signs->steps[signs->start[j]],
                                signs->start[j + 1] - signs->start[j], 1};
}

static inline double complex gather(const struct signs *signs, int j, const double complex *y) {
    double complex sum = 0;
    for (int k = signs->start[j]; k < signs->start[j + 1]; k++) {
        sum += (double)signs->steps[k].sign * y[signs->steps[k].edge + 1];
    }
    return sum;
}

static inline void scatter(const struct signs *signs, int j, double complex value,
                           double complex *y) {
    for (int k = signs->start[j]; k < signs->start[j + 1]; k++) {
        y[signs->steps[k].edge + 1] += (double)signs->steps[k].sign * value;
    }
}

/* Sets work->residual to the right-hand side less the rest times x. */
void subtract_rest(const struct passage *passage);

#endif
