#include "commands/examine.h"

#include <strings.h>

bool take_examination_option(const char *word, struct examination_options *options) {
    bool *flag = strcasecmp(word, "strict") == 0 ? &options->is_strict
                 : strcasecmp(word, "uic") == 0  ? &options->assumes_uic
                 : strcasecmp(word, "all") == 0  ? &options->shows_all
                                                 : NULL;
    if (flag) {
        *flag = true;
    }
    return flag;
}

bool examine_live(const struct command *command, struct live *live,
                  struct examination_options options, const struct plan *intent,
                  struct examined *examined) {
    struct plan *plan = &examined->plan;
    if (!live_network(live, &examined->network, command->error) ||
        !live_plan(live, plan, command->error)) {
        return false;
    }
    if (intent) {
        bool *has_initial_condition = plan->has_initial_condition;
        *plan = *intent;
        plan->has_initial_condition = has_initial_condition;
    }
    plan->has_uic_transient |= options.assumes_uic;
    struct progress progress;
    const struct team team = progress_team(&progress, command, 1);
    progress_stage(&progress, "checking", 0);
    return diagnose(command->arena, &examined->network, plan, options.is_strict, &team,
                    &examined->diagnosis, command->error);
}

void set_diagnosis_variables(const struct command *command, const struct diagnosis *diagnosis) {
    static const char *const names[] = {"topo_index", "topo_complexity", "topo_errors",
                                        "topo_warnings"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        host_set_variable(command->host, names[i], NULL);
    }
    if (diagnosis) {
        const int values[] = {diagnosis->index, diagnosis->complexity,
                              diagnosis->counts[SEVERITY_ERROR],
                              diagnosis->counts[SEVERITY_WARNING]};
        for (int i = 0; i < COUNT_OF(names); i++) {
            set_number(command, names[i], values[i]);
        }
    }
}
