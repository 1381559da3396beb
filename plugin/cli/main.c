/* ngtopo VERB DECK ARGUMENTS...: hosts libngspice, loads the plugin and runs one topo command. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdbool.h> /* before sharedspice.h, which needs it */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ngspice/sharedspice.h>

#include "base/list.h"
#include "cli/deck.h"
#include "cli/decks.h"
#include "host/shell.h"

static const char usage[] =
    "usage: ngtopo VERB DECK [ARGUMENT...]    run 'topo VERB ARGUMENT...' on a deck\n"
    "       ngtopo check DECK... [OPTION...]  check several decks; the worst status counts\n"
    "       ngtopo merge SHARD... [OPTION...] join the parts of a Monte Carlo run\n"
    "       ngtopo help [VERB]                list the verbs, or explain one\n"
    "       ngtopo --version\n"
    "example: ngtopo mc filter.cir ac dec 50 100 1meg 'v(out)' 'r*=1%' runs=10000 csv=runs.csv\n"
    "The deck needs no .include, and no .control block is run.\n"
    "Exit status: 0 fine, 1 the circuit has errors or misses its yield, 2 bad usage or input,\n"
    "130 interrupted.\n";

enum phase { STARTING, READING, RUNNING, ASKING };

struct console {
    enum phase phase;
    int status; /* the answer while ASKING */
    FILE *report;
    struct arena deck_arena;
};

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The steps towards an operating point have no newline, and so stick to the next message. */
static const char *after_stepping(const char *line) {
    static const char *const steps[] = {"Trying gmin =", "Supplies reduced to"};
    for (int i = 0; i < COUNT_OF(steps); i++) {
        if (starts_with(line, steps[i])) {
            line += strlen(steps[i]);
            line += strspn(line, " ");
            line += strcspn(line, " ");
            line += strspn(line, " ");
            i = -1;
        }
    }
    return line;
}

/* libngspice marks each line with "stdout " or "stderr ". Its chatter is left out. */
static int relay(char *marked, int id, void *context) {
    (void)id;
    struct console *console = context;
    const char *line = marked + strnlen(marked, strlen("stdout "));
    if (starts_with(marked, "stderr")) {
        line = after_stepping(line);
        if (console->phase != STARTING && *line) {
            (void)fprintf(stderr, "%s\n", line);
        }
    } else if (console->phase == ASKING) {
        console->status = (int)strtol(line, NULL, 10);
    } else if (console->phase == RUNNING && starts_with(line, INDENT_MARK)) {
        (void)fprintf(console->report, "%s\n", line + 1);
    } else if (console->phase != STARTING && strcasestr(line, "error") &&
               !starts_with(line, "Circuit:")) {
        (void)fprintf(stderr, "%s\n", line);
    }
    return 0;
}

static int give_up(int status, bool at_once, bool by_quit, int id, void *context) {
    (void)status, (void)at_once, (void)by_quit, (void)id;
    arena_release(&((struct console *)context)->deck_arena);
    (void)fputs("ngtopo: ngspice gave up on the deck\n", stderr);
    exit(error_status(ERROR_USAGE));
}

/* The plugin is found from the program's own place, in the build tree as after installation. */
static const char *plugin_path(struct arena *arena) {
    char *program = realpath("/proc/self/exe", NULL);
    return program && arena_defer(arena, free, program)
               ? arena_format(arena, "%s/../lib/ngtopo/ngtopo.cm", dirname(program))
               : "ngtopo.cm";
}

static bool load_plugin(struct arena *arena, struct host *host, struct error *error) {
    if (!image_find((const void *)ngSpice_Init, &host->image)) {
        return FAIL(error, ERROR_HOST, "cannot find libngspice in memory");
    }
    if (!tables_find(&host->image, NULL, &host->tables, error)) {
        return false;
    }
    const char *path = plugin_path(arena);
    /* Some builds of libngspice export an altered KLU, which the plugin must not get. */
    if (dlsym(RTLD_DEFAULT, "klu_analyze")) {
        (void)dlopen(path, RTLD_NOW | RTLD_DEEPBIND);
    }
    shell_call(host, "codemodel", &path, 1);
    return command_named(*host->tables.commands, "topo") ||
           FAIL(error, ERROR_HOST, "cannot load %s", path);
}

static bool has_start_up_file(struct arena *arena, const char *folder) {
    return folder && access(arena_format(arena, "%s/.spiceinit", folder), F_OK) == 0;
}

/* The library reads the .spiceinit of the working folder, so it starts in the folder in which the
 * ngspice program would find one. That file can change how a deck is read. Newer ngspice programs
 * first look beside the deck, but a stranger's file there could hold any command. */
