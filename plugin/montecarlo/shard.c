#include "montecarlo/shard.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { FORMAT_VERSION = 1, MISSING_NAMED = 20 };

static const char signature[] = "ngtopo shard\n\0\0";

static void code_header(struct codec *codec, struct shard *shard, struct study *study) {
    CODE(codec, long, shard->count, 1, MOST_SHARDS);
    CODE(codec, long, shard->number, 1, shard->count);
    CODE(codec, long, shard->range.first, 0, MAX_RUNS);
    CODE(codec, long, shard->range.end, shard->range.first + 1, MAX_RUNS);
    code_study(codec, study);
    code_checksum(codec);
}

static void code_sample(struct codec *codec, const struct study *study,
                        const struct sample_block *block, int i) {
    const long fate =
        code_number(codec, block->fates ? block->fates[i] : SOLVED, SOLVED, FATES - 1);
    if (block->fates) {
        block->fates[i] = (unsigned char)fate;
    }
    for (int p = 0; study->is_reread && p < study->variation.count; p++) {
        code_real(codec, &block->parts[p * block->stride + i]);
    }
    for (int row = 0; row < study_rows(study); row++) {
        code_real(codec, &block->readings[row * block->stride + i]);
    }
}

void shard_begin(struct codec *codec, FILE *stream, struct shard shard, struct study *study) {
    *codec = (struct codec){.stream = stream};
    (void)fwrite(signature, sizeof signature, 1, stream);
    code_number(codec, FORMAT_VERSION, 0, 0);
    code_header(codec, &shard, study);
}

void shard_add(struct codec *codec, const struct study *study, const struct sample_block *block) {
    for (int i = 0; i < block->count; i++) {
        code_sample(codec, study, block, i);
    }
}

void shard_end(struct codec *codec, long fresh_solves) {
    code_number(codec, fresh_solves, 0, 0);
    code_checksum(codec);
}

struct reader {
    const char *path;
    struct codec codec;
    struct shard shard;
    struct study study;
};

static void close_stream(void *stream) {
    (void)fclose(stream);
}

static bool refuse_damage(const struct reader *reader, struct error *error) {
    return reader->codec.arena->failed
               ? FAIL_MEMORY(error)
               : FAIL(error, ERROR_FILE, "%s is damaged or cut short; run that shard again",
                      reader->path);
}

static bool open_reader(struct arena *arena, const char *path, struct reader *reader,
                        struct error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return FAIL(error, ERROR_FILE, "%s is not a file", path);
    }
    FILE *stream = fopen(path, "rbe");
    char start[sizeof signature];
    if (!stream || !arena_defer(arena, close_stream, stream) ||
        fstat(fileno(stream), &status) != 0) {
        return FAIL(error, ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    }
    if (fread(start, sizeof start, 1, stream) != 1 || memcmp(start, signature, sizeof start) != 0) {
        return FAIL(error, ERROR_FILE, "%s is not a shard; 'topo mc ... shard=1/4' writes one",
                    path);
    }
    *reader = (struct reader){
        path, .codec = {stream, arena, .left = status.st_size - (long)sizeof start}};
    const long version = code_number(&reader->codec, 0, 1, INT_MAX);
    if (version > FORMAT_VERSION) {
        return FAIL(error, ERROR_FILE, "%s has format %ld, which needs a newer ngtopo", path,
                    version);
    }
    code_header(&reader->codec, &reader->shard, &reader->study);
    if (reader->codec.failed) {
        return refuse_damage(reader, error);
    }
    const struct study *study = &reader->study;
    const long words = 1 + study_rows(study) + (study->is_reread ? study->variation.count : 0);
    const long samples = reader->shard.range.end - reader->shard.range.first;
    return (reader->codec.left % 8 == 0 && reader->codec.left / 8 == samples * words + 2) ||
           refuse_damage(reader, error);
}

