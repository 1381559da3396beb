/* Finds the parameters that a tolerance names: @q*[bf], @qmodel[bf] and param:gain. */
#include <string.h>

#include "host/reread.h"
#include "host/settings.h"
#include "host/trials.h"

struct search {
    struct live *live;
    const char *owners, *keyword;
    struct parts *found;
    const char *without; /* an owner that matches, and has no such parameter */
};

static void add_parameter(struct search *search, enum part_kind kind, const char *owner,
                          const struct element *element, struct setting setting) {
    struct live *live = search->live;
    const struct ng_device *device = live->host->tables.simulator->devices[setting.model->type];
    const struct ng_parameter *parameter =
        real_parameter(device, !setting.instance, search->keyword);
    setting.id = parameter ? parameter->id : -1;
    const double nominal = parameter ? setting_read(live, &setting, search->keyword) : (double)NAN;
    if (isnan(nominal)) {
        search->without = owner;
        return;
    }
    APPEND(live->arena, *search->found,
           (struct part){arena_format(live->arena, "%s[%s]", owner, search->keyword), kind, element,
                         owner, search->keyword, .nominal = nominal, .model = setting.model->name});
}

/* @r1[resistance] and @r1[r] are r1 itself. */
static bool add_value(const struct search *search, const struct element *element,
                      const struct ng_device *device) {
    for (int is_ac = 0; element->kind != OTHER_DEVICE && is_ac < 2; is_ac++) {
        const char *keyword = value_keyword(element->kind, is_ac);
        if (parameter_id(device, keyword) == parameter_id(device, search->keyword)) {
            const char *name =
                element_is_source(element)
                    ? arena_format(search->live->arena, "%s[%s]", element->name, keyword)
                    : element->name;
            APPEND(search->live->arena, *search->found,
                   (struct part){name, ELEMENT_VALUE, element, element->name, keyword,
                                 .nominal = element_value(element, is_ac)});
            return true;
        }
    }
    return false;
}

static void search_instances(struct search *search) {
    const struct live *live = search->live;
    for (int i = 0; i < live->circuit.element_count; i++) {
        const struct element *element = &live->circuit.elements[i];
        struct ng_instance *instance = live->instances[i];
        const struct ng_device *device = device_of(live, instance);
        if (element->origin == ADDED || !name_matches(search->owners, element->name) ||
            add_value(search, element, device)) {
            continue;
        }
        const bool is_own = device->code_model || real_parameter(device, false, search->keyword);
        if (device->code_model) {
            search->without = element->name;
        } else {
            add_parameter(
                search, is_own ? INSTANCE_PARAMETER : OWN_MODEL_PARAMETER, element->name, element,
                (struct setting){.instance = is_own ? instance : NULL, .model = instance->model});
        }
    }
}

static void search_models(struct search *search) {
    const struct live *live = search->live;
    for (int type = 0; type < live->host->tables.simulator->device_count; type++) {
        for (struct ng_model *model = NG(live->ng, models)[type]; model; model = model->next) {
            if (model->instances && name_matches(search->owners, model->name)) {
                add_parameter(search, MODEL_PARAMETER, model->name, NULL,
                              (struct setting){.model = model});
            }
        }
    }
}

bool live_find_parameters(void *context, const char *pattern, struct parts *found,
                          struct error *error) {
    static const char prefix[] = "param:";
    struct live *live = context;
    char *owners = lower_case(live->arena, pattern + (pattern[0] == '@'));
    char *bracket = strrchr(owners, '[');
    const bool is_marked = strncmp(owners, prefix, strlen(prefix)) == 0;
    if (is_marked || !bracket || owners[strlen(owners) - 1] != ']') {
        /* A glob for elements that finds none must not quietly land on .param lines. */
        return (!is_marked && strpbrk(owners, "*?")) ||
               find_deck_parameters(live, owners + (is_marked ? strlen(prefix) : 0), found, error);
    }
    owners[strlen(owners) - 1] = '\0';
    *bracket = '\0';
    struct search search = {live, owners, bracket + 1, found, NULL};
    const int before = found->count;
    search_instances(&search);
    if (found->count == before) {
        search_models(&search);
    }
    return found->count > before || !search.without ||
           FAIL(
               error, ERROR_USAGE,
               "%s: %s has no parameter '%s' that is a number and can be both set and read; 'show' "
               "and 'showmod' list them. Name a code model's by its model",
               pattern, search.without, search.keyword);
}
