/* XML reports, as docs/ngtopo.xsd describes them. A failed write is reported by xml_finish(). */
#ifndef NGTOPO_REPORT_XML_H
#define NGTOPO_REPORT_XML_H

#include "report/file.h"

struct xml;

/* Opens the root element. NULL on failure. */
struct xml *xml_begin(struct arena *arena, struct output_file *file, const char *command,
                      int status, struct error *error);

/* The same without a root, for formats that are not ours. */
struct xml *xml_begin_bare(struct arena *arena, struct output_file *file, struct error *error);

void xml_open(struct xml *xml, const char *element);
void xml_close(struct xml *xml);

/* Attributes. Bytes that XML cannot hold become '?'. */
void xml_text(struct xml *xml, const char *name, const char *text);
void xml_integer(struct xml *xml, const char *name, long value);
void xml_real(struct xml *xml, const char *name, double value);
void xml_flag(struct xml *xml, const char *name, bool value);

void xml_content(struct xml *xml, const char *text);

/* <element name="..."/> */
void xml_named(struct xml *xml, const char *element, const char *name);

/* Makes xml_finish() fail for lack of memory. */
void xml_fail(struct xml *xml);

/* Closes what is open and commits the file. */
bool xml_finish(struct xml *xml, struct error *error);

#endif