struct merger {
    struct study *study;
    const struct team *team;
    struct member {
        const char *path;
        struct sample_range range;
    } * members; /* by number */
    long count, opened;
    struct arena *arena; /* of the open reader */
    struct reader reader;
};

static bool enrol(struct merger *merger, const char *first, const char *path, struct error *error) {
    struct reader *reader = &merger->reader;
    arena_release(merger->arena);
    if (!open_reader(merger->arena, path, reader, error)) {
        return false;
    }
    const char *difference = reader->shard.count != merger->count
                                 ? "number of shards"
                                 : study_difference(merger->study, &reader->study);
    if (difference) {
        return FAIL(error, ERROR_USAGE, "%s and %s are not parts of one run: they differ in the %s",
                    first, path, difference);
    }
    struct member *member = &merger->members[reader->shard.number - 1];
    if (member->path) {
        return FAIL(error, ERROR_USAGE, "%s and %s are both shard %ld", member->path, path,
                    reader->shard.number);
    }
    *member = (struct member){path, reader->shard.range};
    return true;
}

static bool require_all(struct arena *arena, const struct merger *merger, struct error *error) {
    struct text_list missing = {0};
    bool joins = merger->members[merger->count - 1].range.end == merger->study->draws.runs;
    for (long i = 0; i < merger->count; i++) {
        if (!merger->members[i].path) {
            APPEND(arena, missing, arena_format(arena, "%ld", i + 1));
        }
        joins &= merger->members[i].range.first == (i ? merger->members[i - 1].range.end : 0);
    }
    if (missing.count > 0) {
        return FAIL(error, ERROR_USAGE, "%d of %ld shards %s missing: %s%s", missing.count,
                    merger->count, missing.count == 1 ? "is" : "are",
                    join_texts(arena, missing.items,
                               missing.count < MISSING_NAMED ? missing.count : MISSING_NAMED, ", "),
                    missing.count > MISSING_NAMED ? ", ..." : "");
    }
    return joins || FAIL(error, ERROR_USAGE,
                         "the shards' runs do not join up; make them all with one release");
}

static bool read_block(void *context, struct sample_block *block, struct error *error) {
    struct merger *merger = context;
    struct reader *reader = &merger->reader;
    const struct study *study = merger->study;
    if (!team_poll(merger->team, error)) {
        return false;
    }
    draw_samples(&study->variation, &study->draws, block->first, block->count, block->parts,
                 block->stride);
    for (int i = 0; i < block->count; i++) {
        const long sample = block->first + i;
        if (merger->opened < merger->count &&
            sample == merger->members[merger->opened].range.first) {
            arena_release(merger->arena);
            if (!open_reader(merger->arena, merger->members[merger->opened++].path, reader,
                             error)) {
                return false;
            }
        }
        code_sample(&reader->codec, study, block, i);
        if (sample + 1 == reader->shard.range.end) {
            block->fresh_solves += code_number(&reader->codec, 0, 0, LONG_MAX / MOST_SHARDS);
            code_checksum(&reader->codec);
        }
        if (reader->codec.failed) {
            return refuse_damage(reader, error);
        }
    }
    return true;
}

bool shards_open(struct arena *arena, const struct text_list *paths, const struct team *team,
                 struct study *study, struct evaluator *evaluator, struct error *error) {
    struct merger *merger = NEW(arena, struct merger, 1);
    struct reader first;
    if (!merger || !open_reader(arena, paths->items[0], &first, error)) {
        return !merger && FAIL_MEMORY(error);
    }
    *study = first.study;
    *merger = (struct merger){study, team, NEW(arena, struct member, first.shard.count),
                              first.shard.count, .arena = arena_nest(arena)};
    *evaluator = (struct evaluator){read_block, merger, 1, 1, true};
    bool ok = !arena->failed || FAIL_MEMORY(error);
    for (int i = 0; ok && i < paths->count; i++) {
        ok = enrol(merger, first.path, paths->items[i], error);
    }
    return ok && require_all(arena, merger, error) &&
           draws_prepare(arena, &study->variation, &study->draws, error);
}