static bool start_ngspice(struct arena *arena, struct console *console, const char *deck,
                          struct error *error) {
    const char *folder = deck ? dirname((char *)arena_format(arena, "%s", deck)) : NULL;
    const char *const folders[] = {getenv("SPICE_USERINIT_DIR"), ".", getenv("HOME")};
    const char *chosen = ".";
    for (int i = 2; i >= 0; i--) {
        chosen = has_start_up_file(arena, folders[i]) ? folders[i] : chosen;
    }
    struct stat used;
    struct stat beside;
    if (has_start_up_file(arena, folder) && stat(chosen, &used) == 0 &&
        stat(folder, &beside) == 0 &&
        (used.st_ino != beside.st_ino || used.st_dev != beside.st_dev)) {
        (void)fprintf(stderr,
                      "ngtopo: note: %s/.spiceinit is not run; start in that folder to use it\n",
                      folder);
    }
    const int here = open(".", O_PATH | O_CLOEXEC);
    const bool entered = here >= 0 && chdir(chosen) == 0;
    if (entered) {
        ngSpice_Init(relay, NULL, give_up, NULL, NULL, NULL, console);
    }
    return (entered && fchdir(here) == 0 && close(here) == 0) ||
           FAIL(error, ERROR_FILE, "cannot start in the folder %s: %s", chosen, strerror(errno));
}

/* The folders of ngspice's variable, from the line that `set` prints for it. */
static struct text_list source_path(struct arena *arena, struct host *host) {
    static const char name[] = "sourcepath\t";
    struct text_list folders = {0};
    capture_begin(host);
    shell_call(host, "set", NULL, 0);
    const char *line = strstr(capture_end(host, arena), name);
    char *words = (char *)arena_format(arena, "%s", line ? line + strlen(name) : "");
    words[strcspn(words, "\n")] = '\0';
    for (char *rest = NULL; (words = strtok_r(words, "() \t", &rest)); words = NULL) {
        APPEND(arena, folders, words);
    }
    return folders;
}

static bool start(struct arena *arena, struct console *console, const char *path, struct host *host,
                  struct error *error) {
    struct deck deck = {0};
    if (!start_ngspice(arena, console, path, error)) {
        return false;
    }
    console->phase = READING;
    if (!load_plugin(arena, host, error) ||
        (path && !deck_read(&console->deck_arena, path, source_path(arena, host), &deck, error))) {
        return false;
    }
    if (path && deck.had_control) {
        (void)fprintf(stderr, "ngtopo: note: the .control block in %s is not run\n", path);
    }
    return !path || ngSpice_Circ(deck.lines) == 0 ||
           FAIL(error, ERROR_USAGE, "ngspice cannot read %s", path);
}

/* The words go straight to the command, so ngspice's shell cannot expand or redirect them. */
static int run_topo(struct arena *arena, struct console *console, struct host *host,
                    const char *const *words, int count) {
    console->phase = RUNNING;
    command_named(*host->tables.commands, "topo")->run(shell_words(arena, words, count));
    console->phase = ASKING;
    ngSpice_Command((char[]){"echo $topo_status"});
    return console->status;
}

static bool has_data_on_stdout;

static int run_deck(const char *deck, const char *const *words, int count) {
    struct arena arena = {0};
    struct console console = {STARTING, error_status(ERROR_HOST), stdout, {0}};
    struct host host = {0};
    struct error error;
    int status = 0;
    console.report = has_data_on_stdout ? stderr : stdout;
    const bool has_started = start(&arena, &console, deck, &host, &error);
    arena_release(&console.deck_arena);
    if (has_started) {
        status = run_topo(&arena, &console, &host, words, count);
    } else {
        (void)fprintf(stderr, "ngtopo: %s\n", error.message);
        status = error_status(error.code);
    }
    arena_release(&arena);
    return status;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        return puts("ngtopo " NGTOPO_VERSION) < 0;
    }
    if (argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        return fputs(usage, stdout) < 0;
    }
    const bool needs_no_deck =
        argc >= 2 && (strcmp(argv[1], "help") == 0 || strcmp(argv[1], "merge") == 0);
    if (argc < 3 - needs_no_deck || argv[1][0] == '-') {
        (void)fputs(usage, stderr);
        return error_status(ERROR_USAGE);
    }
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    for (int i = 1; i < argc; i++) {
        has_data_on_stdout |= strstr(argv[i], "=/dev/stdout") != NULL;
    }
    if (needs_no_deck) {
        return run_deck(NULL, (const char *const *)argv + 1, argc - 1);
    }
    if (strcmp(argv[1], "check") == 0) {
        struct arena arena = {0};
        const int status =
            check_decks(&arena, argv + 2, argc - 2, has_data_on_stdout ? stderr : stdout, run_deck);
        arena_release(&arena);
        return status;
    }
    const char *deck = argv[2];
    argv[2] = argv[1];
    return run_deck(deck, (const char *const *)argv + 2, argc - 2);
}
