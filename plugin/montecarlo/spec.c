#include "montecarlo/spec.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/names.h"
#include "base/number.h"

enum { LONGEST_NAME = 60 };

static const char *const spellings[] = {
    [VALUE_AT] = "value at",           [LOWEST] = "min minimum",
    [HIGHEST] = "max maximum",         [PEAK_TO_PEAK] = "pp",
    [PEAK_PLACE] = "peak peakfreq",    [BANDWIDTH] = "bandwidth bw",
    [PHASE_MARGIN] = "phasemargin pm", [RISE_TIME] = "risetime rise",
    [BY_MEAS] = "meas measure .meas",  [BY_EXPRESSION] = "expr"};

static bool is_identifier(const char *name) {
    bool ok = isalpha((unsigned char)*name) && strlen(name) <= LONGEST_NAME;
    for (; *name; name++) {
        ok &= isalnum((unsigned char)*name) || *name == '_';
    }
    return ok;
}

/* Such as v(out) and vdb(a,b), and nothing around them. */
static bool is_output(const char *word) {
    const size_t letters = strcspn(word, "(");
    return strchr("vi", word[0]) && letters >= 1 && letters <= 3 && word[letters] == '(' &&
           strcspn(word + letters + 1, "()") + letters + 2 == strlen(word);
}

/* Takes KEY=NUMBER out of the spec's words. */
static bool take_number(struct spec *spec, const char *key, double *value, struct error *error) {
    const size_t length = strlen(key);
    int kept = 0;
    for (int i = 0; i < spec->words.count; i++) {
        const char *word = spec->words.items[i];
        if (strncmp(word, key, length) != 0 || word[length] != '=') {
            spec->words.items[kept++] = word;
        } else if (!number_parse_any(word + length + 1, value)) {
            return FAIL(error, ERROR_USAGE, "%s: give a number such as 4.7k", word);
        }
    }
    spec->words.count = kept;
    return true;
}

static void drop_first(struct text_list *words) {
    *words = (struct text_list){words->items + 1, words->count - 1, 0};
}

/* `max v(out)` may also be written max(v(out)). What is neither is an expression. */
static void find_measure(struct arena *arena, struct spec *spec) {
    const char *first = spec->words.items[0];
    const int length = (int)strcspn(first, "(");
    const char *name = arena_format(arena, "%.*s", length, first);
    const char *inside =
        first[length]
            ? arena_format(arena, "%.*s", (int)strlen(first + length) - 2, first + length + 1)
            : "";
    const bool stands_alone = spec->words.count == 1 || strchr(spec->words.items[1], '=');
    spec->measure = is_output(first) && stands_alone ? VALUE_AT : BY_EXPRESSION;
    for (int m = 0; m < COUNT_OF(spellings); m++) {
        if (name_matches_any(spellings[m], name) && !first[length]) {
            spec->measure = (enum measure)m;
            drop_first(&spec->words);
        } else if (name_matches_any(spellings[m], name) && is_output(inside) && stands_alone) {
            spec->measure = (enum measure)m;
            spec->words.items[0] = inside;
        }
    }
}

/* The analysis and a name may be written as in ngspice, but are not needed. */
static void trim_meas(struct text_list *words) {
    static const char keywords[] =
        "trig find when avg min max min_at max_at pp rms integ integral deriv derivative";
    if (words->count > 0 && name_matches_any("ac dc tran", words->items[0])) {
        drop_first(words);
    }
    if (words->count > 1 && name_matches_any(keywords, words->items[1]) &&
        !name_matches_any(keywords, words->items[0])) {
        drop_first(words);
    }
}

static bool read_measure(struct arena *arena, struct spec *spec, struct error *error) {
    spec->text = join_texts(arena, spec->words.items, spec->words.count, " ");
    if (spec->words.count > 0) {
        find_measure(arena, spec);
    }
    if (spec->measure == BY_MEAS) {
        trim_meas(&spec->words);
    }
    if (spec->measure < BY_MEAS && (!take_number(spec, "at", &spec->at, error) ||
                                    !take_number(spec, "from", &spec->from, error) ||
                                    !take_number(spec, "to", &spec->to, error))) {
        return false;
    }
    if (spec->words.count == 0 ||
        (spec->measure < BY_MEAS && (spec->words.count > 1 || !is_output(spec->words.items[0])))) {
        return FAIL(error, ERROR_USAGE,
                    "%s: '%s' is not a measure such as 'bandwidth v(out)'; see 'topo help spec'",
                    spec->name, spec->text);
    }
    if (spec->measure == VALUE_AT ? !isnan(spec->from) || !isnan(spec->to) : !isnan(spec->at)) {
        return FAIL(error, ERROR_USAGE,
                    "%s: a value takes at=, and other measures from= and to=", spec->name);
    }
    return true;
}

bool spec_parse(struct arena *arena, const char *const *words, int count, struct spec *spec,
                struct error *error) {
    *spec = (struct spec){.least = -HUGE_VAL,
                          .most = HUGE_VAL,
                          .at = (double)NAN,
                          .from = (double)NAN,
                          .to = (double)NAN};
    for (int i = 0; i < count; i++) {
        char *word = lower_case(arena, words[i]);
        /* A quoted measure is several words. */
        for (char *rest = NULL, *piece = word; (piece = strtok_r(piece, " ", &rest));
             piece = NULL) {
            APPEND(arena, spec->words, piece);
        }
    }
    if (arena->failed) {
        return FAIL_MEMORY(error);
    }
    if (spec->words.count == 0 || !is_identifier(spec->words.items[0])) {
        return FAIL(error, ERROR_USAGE,
                    "begin with a name of letters, digits and _, as in 'topo spec "
                    "gain vdb(out) at=1k min=20'");
    }
    spec->name = spec->words.items[0];
    drop_first(&spec->words);
    return take_number(spec, "min", &spec->least, error) &&
           take_number(spec, "max", &spec->most, error) &&
           (spec->least <= spec->most ||
            FAIL(error, ERROR_USAGE, "%s: min= is above max=", spec->name)) &&
           read_measure(arena, spec, error) && (!arena->failed || FAIL_MEMORY(error));
}
