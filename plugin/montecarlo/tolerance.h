/* Tolerance rules, PATTERN=AMOUNT[:SUFFIX...], and the parts that they vary. */
#ifndef NGTOPO_MONTECARLO_TOLERANCE_H
#define NGTOPO_MONTECARLO_TOLERANCE_H

#include <stdint.h>

#include "base/error.h"
#include "circuit/circuit.h"

enum distribution { GAUSSIAN, UNIFORM };

struct tolerance {
    const char *text; /* the whole rule */
    const char *pattern;
    double amount; /* three sigma or the half-width: a fraction, unless is_absolute */
    bool is_absolute;
    bool is_lot;
    enum distribution distribution;
};

/* One random deviation of a part. */
struct spread {
    const struct tolerance *rule; /* NULL: none */
    double width;                 /* the rule's amount in the part's own unit */
    uint64_t stream;              /* spreads with the same stream draw the same numbers */
};

struct part {
    const struct element *element;
    double nominal;
    struct spread own, lot;
};

struct variation {
    bool is_ac;
    int count;
    struct part *parts;   /* sorted by name */
    int *part_of;         /* for each element of the circuit, or -1 */
    bool *is_passed_over; /* for each element: a rule matches it, but it takes no tolerance */
};

bool tolerance_parse(struct arena *arena, const char *text, struct tolerance *rule,
                     struct error *error);

/* Applies the rules in order: a part takes the last plain rule and the last lot rule that match
 * it. Fails if a rule matches no part, or lets a value reach zero. O(rules * elements). */
bool variation_build(struct arena *arena, const struct circuit *circuit, bool is_ac,
                     const struct tolerance *rules, int rule_count, struct variation *variation,
                     struct error *error);

static inline bool part_varies(const struct part *part) {
    return part->own.width != 0 || part->lot.width != 0;
}

/* False for sources and gains with an absolute tolerance, such as an offset about zero. */
bool part_keeps_sign(const struct part *part);

/* A stream that depends on the name alone, in any letter case. */
uint64_t stream_of(const char *name);

#endif
