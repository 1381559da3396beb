/* topo tol */
#include <strings.h>

#include "commands/command.h"
#include "host/live.h"
#include "report/parts.h"

enum { PARTS_SHOWN = 60 };

static bool report(const struct command *command, const struct circuit *circuit,
                   const struct tolerance *rules, int count, const struct variation *variation) {
    if (count == 0) {
        say(&command->printer, "topo tol: no tolerances are set");
    } else {
        say(&command->printer, "topo tol: %d part%s, by %s", variation->count,
            plural(variation->count), describe_rules(command->arena, rules, count, variation));
        print_parts(&command->printer, variation, PARTS_SHOWN);
    }
    if (!command->xml_file) {
        return true;
    }
    struct xml *xml = begin_report(command, 0);
    if (xml) {
        xml_open(xml, "tol");
        xml_text(xml, "circuit", circuit->title);
        write_parts_xml(xml, variation);
    }
    return xml && xml_finish(xml, command->error);
}

static bool run(struct command *command) {
    const struct session *earlier = command->session;
    struct tolerance *given = NEW(command->arena, struct tolerance, command->word_count);
    if (!given) {
        return FAIL_MEMORY(command->error);
    }
    const struct session empty = {0};
    int given_count = 0;
    for (int i = 0; i < command->word_count; i++) {
        if (strcasecmp(command->words[i], "clear") == 0) {
            earlier = &empty;
        } else if (!tolerance_parse(command->arena, command->words[i], &given[given_count++],
                                    command->error)) {
            return false;
        }
    }
    int count = 0;
    const struct tolerance *rules =
        session_rules_with(command->arena, earlier, given, given_count, &count);
    if (!rules) {
        return FAIL_MEMORY(command->error);
    }
    const struct live *live = live_open(command->arena, command->host, command->error);
    struct variation variation;
    return live &&
           variation_build(command->arena, live_circuit(live), false, rules, count, &variation,
                           command->error) &&
           report(command, live_circuit(live), rules, count, &variation) &&
           session_remember(command->session, rules, count, command->error);
}

const struct verb tol_verb = {
    "tol",
    run,
    "remembers tolerances, and lists what varies",
    "topo tol [clear] [PATTERN=TOLERANCE...]\n"
    "  Remembers tolerances for topo mc, and lists the parts that vary. They last until\n"
    "  'topo tol clear', or until a deck that includes ngtopo.inc is read.\n"
    "  PATTERN        element names with * ? [...], in any case; r1 inside x1 is r.x1.r1\n"
    "  r*=1%          Gaussian, with 1% at three sigma\n"
    "  c*=5%:uniform  anywhere within 5%\n"
    "  r*=2%:lot      one draw shared by all matches, added to each part's own\n"
    "  vos=2m:abs     in the part's own unit, for values about zero\n"
    "  R, L, C, K, E, F, G, H, V and I take tolerances. A source varies its DC value in op\n"
    "  and its AC magnitude in ac. The last rule that matches a part wins.",
};
