/* Shard files: one machine's samples, as they were read. Entered in order, they give the very
 * ledger of a single run. */
#ifndef NGTOPO_MONTECARLO_SHARD_H
#define NGTOPO_MONTECARLO_SHARD_H

#include "montecarlo/run.h"
#include "montecarlo/study_code.h"

enum { MOST_SHARDS = 100000 };

struct shard {
    long number, count;
    struct sample_range range;
};

/* A failure to write stays in the stream. */
void shard_begin(struct codec *codec, FILE *stream, struct shard shard, struct study *study);
void shard_add(struct codec *codec, const struct study *study, const struct sample_block *block);
void shard_end(struct codec *codec, long fresh_solves);

/* Reads the study, and makes an evaluator that gives its samples, in order from the first. Fails,
 * naming files and numbers, unless these are all the shards of one study, each once. */
bool shards_open(struct arena *arena, const struct text_list *paths, const struct team *team,
                 struct study *study, struct evaluator *evaluator, struct error *error);

#endif
