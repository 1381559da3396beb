#include "report/xml.h"

#include <libxml/chvalid.h>
#include <libxml/xmlwriter.h>
#include <math.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

struct xml {
    struct output_file *file;
    xmlTextWriterPtr writer;
    bool failed;
};

/* Errors stay in the stream, to be reported once and not by libxml2. */
static int write_bytes(void *stream, const char *bytes, int count) {
    (void)fwrite(bytes, 1, (size_t)count, stream);
    return count;
}

static void release_writer(void *object) {
    struct xml *xml = object;
    if (xml->writer) {
        xmlFreeTextWriter(xml->writer);
        xml->writer = NULL;
    }
}

struct xml *xml_begin_bare(struct arena *arena, struct output_file *file, struct error *error) {
    struct xml *xml = NEW(arena, struct xml, 1);
    xmlOutputBufferPtr buffer =
        xml ? xmlOutputBufferCreateIO(write_bytes, NULL, file->stream, NULL) : NULL;
    if (buffer) {
        *xml = (struct xml){file, xmlNewTextWriter(buffer), false};
        if (!xml->writer) {
            xmlOutputBufferClose(buffer);
        }
    }
    if (!buffer || !xml->writer || !arena_defer(arena, release_writer, xml)) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    xmlTextWriterSetIndent(xml->writer, 1);
    xml->failed |= xmlTextWriterStartDocument(xml->writer, NULL, "UTF-8", NULL) < 0;
    return xml;
}

struct xml *xml_begin(struct arena *arena, struct output_file *file, const char *command,
                      int status, struct error *error) {
    struct xml *xml = xml_begin_bare(arena, file, error);
    if (!xml) {
        return NULL;
    }
    xml_open(xml, "ngtopo");
    xml_integer(xml, "version", FORMAT_VERSION);
    xml_text(xml, "release", NGTOPO_VERSION);
    xml_text(xml, "command", command);
    xml_integer(xml, "status", status);
    return xml;
}

void xml_open(struct xml *xml, const char *element) {
    xml->failed |= xmlTextWriterStartElement(xml->writer, (const xmlChar *)element) < 0;
}

void xml_close(struct xml *xml) {
    xml->failed |= xmlTextWriterEndElement(xml->writer) < 0;
}

/* The length of the legal, shortest-form UTF-8 character at the start of text, or 0. */
static int character_length(const xmlChar *text) {
    static const int least[] = {0, 0, 0x80, 0x800, 0x10000};
    int length = (int)strnlen((const char *)text, 4);
    const int code = xmlGetUTF8Char(text, &length);
    const bool starts_well = *text < 0x80 || (*text >= 0xc2 && *text <= 0xf4);
    return starts_well && code >= 0 && xmlIsCharQ(code) && code >= least[length] ? length : 0;
}

static xmlChar *legal_copy(const char *text) {
    xmlChar *copy = xmlCharStrdup(text);
    for (xmlChar *c = copy; c && *c; c += character_length(c)) {
        if (character_length(c) == 0) {
            *c = '?';
        }
    }
    return copy;
}

void xml_text(struct xml *xml, const char *name, const char *text) {
    xmlChar *legal = legal_copy(text);
    xml->failed |=
        !legal || xmlTextWriterWriteAttribute(xml->writer, (const xmlChar *)name, legal) < 0;
    xmlFree(legal);
}

void xml_content(struct xml *xml, const char *text) {
    xmlChar *legal = legal_copy(text);
    xml->failed |= !legal || xmlTextWriterWriteString(xml->writer, legal) < 0;
    xmlFree(legal);
}

void xml_integer(struct xml *xml, const char *name, long value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%ld", value);
    xml_text(xml, name, text);
}

void xml_real(struct xml *xml, const char *name, double value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.17g", value);
    const char *infinite = value < 0 ? "-INF" : "INF";
    xml_text(xml, name, isnan(value) ? "NaN" : isinf(value) ? infinite : text);
}

void xml_flag(struct xml *xml, const char *name, bool value) {
    xml_text(xml, name, value ? "true" : "false");
}

void xml_named(struct xml *xml, const char *element, const char *name) {
    xml_open(xml, element);
    xml_text(xml, "name", name);
    xml_close(xml);
}

void xml_fail(struct xml *xml) {
    xml->failed = true;
}

bool xml_finish(struct xml *xml, struct error *error) {
    xml->failed |= xmlTextWriterEndDocument(xml->writer) < 0;
    release_writer(xml);
    return xml->failed ? FAIL_MEMORY(error) : output_file_commit(xml->file, error);
}
