/* The circuit's linear equations A x = b at every point of an analysis.
 * Row and column 0 hold the equation 1 * x[GROUND] = 0, so that ground needs no special case. */
#ifndef NGTOPO_CIRCUIT_SYSTEM_H
#define NGTOPO_CIRCUIT_SYSTEM_H

#include <complex.h>
#include <math.h>

#include "circuit/circuit.h"
#include "circuit/pattern.h"

/* glibc defines it for GCC alone. */
#ifndef CMPLX
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

/* The points of an analysis. The operating point is one point, at 0 Hz. */
struct sweep {
    bool is_ac;
    bool is_logarithmic;
    int count;
    double *hertz;
};

static inline double sweep_omega(const struct sweep *sweep, int point) {
    return 2.0 * M_PI * sweep->hertz[point];
}

struct linear_system {
    struct sweep sweep;
    struct pattern pattern;
    double complex *lumped; /* G + jC for each entry, which stands for G + j omega C */
    double *over_s;         /* NULL, or what each entry has of 1 / (j omega) besides */
    double complex *rhs;

    /* Entries that are not G + sC, such as those of transmission lines, are listed by point. */
    int tabled_count;
    int *tabled_entry;
    double complex *tabled_value; /* [point][tabled] */
};

void system_values(const struct linear_system *system, int point, double complex *values);

/* Takes from `residual` the matrix with these values times x. */
void subtract_matrix_times(const struct pattern *pattern, const double complex *values,
                           const double complex *x, double complex *residual);

/* How a stamp depends on frequency. */
enum dynamics { STATIC, TIMES_S, OVER_S };

/* The rank-one matrix (e[rows.from] - e[rows.to]) (e[columns.from] - e[columns.to])^T.
 * `rows` is an edge of the current graph and `columns` one of the voltage graph. */
struct stamp {
    struct edge rows, columns;
    enum dynamics dynamics;
};

struct stamp_entry {
    struct position position;
    double sign;
};

/* The entries of a stamp outside ground's row and column. Gives their number. */
int stamp_entries(const struct stamp *stamp, struct stamp_entry entries[4]);

double complex stamp_factor(const struct stamp *stamp, double omega);

/* Adds amount * (e[rows.from] - e[rows.to]) to a right-hand side. */
void inject(double complex *rhs, struct edge rows, double complex amount);

/* Within a factor sqrt(2) of cabs(), and far cheaper. */
static inline double rough_abs(double complex z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

#endif
