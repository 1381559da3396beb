/* topo merge */
#include <glob.h>
#include <string.h>

#include "commands/outcome.h"
#include "commands/progress.h"

static void add_paths(struct arena *arena, const char *word, struct text_list *paths) {
    glob_t found;
    if (strpbrk(word, "*?") && glob(word, 0, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            APPEND(arena, *paths, arena_format(arena, "%s", found.gl_pathv[i]));
        }
        globfree(&found);
    } else {
        APPEND(arena, *paths, path_in_any_case(arena, word));
    }
}

static bool run(struct command *command) {
    struct study study;
    struct outcome outcome;
    struct evaluator evaluator;
    struct progress progress;
    struct text_list paths = {0};
    const struct team team = progress_team(&progress, command, 1);
    if (!outcome_begin(&outcome, command, &study)) {
        return false;
    }
    for (int i = 0; i < command->word_count; i++) {
        add_paths(command->arena, command->words[i], &paths);
    }
    if (paths.count == 0) {
        return FAIL(command->error, ERROR_USAGE,
                    "name the files that 'topo mc ... shard=I/N' wrote");
    }
    progress_stage(&progress, "merging", 0);
    if (!shards_open(command->arena, &paths, &team, &study, &evaluator, command->error) ||
        !outcome_collect(
            &outcome, (struct run_request){&study, &evaluator, .range = {0, study.draws.runs}})) {
        return false;
    }
    say(&command->printer, "topo merge: %ld run%s of %s, seed %llu, from %d shard%s",
        study.draws.runs, plural(study.draws.runs), study.analysis,
        (unsigned long long)study.draws.seed, paths.count, plural(paths.count));
    mc_print_method(&command->printer, &study, NULL);
    return outcome_publish(&outcome, &(struct error){0});
}

const struct verb merge_verb = {
    "merge",
    run,
    "joins the shards of a Monte Carlo run",
    "topo merge FILE... [csv=FILE] [svg=FILE]\n"
    "  Joins the files of 'topo mc ... shard=I/N' into the very result of a single run: its\n"
    "  table, plot, files and variables. A FILE may have * and ?. It needs no circuit.",
};
