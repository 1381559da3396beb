/* Faults in words, for people who know circuits and no graph theory. */
#ifndef NGTOPO_REPORT_FAULTS_H
#define NGTOPO_REPORT_FAULTS_H

#include "index/diagnosis.h"

struct fault_words {
    const char *key; /* in XML and GraphML */
    const char *title, *why, *effect, *change;
};

const struct fault_words *words_of(enum fault fault);
const char *severity_name(enum severity severity);

/* The name that the user wrote. Both halves of a nullor have that of their subcircuit. */
const char *element_label(struct arena *arena, const struct element *element);

/* Without repeats. */
struct text_list finding_elements(struct arena *arena, const struct circuit *circuit,
                                  const struct finding *finding);

/* {a, b, and 7 more} */
const char *name_set(struct arena *arena, struct text_list names, int most);

/* Its nodes and elements, up to `most` of each. */
const char *finding_place(struct arena *arena, const struct circuit *circuit,
                          const struct finding *finding, int most);

/* What holds for this finding alone. It may be empty. */
const char *finding_detail(struct arena *arena, const struct diagnosis *diagnosis,
                           const struct finding *finding);

#endif
