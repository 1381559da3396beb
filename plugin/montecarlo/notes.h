/* What a user should hear about a study that is valid, but may not be what was meant. */
#ifndef NGTOPO_MONTECARLO_NOTES_H
#define NGTOPO_MONTECARLO_NOTES_H

#include "montecarlo/solver.h"
#include "montecarlo/study.h"

/* Appends to study->notes. `solver` is NULL unless one set of equations serves all samples. */
void collect_notes(struct arena *arena, const struct circuit *circuit, const struct solver *solver,
                   struct study *study);

#endif
