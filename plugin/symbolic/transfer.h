/* From a model to a formula that has been held against the reference. */
#ifndef NGTOPO_SYMBOLIC_TRANSFER_H
#define NGTOPO_SYMBOLIC_TRANSFER_H

#include "symbolic/reference.h"

enum { MOST_TERMS = 5000000 };

struct transfer_request {
    const struct model *model;
    const struct formula *symbols;
    const struct reference *reference;
    const struct team *team;
    long most_terms; /* more are not multiplied out */
    bool by_coates;
    double most_error; /* 0: exact */
};

struct transfer {
    struct formula formula; /* its last two steps are N and D */
    bool is_expanded;
    double terms[2]; /* of N and D */
    bool are_bounds; /* like terms have not been collected */

    double difference, worst_hertz;
};

/* It is for the caller to judge the difference. */
bool transfer_find(struct arena *arena, const struct transfer_request *request,
                   struct transfer *transfer, struct error *error);

#endif
