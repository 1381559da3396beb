#include "montecarlo/tolerance.h"

#include <string.h>
#include <strings.h>

#include "base/number.h"

static bool is_suffix(const char *text, size_t length, const char *name) {
    return length == strlen(name) && strncasecmp(text, name, length) == 0;
}

static bool parse_suffixes(const char *rest, struct tolerance *rule, struct error *error) {
    while (*rest == ':') {
        const size_t length = strcspn(++rest, ":");
        if (is_suffix(rest, length, "uniform")) {
            rule->distribution = UNIFORM;
        } else if (is_suffix(rest, length, "gauss")) {
            rule->distribution = GAUSSIAN;
        } else if (is_suffix(rest, length, "lot")) {
            rule->is_lot = true;
        } else if (is_suffix(rest, length, "abs")) {
            rule->is_absolute = true;
        } else if (strncasecmp(rest, "corr=", strlen("corr=")) == 0) {
            if (number_scan(rest + strlen("corr="), &rule->correlation) != rest + length ||
                rule->correlation < 0 || rule->correlation > 1) {
                return FAIL(error, ERROR_USAGE, "%s: a correlation lies between 0 and 1",
                            rule->text);
            }
        } else {
            return FAIL(error, ERROR_USAGE,
                        "%s: ':%.*s' should be :uniform, :gauss, :lot, :abs or :corr=0.9",
                        rule->text, (int)length, rest);
        }
        rest += length;
    }
    return *rest == '\0' || FAIL(error, ERROR_USAGE, "%s: cannot read '%s'", rule->text, rest);
}

bool tolerance_parse(struct arena *arena, const char *text, struct tolerance *rule,
                     struct error *error) {
    const char *equals = strchr(text, '=');
    *rule = (struct tolerance){.text = arena_format(arena, "%s", text)};
    const char *rest = equals && equals != text ? number_scan(equals + 1, &rule->amount) : NULL;
    if (!rest || rule->amount < 0) {
        return FAIL(error, ERROR_USAGE, "'%s' is not a tolerance such as r*=1%% or c1=5%%:uniform",
                    text);
    }
    rule->pattern = arena_format(arena, "%.*s", (int)(equals - text), text);
    const bool is_percent = *rest == '%';
    if (!parse_suffixes(rest + is_percent, rule, error)) {
        return false;
    }
    if (is_percent == rule->is_absolute) {
        return FAIL(error, ERROR_USAGE,
                    "%s: write a tolerance either with %% or, in the part's own unit, with :abs",
                    text);
    }
    if (rule->is_lot && rule->correlation > 0) {
        return FAIL(error, ERROR_USAGE, "%s: a lot has one draw, so :corr does not apply", text);
    }
    rule->amount /= is_percent ? 100 : 1;
    return !arena->failed || FAIL_MEMORY(error);
}
