/* The parts that tolerance rules vary, and the independent random sources behind them. */
#ifndef NGTOPO_MONTECARLO_VARIATION_H
#define NGTOPO_MONTECARLO_VARIATION_H

#include <math.h>

#include <stdint.h>

#include "base/list.h"
#include "circuit/circuit.h"
#include "montecarlo/tolerance.h"

/* One random deviation of a part. */
struct spread {
    const struct tolerance *rule; /* NULL: none */
    double width;                 /* the rule's amount in the part's own unit */
    int source, common;           /* if it has a width; `common` only with a correlation */
};

enum part_kind {
    ELEMENT_VALUE,
    INSTANCE_PARAMETER,
    MODEL_PARAMETER,
    OWN_MODEL_PARAMETER, /* of one instance, which gets a copy of its model */
    DECK_PARAMETER,      /* a .param */
};

struct part {
    const char *name;
    enum part_kind kind;
    const struct element *element; /* NULL for a model's or the deck's parameter */
    const char *owner, *keyword;
    double nominal;
    struct spread own, lot;
    const char *model; /* the name of the model that a parameter belongs to */
};

struct parts LIST_OF(struct part);

struct source {
    const char *name;
    uint64_t stream;
    enum distribution distribution;
};

struct variation {
    bool is_ac;
    int count;
    struct part *parts; /* sorted by name */
    struct LIST_OF(struct source) sources;
    int *part_of;         /* for each element of the circuit: the part that is its value, or -1 */
    bool *is_passed_over; /* for each element: a rule matches it, but it takes no tolerance */
};

/* Appends the parameters that a pattern names, such as @q*[bf] or param:gain. */
typedef bool parameter_finder(void *context, const char *pattern, struct parts *found,
                              struct error *error);

struct variation_request {
    const struct circuit *circuit;
    bool is_ac;
    const struct tolerance *rules;
    int rule_count;
    parameter_finder *find; /* optional */
    void *context;

    /* Optional: may change the parts' nominal values, before anything is made of them. */
    bool (*settle)(void *settler, struct variation *variation, struct error *error);
    void *settler;
};

/* Applies the rules in order: a part takes the last plain rule and the last lot rule that match
 * it. Fails if a rule matches no part, or lets a value reach zero. O(rules * elements). */
bool variation_build(struct arena *arena, const struct variation_request *request,
                     struct variation *variation, struct error *error);

/* How far its own tolerance and its lot's move it together. */
static inline double part_reach(const struct part *part) {
    return fabs(part->own.width) + fabs(part->lot.width);
}

static inline bool part_varies(const struct part *part) {
    return part->own.width != 0 || part->lot.width != 0;
}

static inline bool part_is_absolute(const struct part *part) {
    return (part->own.rule && part->own.rule->is_absolute) ||
           (part->lot.rule && part->lot.rule->is_absolute);
}

/* A value that is as far from `base` as `value` is from the part's nominal one. */
double part_moved(const struct part *part, double value, double base);

bool variation_has(const struct variation *variation, enum part_kind kind);

/* False for what has an absolute tolerance and may be negative, such as an offset about zero. */
bool part_keeps_sign(const struct part *part);

/* The parameter that holds an element's value: for a source, its AC magnitude if is_ac. */
const char *value_keyword(enum element_kind kind, bool is_ac);

/* A stream that depends on the name alone, in any letter case. */
uint64_t stream_of(const char *name);

#endif
