/* The code model's entry points. Loading it adds the command `topo` and no device, so a circuit
 * that never uses the command cannot tell that it is there. */
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "commands/dispatch.h"
#include "host/shell.h"
#include "solve/lu.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT void CMattach(const struct ng_offer *offer);
EXPORT int *CMdevNum(void);
EXPORT void *CMdevs(void);
EXPORT int *CMudnNum(void);
EXPORT void *CMudns(void);
EXPORT void *CMgetCoreItfPtr(void);

/* A process can hold several copies of libngspice, which share this one plugin. */
struct attachment {
    struct attachment *next;
    struct host host;
    struct session session;
    struct ng_command commands[]; /* unless ngspice adds the command itself */
};

static struct attachment *attachments; /* newest first; they last as long as the process */

/* Signal handlers and the hooks in ngspice's tables are shared, so commands take turns. Recursive,
 * because libngspice leaves a fatal error by longjmp, and its host then loads it again. */
static pthread_mutex_t turn = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

static struct attachment *attachment_at(const void *address) {
    struct attachment *attachment = attachments;
    while (attachment && !image_holds(&attachment->host.image, address, 1)) {
        attachment = attachment->next;
    }
    return attachment;
}

static volatile sig_atomic_t was_signalled;

static void note_interrupt(int signal_number) {
    was_signalled = signal_number;
    atomic_store(host_stop_flag(), true);
}

static void run_topo(struct attachment *attachment, const struct ng_words *arguments) {
    struct arena arena = {0};
    int count = 0;
    memory_start_afresh();
    for (const struct ng_words *word = arguments; word; word = word->next) {
        count++;
    }
    const char **words = NEW(&arena, const char *, count);
    for (int i = 0; words && i < count; i++, arguments = arguments->next) {
        words[i] = arguments->word;
    }
    dispatch(&attachment->host, &attachment->session, &arena, words, count);
    arena_release(&arena);
}

/* ngspice's own SIGINT handler would jump out from under our threads, a closed pipe would kill
 * it, and a GUI's locale may write 1,5. All three are put back afterwards. */
static void topo(struct ng_words *arguments) {
    pthread_mutex_lock(&turn);
    /* The ngtopo program calls from outside any ngspice, and has only one. */
    struct attachment *attachment = attachment_at(__builtin_return_address(0));
    if (!attachment) {
        attachment = attachments;
        attachment->host.is_ngtopo_program = true;
    }
    ng_offsets = attachment->host.tables.offsets;

    struct sigaction interrupt;
    struct sigaction broken_pipe;
    was_signalled = 0;
    atomic_store(host_stop_flag(), false);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, &interrupt);
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, &broken_pipe);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t users = uselocale(plain);

    run_topo(attachment, arguments);

    uselocale(users);
    if (plain) {
        freelocale(plain);
    }
    sigaction(SIGPIPE, &broken_pipe, NULL);
    sigaction(SIGINT, &interrupt, NULL);
    /* A library's host that handles Ctrl-C, as Python does, must hear of it too. */
    const bool pass_on =
        was_signalled && attachment->host.image.is_library && interrupt.sa_handler != SIG_DFL;
    pthread_mutex_unlock(&turn);
    if (pass_on) {
        (void)raise(SIGINT);
    }
}

static const char help[] = "verb ... : ngtopo's commands; see 'topo help'.";

/* Points ngspice at a copy of its command table with one more entry. */
static void extend_commands(struct attachment *attachment, size_t count) {
    const struct ng_command *built_in = attachment->host.tables.built_in_commands;
    memcpy(attachment->commands + 1, built_in, count * sizeof *built_in);
    struct ng_command *command = attachment->commands;
    *command = built_in[0]; /* `let`, which also takes any number of words */
    command->name = "topo";
    command->run = topo;
    command->prompt = NULL;
    command->help = help;
    *attachment->host.tables.commands = attachment->commands;
}

static bool attach(const void *caller, const struct ng_offer *offer, struct error *error) {
    struct host host = {0};
    if (!image_find(caller, &host.image)) {
        return FAIL(error, ERROR_HOST, "cannot find the ngspice that loaded it");
    }
    if (!tables_find(&host.image, offer, &host.tables, error)) {
        return false;
    }
    if (image_holds(&host.image, lu_library(), 1)) {
        return FAIL(error, ERROR_HOST,
                    "this ngspice's own KLU would displace ours; have the host open libngspice "
                    "with RTLD_LOCAL, or open the plugin first with RTLD_DEEPBIND");
    }
    size_t count = 1;
    while (!offer && host.tables.built_in_commands[count - 1].name) {
        count++;
    }
    struct attachment *attachment =
        calloc(1, sizeof *attachment + (count + 1) * sizeof(struct ng_command));
    if (!attachment) {
        return FAIL_MEMORY(error);
    }
    attachment->host = host;
    attachment->next = attachments;
    attachments = attachment;
    if (offer) {
        return offer->add_command("topo", topo, help) == NG_OK ||
               FAIL(error, ERROR_HOST, "ngspice has a command 'topo' already");
    }
    extend_commands(attachment, count);
    return true;
}

/* A library that was unloaded and loaded again can have the same address and a fresh table. */
static bool is_attached(const struct attachment *attachment, const void *caller) {
    struct image now;
    if (!attachment || !image_find(caller, &now) ||
        now.variables != attachment->host.image.variables) {
        return false;
    }
    const struct ng_command *command = command_named(*attachment->host.tables.commands, "topo");
    return command && command->run == topo;
}

static void greet(const void *caller, const struct ng_offer *offer) {
    struct error error;
    pthread_mutex_lock(&turn);
    struct attachment *attachment = attachment_at(caller);
    if (is_attached(attachment, caller)) {
        /* Another deck is being read, and must not inherit the last one's tolerances. */
        session_clear(&attachment->session);
    } else if (!attach(caller, offer, &error)) {
        (void)fprintf(stderr, "ngtopo is not loaded: %s\n", error.message);
    }
    pthread_mutex_unlock(&turn);
}

/* Only an ngspice with the patch calls this, before CMdevNum(). */
void CMattach(const struct ng_offer *offer) {
    if (offer->version == 1) {
        greet(offer->commands, offer);
    }
}

int *CMdevNum(void) {
    static int devices = 0;
    greet(__builtin_return_address(0), NULL);
    return &devices;
}

void *CMdevs(void) {
    return NULL;
}

int *CMudnNum(void) {
    static int node_types = 0;
    return &node_types;
}

void *CMudns(void) {
    return NULL;
}

void *CMgetCoreItfPtr(void) {
    static void *core_interface;
    return &core_interface;
}
