#include "commands/mc_arguments.h"

#include <string.h>

#include "commands/words.h"

static const long default_runs = 1000;
static const long largest_seed = 1000000000000000;

/* Before the options, as a resistor may well be called "runs". */
static void take_rules(struct command *command, struct tolerances *rules) {
    int kept = 0;
    for (int i = 0; i < command->word_count; i++) {
        struct tolerance rule;
        struct error ignored;
        if (tolerance_parse(command->arena, command->words[i], &rule, &ignored)) {
            APPEND(command->arena, *rules, rule);
        } else {
            command->words[kept++] = command->words[i];
        }
    }
    command->word_count = kept;
}

static bool take_choices(struct command *command, struct mc_arguments *arguments) {
    static const char *const biases[] = {"auto", "fixed"};
    static const char *const answers[] = {"no", "yes"};
    int method = METHOD_AUTO;
    int form = FORM_AUTO;
    int sampling = RANDOM;
    int bias = 0;
    int redraw = 1;
    const char *simd = take_option(command, "simd");
    const bool ok = take_choice(command, "method", method_names, METHODS, &method) &&
                    take_choice(command, "form", form_names, COUNT_OF(form_names), &form) &&
                    take_choice(command, "sampling", sampling_names, SAMPLINGS, &sampling) &&
                    take_choice(command, "bias", biases, COUNT_OF(biases), &bias) &&
                    take_choice(command, "redraw", answers, COUNT_OF(answers), &redraw);
    arguments->method = (enum method)method;
    arguments->form = (enum form_kind)form;
    arguments->sampling = (enum sampling)sampling;
    arguments->has_fixed_bias = bias;
    arguments->may_redraw = redraw;
    arguments->kernels = kernels_choose(simd ? simd : "auto");
    return ok &&
           (arguments->kernels ||
            FAIL(command->error, ERROR_USAGE,
                 "simd=%s: use auto, portable, or avx2 or avx512 if this processor has it", simd));
}

static bool take_outputs(struct command *command, struct mc_arguments *arguments) {
    if (!analysis_parse(command->words, command->word_count, &arguments->analysis,
                        command->error)) {
        return false;
    }
    for (int i = arguments->analysis.word_count; i < command->word_count; i++) {
        const char *word = command->words[i];
        struct tolerance rule;
        if (!strchr(word, '=')) {
            APPEND(command->arena, arguments->outputs, word);
        } else if (strpbrk(word, "%:*")) {
            return tolerance_parse(command->arena, word, &rule, command->error);
        } else {
            return FAIL(command->error, ERROR_USAGE,
                        "'%s' is neither a tolerance, which needs %% as in r1=1%%, nor one of the "
                        "options that 'topo help %s' lists",
                        word, command->verb->name);
        }
    }
    return !command->arena->failed || FAIL_MEMORY(command->error);
}

bool take_mc_arguments(struct command *command, struct mc_arguments *arguments) {
    *arguments = (struct mc_arguments){.runs = default_runs,
                                       .seed = 1,
                                       .jobs = available_cores(),
                                       .verify = -1,
                                       .at = (double)NAN};
    take_rules(command, &arguments->rules);
    return take_count(command, "runs", 1, MAX_RUNS, &arguments->runs) &&
           take_count(command, "seed", 0, largest_seed, &arguments->seed) &&
           take_count(command, "verify", 0, MAX_RUNS, &arguments->verify) &&
           take_count(command, "jobs", 1, MAX_JOBS, &arguments->jobs) &&
           take_number(command, "at", &arguments->at) &&
           take_number(command, "timeout", &arguments->timeout) &&
           take_choices(command, arguments) && take_outputs(command, arguments) &&
           (arguments->timeout >= 0 ||
            FAIL(command->error, ERROR_USAGE, "timeout= cannot be negative")) &&
           (arguments->analysis.kind != OP || isnan(arguments->at) ||
            FAIL(command->error, ERROR_USAGE, "at= names a point of a sweep, and op has none"));
}
