#include "commands/mc_arguments.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "commands/words.h"

static const long default_runs = 1000;
static const long most_runs = 1000000000;
static const long largest_seed = 1000000000000000;

static bool parse_method(const char *name, enum method *method, struct error *error) {
    for (*method = METHOD_UPDATE; *method <= METHOD_AUTO; ++*method) {
        if (strcasecmp(name, method_name(*method)) == 0) {
            return true;
        }
    }
    return FAIL(error, ERROR_USAGE, "method=%s is not available: use auto, update or refactor",
                name);
}

static bool parse_option(const char *word, struct mc_arguments *arguments, struct error *error) {
    const struct {
        const char *key;
        long least, most, *value;
    } counts[] = {
        {"runs", 1, most_runs, &arguments->runs},
        {"seed", 0, largest_seed, &arguments->seed},
        {"verify", 0, most_runs, &arguments->verify},
        {"jobs", 1, MAX_JOBS, &arguments->jobs},
    };
    const char *value = strchr(word, '=') + 1;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        if (option_value(word, counts[i].key)) {
            return number_parse_count(value, counts[i].least, counts[i].most, counts[i].value) ||
                   FAIL(error, ERROR_USAGE, "%s: give a whole number from %ld to %ld", word,
                        counts[i].least, counts[i].most);
        }
    }
    if (option_value(word, "method")) {
        return parse_method(value, &arguments->method, error);
    }
    if (option_value(word, "simd")) {
        arguments->kernels = kernels_choose(value);
        return arguments->kernels ||
               FAIL(error, ERROR_USAGE,
                    "%s: use auto, portable, or avx2 or avx512 if this processor has it", word);
    }
    if (option_value(word, "at")) {
        arguments->has_at = true;
        if (!arguments->analysis.is_ac) {
            return FAIL(error, ERROR_USAGE, "%s: at= names a frequency of an ac sweep", word);
        }
        return number_parse(value, "hz", &arguments->at) ||
               FAIL(error, ERROR_USAGE, "%s: '%s' is not a number such as 4.7k", word, value);
    }
    if (strpbrk(word, "%:*")) {
        return false; /* a tolerance, whose error stands */
    }
    return FAIL(error, ERROR_USAGE,
                "'%s' is neither a tolerance, which needs %% as in r1=1%%, nor one of the options "
                "runs, seed, method, verify, jobs, at, csv, xml and simd",
                word);
}

bool mc_arguments_parse(struct arena *arena, const char *const *words, int count,
                        struct mc_arguments *arguments, struct error *error) {
    *arguments = (struct mc_arguments){
        .outputs = NEW(arena, const char *, count),
        .rules = NEW(arena, struct tolerance, count),
        .runs = default_runs,
        .seed = 1,
        .jobs = available_cores(),
        .method = METHOD_AUTO,
        .kernels = kernels_choose("auto"),
    };
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    if (!analysis_parse(words, count, &arguments->analysis, error)) {
        return false;
    }
    for (int i = arguments->analysis.word_count; i < count; i++) {
        if (!strchr(words[i], '=')) {
            arguments->outputs[arguments->output_count++] = words[i];
        } else if (tolerance_parse(arena, words[i], &arguments->rules[arguments->rule_count],
                                   error)) {
            /* Tried first, as a resistor may well be called "runs". */
            arguments->rule_count++;
        } else if (!parse_option(words[i], arguments, error)) {
            return false;
        }
    }
    return arguments->output_count > 0 ||
           FAIL(error, ERROR_USAGE, "name an output after the analysis, such as v(out)");
}
