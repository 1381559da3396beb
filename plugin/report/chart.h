/* A plot with two axes, in a part of a picture. */
#ifndef NGTOPO_REPORT_CHART_H
#define NGTOPO_REPORT_CHART_H

#include "report/svg.h"

struct span {
    double low, high;
    bool is_logarithmic;
};

struct chart {
    struct xml *svg;
    struct box box;
    struct span x, y;
};

/* A span that holds nothing yet. */
struct span span_empty(bool is_logarithmic);

/* Leaves out what the scale cannot show. */
void span_include(struct span *span, double value);

/* Widens it by this share on either side, and gives a single value some room. */
void span_pad(struct span *span, double share);

/* Pixels, kept within the box. */
double chart_x(const struct chart *chart, double x);
double chart_y(const struct chart *chart, double y);

/* The frame, the grid and the numbers. A unit of NULL leaves that axis bare. */
void chart_draw_axes(const struct chart *chart, const char *title, const char *x_unit,
                     const char *y_unit);

/* In pixels. */
void chart_line(const struct chart *chart, struct box line, const char *colour);

#endif
