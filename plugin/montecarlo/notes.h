/* What a user should hear about a run that is valid, but may not be what was meant. */
#ifndef NGTOPO_MONTECARLO_NOTES_H
#define NGTOPO_MONTECARLO_NOTES_H

#include "montecarlo/solver.h"

enum { MAX_NOTES = 12 };

/* Writes sentences into `notes` and gives their number. */
int collect_notes(struct arena *arena, const struct solver *solver, const char *notes[MAX_NOTES]);

#endif
