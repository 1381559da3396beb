/* A study in a file. Its parts come back without their elements. */
#ifndef NGTOPO_MONTECARLO_STUDY_CODE_H
#define NGTOPO_MONTECARLO_STUDY_CODE_H

#include "montecarlo/codec.h"
#include "montecarlo/study.h"

/* To read, start from zeros, and call draws_prepare() afterwards. Whatever the bytes, a study
 * that is read without failure is safe to use. */
void code_study(struct codec *codec, struct study *study);

/* In words, what keeps two studies from being one; NULL if nothing does. */
const char *study_difference(struct study *a, struct study *b);

#endif
