/* Inside host/: one sample, in a process that is given over to it. */
#ifndef NGTOPO_HOST_TRIAL_H
#define NGTOPO_HOST_TRIAL_H

#include "host/settings.h"
#include "host/trials.h"
#include "montecarlo/sweeper.h"

struct numbers_list LIST_OF(double);
struct response_list LIST_OF(double complex);

/* Start from zeros and the request. Only a worker ever changes its copy. */
struct trial {
    struct trials_request request;
    struct sweeper sweeper;
    const double complex *nominal; /* [point][signal], for phases; NULL in the nominal run */

    struct live *live;
    struct settings settings;
    struct output *signals; /* over the unknowns of `live` */
    struct numbers_list scale, readings;
    struct response_list responses; /* [point][signal] */
};

/* Gives the circuit these values, and updates them to those really set. Sample -1 is nominal. */
bool trial_solve(struct trial *trial, long sample, double *values, struct error *error);

/* Row r of the study goes to rows[r * stride]. With an error, fails if ngspice cannot work a spec
 * out; without, that is NaN. */
bool trial_read(struct trial *trial, double *rows, long stride, struct error *error);

#endif
