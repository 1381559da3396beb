#include "report/svg.h"

#include <stdlib.h>

static void set_length(struct xml *svg, const char *name, double value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.5g", value);
    xml_text(svg, name, text);
}

static void paint(struct xml *svg, const char *fill, const char *stroke) {
    xml_text(svg, "fill", fill);
    xml_text(svg, "stroke", stroke);
    xml_close(svg);
}

struct xml *svg_begin(struct arena *arena, struct output_file *file, int width, int height,
                      struct error *error) {
    struct xml *svg = xml_begin_bare(arena, file, error);
    if (svg) {
        xml_open(svg, "svg");
        xml_text(svg, "xmlns", "http://www.w3.org/2000/svg");
        xml_integer(svg, "width", width);
        xml_integer(svg, "height", height);
        xml_text(svg, "viewBox", arena_format(arena, "0 0 %d %d", width, height));
        xml_text(svg, "font-family", "sans-serif");
        xml_integer(svg, "font-size", 12);
        svg_box(svg, (struct box){0, 0, width, height}, "white", "none");
    }
    return svg;
}

void svg_box(struct xml *svg, struct box box, const char *fill, const char *stroke) {
    xml_open(svg, "rect");
    set_length(svg, "x", box.x);
    set_length(svg, "y", box.y);
    set_length(svg, "width", box.width);
    set_length(svg, "height", box.height);
    paint(svg, fill, stroke);
}

void svg_label(struct xml *svg, double x, double y, const char *anchor, const char *text) {
    xml_open(svg, "text");
    set_length(svg, "x", x);
    set_length(svg, "y", y);
    xml_text(svg, "text-anchor", anchor);
    xml_content(svg, text);
    xml_close(svg);
}

void path_begin(struct path *path) {
    *path = (struct path){0};
    path->stream = open_memstream(&path->text, &path->size);
}

void path_add(struct path *path, char command, double x, double y) {
    if (path->stream) {
        (void)fprintf(path->stream, "%c%.5g %.5g", command, x, y);
    }
}

void path_draw(struct xml *svg, struct path *path, const char *fill, const char *stroke) {
    if (path->stream && fclose(path->stream) == 0) {
        xml_open(svg, "path");
        xml_text(svg, "d", path->text);
        paint(svg, fill, stroke);
    } else {
        xml_fail(svg);
    }
    free(path->text);
}
