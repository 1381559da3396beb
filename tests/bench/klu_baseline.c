/* The yardstick for the solver: one plain klu_refactor and solve of the whole matrix for each
 * sample and frequency, on one thread. Only that loop is timed.
 *
 * Standard input holds doubles: size, entries, points, samples, output row; the column starts; the
 * rows; G; C; the right-hand side; the frequencies. A single frequency of 0 means real arithmetic.
 * Prints the seconds for one sample, and the output's magnitude at the last frequency. */
#include <complex.h>
#include <klu.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct problem {
    int size, entries, points, samples, output;
    int *start, *row;
    double *g, *c, *rhs, *hertz;
    bool is_real;
    double *values, *x;
};

static void *require(void *pointer) {
    if (!pointer) {
        (void)fputs("klu_baseline: bad input, a singular matrix or no memory\n", stderr);
        exit(1);
    }
    return pointer;
}

static double *read_reals(int count) {
    double *numbers = require(calloc((size_t)count, sizeof *numbers));
    return require(fread(numbers, sizeof *numbers, (size_t)count, stdin) == (size_t)count ? numbers
                                                                                          : NULL);
}

static int *read_integers(int count) {
    double *reals = read_reals(count);
    int *integers = require(calloc((size_t)count, sizeof *integers));
    for (int i = 0; i < count; i++) {
        integers[i] = (int)reals[i];
    }
    free(reals);
    return integers;
}

static void read_problem(struct problem *p) {
    int *head = read_integers(5);
    *p = (struct problem){.size = head[0],
                          .entries = head[1],
                          .points = head[2],
                          .samples = head[3],
                          .output = head[4]};
    free(head);
    p->start = read_integers(p->size + 1);
    p->row = read_integers(p->entries);
    p->g = read_reals(p->entries);
    p->c = read_reals(p->entries);
    p->rhs = read_reals(p->size);
    p->hertz = read_reals(p->points);
    p->is_real = p->hertz[p->points - 1] == 0;
    p->values = require(calloc(2 * (size_t)p->entries, sizeof(double)));
    p->x = require(calloc(2 * (size_t)p->size, sizeof(double)));
}

static void load(const struct problem *p, int point) {
    const double omega = 2 * M_PI * p->hertz[point];
    for (long e = 0; e < p->entries; e++) {
        if (p->is_real) {
            p->values[e] = p->g[e];
        } else {
            p->values[2 * e] = p->g[e];
            p->values[2 * e + 1] = omega * p->c[e];
        }
    }
    for (long i = 0; i < p->size; i++) {
        if (p->is_real) {
            p->x[i] = p->rhs[i];
        } else {
            p->x[2 * i] = p->rhs[i];
            p->x[2 * i + 1] = 0;
        }
    }
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(void) {
    static struct problem p;
    read_problem(&p);
    klu_common common;
    klu_defaults(&common);
    klu_symbolic *symbolic = require(klu_analyze(p.size, p.start, p.row, &common));
    /* The last frequency gives the sparsest pivots here, which favours the baseline. */
    load(&p, p.points - 1);
    klu_numeric *numeric = require(
        (p.is_real ? klu_factor : klu_z_factor)(p.start, p.row, p.values, symbolic, &common));
    const double started = seconds_now();
    for (int sample = 0; sample < p.samples; sample++) {
        for (int point = 0; point < p.points; point++) {
            load(&p, point);
            (p.is_real ? klu_refactor : klu_z_refactor)(p.start, p.row, p.values, symbolic, numeric,
                                                        &common);
            (p.is_real ? klu_solve : klu_z_solve)(symbolic, numeric, p.size, 1, p.x, &common);
        }
    }
    const double seconds = (seconds_now() - started) / p.samples;
    const double result = p.is_real ? fabs(p.x[p.output]) : cabs(((double complex *)p.x)[p.output]);
    return printf("%.6g %.17g\n", seconds, result) < 0;
}
