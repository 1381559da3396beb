/* What a deck means to do with its circuit: its dot lines, and the commands that it holds. */
#ifndef NGTOPO_CIRCUIT_PLAN_H
#define NGTOPO_CIRCUIT_PLAN_H

#include <stdbool.h>

struct plan {
    bool needs_operating_point; /* op, dc, ac and their kin */
    bool has_plain_transient;   /* it starts from an operating point that obeys .ic */
    bool has_uic_transient;     /* it needs no operating point */
    bool has_shunts;            /* option rshunt: floating nodes are meant to be grounded by it */
    double time_step, stop_time, highest_hertz; /* 0 if not given */
    bool *has_initial_condition;                /* of each unknown, by .ic; may be NULL */
};

#endif
