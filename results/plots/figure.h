/* Figures: a grid of panels under one legend, described as data and drawn by Cairo as SVG, PDF or PNG.
 * Everything is allocated in the figure's arena, and texts are borrowed. Lengths are in points. */
#ifndef PERCEPT_RESULTS_PLOTS_FIGURE_H
#define PERCEPT_RESULTS_PLOTS_FIGURE_H

#include "core/files/sink.h"
#include "core/shape.h"
#include "core/text.h"

typedef enum { PC_GREYS, PC_SEQUENTIAL, PC_DIVERGING } pc_colour_map;

/* An image (1 or 3 channels) or a heat map. NaN is left blank. */
typedef struct {
    pc_shape shape;
    const float *values;
    double low, high; /* the ends of the colour scale */
    pc_colour_map map;
} pc_picture;

typedef enum {
    PC_LINE,        /* low..high is a band */
    PC_LINE_POINTS, /* the same, with markers */
    PC_POINTS,      /* low..high and x_low..x_high are error bars */
    PC_BARS         /* x is a category's position; a panel's bar series stand side by side */
} pc_series_kind;

enum { PC_BLACK = -1, PC_GREY = -2 }; /* other colours count from 0 through a colour-blind-safe palette */

/* Every array has `count` values and starts as NaN, which means absent. */
typedef struct pc_series {
    pc_series_kind kind;
    const char *label; /* for the legend; NULL for none */
    int colour, count;
    double *x, *y, *low, *high, *x_low, *x_high;
    double *size; /* of a point: its area, relative to the usual one */
    bool dashed, faint;
    bool hollow;             /* open markers; among bars, hollow points sit on the bars of their colour */
    const pc_picture *icons; /* if set, drawn in place of the markers */
    struct pc_series *next;
} pc_series;

typedef struct {
    const char *label;
    double min, max;       /* taken from the data while they are equal */
    double floor, ceiling; /* if they differ, limits that a range taken from the data stays within */
    bool log, whole;       /* whole: ticks at whole numbers only */
    pc_names categories;   /* if any, they stand one apart */
    int first_category;    /* from here */
    pc_reals bars;         /* if any, the rising numbers at which bars stand, which are the ticks */
} pc_axis;

static inline bool pc_axis_hides(const pc_axis *axis, double value) {
    const bool limited = axis->min < axis->max && axis->categories.count == 0;
    return (axis->log && value <= 0) || (limited && (value < axis->min || value > axis->max));
}

/* A shaded range of one axis or, where from equals to, a dotted line. */
typedef struct pc_mark {
    bool on_x;
    double from, to;
    const char *label; /* for the legend */
    const char *note;  /* written at the top of a line on the x axis */
    struct pc_mark *next;
} pc_mark;

typedef struct pc_panel {
    const char *title;
    pc_axis x, y;
    pc_series *series;
    pc_mark *marks;
    /* With no x label a picture stands alone, in proportion. With one it is a heat map that fills the axes, row 0 at
     * the top, with a colour bar; an axis without categories or a range counts cells from 0. */
    pc_picture picture;
    const char *scale_label;
    bool cell_numbers; /* write each cell's value in it */
    struct pc_panel *next;
} pc_panel;

typedef struct {
    pc_arena *arena;
    int columns;                      /* 0 for up to three */
    double panel_width, panel_height; /* 0 for the usual size */
    bool shared_y;                    /* all panels span the same data range */
    pc_panel *panels;
} pc_figure;

/* These give NULL, or do nothing, when memory runs out; drawing then fails too. */
pc_panel *pc_figure_panel(pc_figure *figure, const char *title, const char *x_label, const char *y_label);
pc_series *pc_figure_series(pc_figure *figure, pc_panel *panel, pc_series_kind kind, const char *label, int colour,
                            int count);
void pc_figure_mark(pc_figure *figure, pc_panel *panel, pc_mark mark);

double pc_figure_width(const pc_figure *figure);

percept_status pc_figure_write_png(const pc_figure *figure, const char *path, percept_error *err);

/* Writes figures/NAME.svg, .pdf and .png, and leaves the SVG in `svg`. `*lacks_font` says whether some characters
 * were drawn as boxes. */
percept_status pc_figure_save(const pc_figure *figure, pc_sink *sink, const char *name, pc_text *svg, bool *lacks_font,
                              percept_error *err);

/* Turns a user's text into part of a file name: at most 60 ASCII letters, digits, dashes and underscores. */
const char *pc_file_stem(pc_arena *arena, const char *text);

#endif
