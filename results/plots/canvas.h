/* The drawing primitives behind figure.h. */
#ifndef PERCEPT_RESULTS_PLOTS_CANVAS_H
#define PERCEPT_RESULTS_PLOTS_CANVAS_H

#include <cairo.h>

#include "results/plots/figure.h"

typedef struct {
    double x, y, width, height;
} pc_box;

typedef struct {
    double size;
    double align;     /* 0 left, 0.5 centre, 1 right; text is always centred on y */
    double max_width; /* longer text shrinks a little, then is cut short; 0 for no limit */
    double turn;      /* radians anticlockwise */
    bool bold, light; /* light: white, for dark ground */
} pc_lettering;

double pc_canvas_text_width(cairo_t *cr, const char *text, double size);
void pc_canvas_text(cairo_t *cr, const char *text, double x, double y, pc_lettering lettering);
/* True if no installed font had some character that was drawn. */
bool pc_canvas_lacked_font(cairo_t *cr);
void pc_canvas_colour(cairo_t *cr, int colour, double opacity);
void pc_canvas_line(cairo_t *cr, double x0, double y0, double x1, double y1);
void pc_canvas_fill(cairo_t *cr, pc_box box);
void pc_canvas_marker(cairo_t *cr, const pc_series *series, double x, double y, double area);
/* Strokes the current path as the series' line, or as the mark's; a mark's range is filled instead. */
void pc_canvas_stroke_series(cairo_t *cr, const pc_series *series);
void pc_canvas_mark(cairo_t *cr, const pc_mark *mark, pc_box box);
void pc_canvas_picture(cairo_t *cr, const pc_picture *picture, pc_box box);
bool pc_picture_is_dark(const pc_picture *picture, int cell);

enum { PC_MAX_TICKS = 24 };

/* An axis laid along `start`..`end` of the page. */
typedef struct {
    double min, max, start, end;
    bool log;
    double slot; /* the share of the axis that the bars at one place may fill */
    int tick_count;
    double ticks[PC_MAX_TICKS];
    char labels[PC_MAX_TICKS][64];
} pc_scale;

/* Chooses the range and about `ticks` ticks for data spanning low..high. The caller sets `start` and `end`. */
pc_scale pc_scale_for(const pc_axis *axis, double low, double high, int ticks);
double pc_scale_place(const pc_scale *scale, double value);

void pc_panel_draw(cairo_t *cr, const pc_figure *figure, const pc_panel *panel, pc_box box);

#endif
