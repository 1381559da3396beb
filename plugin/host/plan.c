/* Reads which analyses a deck asks for. */
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "host/simulator.h"

enum { MOST_WORDS = 8 };

static void note_transient(struct plan *plan, double step, double stop,
                           bool uses_initial_conditions) {
    plan->has_uic_transient |= uses_initial_conditions;
    plan->has_plain_transient |= !uses_initial_conditions;
    if (step > 0 && (plan->time_step == 0 || step < plan->time_step)) {
        plan->time_step = step;
    }
    plan->stop_time = fmax(plan->stop_time, stop);
}

static void read_jobs(const struct ng_task *task, struct plan *plan) {
    for (const struct ng_job *job = task->jobs; job; job = job->next) {
        if (job->type == NG_JOB_TRANSIENT) {
            note_transient(plan, job->time_step_or_stop_hertz, job->stop_time_or_start_hertz,
                           job->mode & NG_MODE_UIC);
        } else if (job->type == NG_JOB_AC) {
            plan->highest_hertz = fmax(plan->highest_hertz, job->time_step_or_stop_hertz);
        }
        plan->needs_operating_point |= job->type != NG_JOB_TRANSIENT && job->type > 0;
    }
}

/* 0 for a variable or a missing word. */
static double number_in(const char *word) {
    double value = 0;
    return word && number_scan(word, &value) ? value : 0;
}

static void read_command(struct arena *scratch, const char *line, struct plan *plan) {
    static const char *const from_operating_point[] = {"op", "dc", "ac",   "noise", "pz",
                                                       "tf", "sp", "sens", "disto"};
    const char *words[MOST_WORDS] = {0};
    char *rest = NULL;
    bool has_uic = false;
    char *copy = (char *)arena_format(scratch, "%s", line);
    for (int i = 0; i < MOST_WORDS && (words[i] = strtok_r(i ? NULL : copy, " \t", &rest)); i++) {
        has_uic |= strcasecmp(words[i], "uic") == 0;
    }
    for (int i = 0; words[0] && i < COUNT_OF(from_operating_point); i++) {
        plan->needs_operating_point |= strcasecmp(words[0], from_operating_point[i]) == 0;
    }
    if (words[0] && strcasecmp(words[0], "tran") == 0) {
        note_transient(plan, number_in(words[1]), number_in(words[2]), has_uic);
    } else if (words[0] && strcasecmp(words[0], "ac") == 0) {
        plan->highest_hertz = fmax(plan->highest_hertz, number_in(words[4]));
    }
}

bool live_commands(struct live *live, struct text_list *commands, struct error *error) {
    const struct ng_loaded *loaded = loaded_of(live, error);
    bool in_control = false;
    *commands = (struct text_list){0};
    for (const struct ng_card *card = loaded ? loaded->written_deck : NULL; card;
         card = text_of(card)->next) {
        const char *line = text_of(card)->line;
        if (line[0] == '.') {
            in_control = strncasecmp(line, ".control", strlen(".control")) == 0;
        } else if (line[0] == '*' && strncmp(line, SKIPPED_COMMAND, strlen(SKIPPED_COMMAND)) == 0) {
            APPEND(live->arena, *commands, line + strlen(SKIPPED_COMMAND));
        } else if (in_control) {
            APPEND(live->arena, *commands, line);
        }
    }
    return loaded && (!live->arena->failed || FAIL_MEMORY(error));
}

bool live_plan(struct live *live, struct plan *plan, struct error *error) {
    struct text_list commands;
    *plan =
        (struct plan){.has_initial_condition = NEW(live->arena, bool, live->circuit.unknown_count)};
    if (!plan->has_initial_condition) {
        return FAIL_MEMORY(error);
    }
    if (!live_commands(live, &commands, error)) {
        return false;
    }
    for (const struct ng_node *node = NG(live->ng, nodes); node; node = node->next) {
        if (node->has_initial_condition && node->number < live->circuit.unknown_count) {
            plan->has_initial_condition[node->number] = true;
        }
    }
    plan->has_shunts = NG(live->ng, extras)->has_shunts;
    read_jobs(live->deck_task, plan);
    for (int i = 0; i < commands.count; i++) {
        read_command(live->arena, commands.items[i], plan);
    }
    return true;
}
