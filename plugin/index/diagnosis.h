/* Why a circuit will fail, in terms of its own elements and nodes. */
#ifndef NGTOPO_INDEX_DIAGNOSIS_H
#define NGTOPO_INDEX_DIAGNOSIS_H

#include "circuit/plan.h"
#include "index/defects.h"

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITIES };

enum fault {
    FAULT_FLOATING,
    FAULT_OPEN_INPUT,
    FAULT_CURRENT_CUT,
    FAULT_SOURCE_LOOP,
    FAULT_FORCED_INPUTS, /* of a nullor */
    FAULT_NO_FEEDBACK,   /* around one */
    FAULT_UNDETERMINED,
    FAULT_CANCELLATION,
    FAULT_COUPLING,
    FAULT_NO_DC_PATH,
    FAULT_CHARGING,
    FAULT_INDUCTOR_LOOP,
    FAULT_LEAKAGE_ONLY,
    FAULT_HIGH_INDEX,
    FAULT_CAPACITOR_LOOP,
    FAULT_INDUCTOR_CUT,
    FAULT_DERIVATIVE,
    FAULT_ASSUMPTION,
    FAULTS,
};

/* Why a missing operating point is no error. */
enum excuse { NO_EXCUSE, BY_INITIAL_CONDITION, BY_UIC };

struct finding {
    enum fault fault;
    enum severity severity;
    enum view_kind view;
    struct int_list nodes, elements;
    enum excuse excuse;
    enum waveform drive;    /* the roughest of its independent sources */
    bool is_controlled;     /* it has a source that is not independent */
    bool has_own_capacitor; /* one that is not inside a device */
    double net_current;     /* of an island: what its sources force into it at DC */
    int coupling;           /* of an island: a K that reaches it, or NO_ELEMENT */
    int uncoupled[2];       /* FAULT_COUPLING: inductors without a K, or NO_ELEMENT */
    double suggested_coupling;
};

struct diagnosis {
    const struct network *network;
    bool is_strict;
    bool has_operating_point;
    int index;        /* -1 if it is singular at every frequency */
    int complexity;   /* -1 then too */
    bool has_devices; /* whose values were taken as arbitrary */
    bool has_ground;
    struct LIST_OF(struct finding) findings; /* the worst first, and then by fault */
    int counts[SEVERITIES];
};

bool diagnose(struct arena *arena, const struct network *network, const struct plan *plan,
              bool is_strict, const struct team *team, struct diagnosis *diagnosis,
              struct error *error);

#endif
