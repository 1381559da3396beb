/* Pictures, as plain SVG. Coordinates are pixels from the top left. */
#ifndef NGTOPO_REPORT_SVG_H
#define NGTOPO_REPORT_SVG_H

#include "report/xml.h"

struct box {
    double x, y, width, height;
};

/* On white. NULL on failure; xml_finish() ends it. */
struct xml *svg_begin(struct arena *arena, struct output_file *file, int width, int height,
                      struct error *error);

/* A colour may be "none". */
void svg_box(struct xml *svg, struct box box, const char *fill, const char *stroke);

/* `anchor` is start, middle or end. */
void svg_label(struct xml *svg, double x, double y, const char *anchor, const char *text);

/* Text that is written piece by piece. The stream is NULL when out of memory. */
struct path {
    FILE *stream;
    char *text;
    size_t size;
};

void path_begin(struct path *path);
void path_add(struct path *path, char command, double x, double y);

/* Draws it and frees it. */
void path_draw(struct xml *svg, struct path *path, const char *fill, const char *stroke);

#endif
