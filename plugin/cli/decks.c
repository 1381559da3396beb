#include "cli/decks.h"

#include <errno.h>
#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/list.h"
#include "commands/words.h"
#include "report/file.h"

#define XML(text) ((const xmlChar *)(text))

/* xml= or graphml=. Each child writes to `descriptor`, and its part is moved into `document`. */
struct joined {
    const char *key;
    struct output_file *file;
    int descriptor;
    xmlDocPtr document;
};

static void prefix_ids(struct arena *arena, xmlNodePtr graph, int number) {
    static const char *const names[] = {"id", "source", "target"};
    for (xmlNodePtr child = xmlFirstElementChild(graph); child;
         child = xmlNextElementSibling(child)) {
        for (int i = 0; i < COUNT_OF(names); i++) {
            xmlChar *id = xmlGetProp(child, XML(names[i]));
            if (id) {
                xmlSetProp(child, XML(names[i]), XML(arena_format(arena, "d%d%s", number, id)));
            }
            xmlFree(id);
        }
    }
}

static void name_file(struct arena *arena, xmlNodePtr element, const char *deck) {
    char *name = (char *)arena_format(arena, "%s", deck);
    const bool is_text = xmlCheckUTF8(XML(name));
    for (unsigned char *c = (unsigned char *)name; *c; c++) {
        *c = *c < ' ' || (*c > '~' && !is_text) ? '?' : *c;
    }
    xmlSetProp(element, XML("file"), XML(name));
}

static void join_part(struct arena *arena, struct joined *joined, const char *deck, int number) {
    const bool is_report = strcmp(joined->key, "xml") == 0;
    xmlDocPtr own =
        lseek(joined->descriptor, 0, SEEK_CUR) > 0 && lseek(joined->descriptor, 0, SEEK_SET) == 0
            ? xmlReadFd(joined->descriptor, NULL, NULL,
                        XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOBLANKS)
            : NULL;
    xmlNodePtr part = own ? xmlLastElementChild(xmlDocGetRootElement(own)) : NULL;
    if (part && !joined->document) {
        joined->document = own;
    } else if (part) {
        part = xmlAddChild(xmlDocGetRootElement(joined->document),
                           xmlDocCopyNode(part, joined->document, 1));
        xmlFreeDoc(own);
    } else if (is_report) {
        part = xmlNewChild(xmlDocGetRootElement(joined->document), NULL, XML("unreadable"), NULL);
    }
    if (part && is_report) {
        name_file(arena, part, deck);
    } else if (part && number > 1) {
        prefix_ids(arena, part, number);
    }
    if (ftruncate(joined->descriptor, 0) == 0) {
        lseek(joined->descriptor, 0, SEEK_SET);
    }
}

static bool open_joined(struct arena *arena, const char *word, struct joined *joined,
                        struct text_list *words, struct error *error) {
    static const char empty[] =
        "<ngtopo version=\"1\" release=\"" NGTOPO_VERSION "\" command=\"check\" status=\"0\"/>";
    joined->file = output_file_open(arena, option_value(word, joined->key), error);
    joined->descriptor = memfd_create("report", 0);
    if (strcmp(joined->key, "xml") == 0) {
        joined->document = xmlReadDoc(XML(empty), NULL, NULL, 0);
    }
    APPEND(arena, *words, arena_format(arena, "%s=/dev/fd/%d", joined->key, joined->descriptor));
    return joined->file && (joined->descriptor >= 0 || FAIL_MEMORY(error));
}

static int run_child(const char *deck, struct text_list words, deck_runner *run) {
    (void)fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        const int status = run(deck, words.items, words.count);
        (void)fflush(NULL);
        _exit(status);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status)) {
        (void)fprintf(stderr, "ngtopo: ngspice could not get through %s: %s\n", deck,
                      WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : strerror(errno));
        return error_status(ERROR_HOST);
    }
    return WEXITSTATUS(status);
}

static bool is_option(const char *word) {
    return access(word, F_OK) != 0 &&
           (strchr(word, '=') || strcasecmp(word, "strict") == 0 || strcasecmp(word, "uic") == 0 ||
            strcasecmp(word, "all") == 0);
}

static bool commit(struct arena *arena, struct joined *joined, int status, struct error *error) {
    if (!joined->document) {
        return true;
    }
    if (strcmp(joined->key, "xml") == 0) {
        xmlSetProp(xmlDocGetRootElement(joined->document), XML("status"),
                   XML(arena_format(arena, "%d", status)));
    }
    xmlChar *text = NULL;
    int size = 0;
    xmlDocDumpFormatMemoryEnc(joined->document, &text, &size, "UTF-8", 1);
    (void)fwrite(text, 1, (size_t)size, joined->file->stream);
    xmlFree(text);
    xmlFreeDoc(joined->document);
    return (size > 0 || FAIL_MEMORY(error)) && output_file_commit(joined->file, error);
}

static bool sort_arguments(struct arena *arena, char **arguments, int count, struct joined *joined,
                           struct text_list *decks, struct text_list *words, struct error *error) {
    for (int i = 0; i < count; i++) {
        const int kind = option_value(arguments[i], joined[1].key) != NULL;
        if (!option_value(arguments[i], joined[kind].key)) {
            APPEND(arena, *(is_option(arguments[i]) ? words : decks), arguments[i]);
        } else if (!open_joined(arena, arguments[i], &joined[kind], words, error)) {
            return false;
        }
    }
    return decks->count > 0 || FAIL(error, ERROR_USAGE, "check needs a deck");
}

int check_decks(struct arena *arena, char **arguments, int count, FILE *report, deck_runner *run) {
    struct joined joined[] = {{.key = "xml"}, {.key = "graphml"}};
    struct text_list decks = {0};
    struct text_list words = {(const char *[]){"check"}, 1, 0};
    struct error error;
    int worst = 0;
    bool ok = sort_arguments(arena, arguments, count, joined, &decks, &words, &error);
    for (int d = 0; ok && d < decks.count && worst != error_status(ERROR_INTERRUPTED); d++) {
        if (decks.count > 1) {
            (void)fprintf(report, "%s==> %s\n", d ? "\n" : "", decks.items[d]);
        }
        const int status = run_child(decks.items[d], words, run);
        worst = status > worst ? status : worst;
        for (int kind = 0; kind < COUNT_OF(joined); kind++) {
            if (joined[kind].file) {
                join_part(arena, &joined[kind], decks.items[d], d + 1);
            }
        }
    }
    if (!ok || !commit(arena, &joined[0], worst, &error) ||
        !commit(arena, &joined[1], worst, &error)) {
        (void)fprintf(stderr, "ngtopo: %s\n", error.message);
        return error_status(error.code);
    }
    return worst;
}
