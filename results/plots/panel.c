/* Drawing one panel of a figure: its axes, and its series or picture. */
#include <math.h>
#include <stdio.h>

#include "results/plots/canvas.h"

static const double tick_size = 7.5, label_size = 8.5, title_height = 17, colour_bar_room = 52, slant = 0.6;

typedef struct {
    cairo_t *cr;
    const pc_panel *panel;
    pc_scale x, y;
    pc_box area;
    bool slanted; /* the x labels are too wide to lie flat */
} plot;

typedef struct {
    double low, high;
} span;

static void widen(span *range, double value, bool log) {
    if (isfinite(value) && (!log || value > 0))
        *range = (span){fmin(range->low, value), fmax(range->high, value)};
}

static void widen_to_panel(span *range, const pc_panel *panel, bool on_x) {
    const bool log = on_x ? panel->x.log : panel->y.log;
    for (const pc_series *series = panel->series; series; series = series->next)
        for (int i = 0; i < series->count; i++) {
            widen(range, on_x ? series->x[i] : series->y[i], log);
            widen(range, on_x ? series->x_low[i] : series->low[i], log);
            widen(range, on_x ? series->x_high[i] : series->high[i], log);
            if (series->kind == PC_BARS && !on_x)
                widen(range, 0, log);
        }
    for (const pc_mark *mark = panel->marks; mark; mark = mark->next)
        if (mark->on_x == on_x) {
            widen(range, mark->from, log);
            widen(range, mark->to, log);
        }
}

static pc_scale scale_of(const pc_figure *figure, const pc_panel *panel, bool on_x, int ticks) {
    pc_axis axis = on_x ? panel->x : panel->y;
    if (panel->picture.values && axis.min == axis.max) {
        axis.min = -0.5;
        axis.max = (on_x ? panel->picture.shape.columns : panel->picture.shape.rows) - 0.5;
        axis.whole = true;
    }
    span range = {INFINITY, -INFINITY};
    for (const pc_panel *other = figure->panels; other; other = other->next)
        if (other == panel || (figure->shared_y && !on_x))
            widen_to_panel(&range, other, on_x);
    return pc_scale_for(&axis, range.low, range.high, ticks);
}

static double widest_label(cairo_t *cr, const pc_scale *scale) {
    double widest = 0;
    for (int i = 0; i < scale->tick_count; i++)
        widest = fmax(widest, pc_canvas_text_width(cr, scale->labels[i], tick_size));
    return widest;
}

static void lay_out(plot *p, pc_box box) {
    const bool heat_map = p->panel->picture.values;
    const double left = 24 + fmax(16, fmin(60, widest_label(p->cr, &p->y))), right = heat_map ? colour_bar_room : 12;
    const double width = box.width - left - right, x_labels = widest_label(p->cr, &p->x);
    p->slanted = (x_labels + 3) * p->x.tick_count > width;
    const double bottom = 34 + (p->slanted ? fmin(70, x_labels) * sin(slant) : 0);
    p->area = (pc_box){box.x + left, box.y + title_height, width, box.height - title_height - bottom};
    p->x.start = p->area.x;
    p->x.end = p->area.x + p->area.width;
    p->y.start = p->area.y + (heat_map ? 0 : p->area.height);
    p->y.end = p->area.y + (heat_map ? p->area.height : 0);
}

static void draw_axes(const plot *p, pc_box box) {
    const pc_box area = p->area;
    const double base = area.y + area.height;
    pc_canvas_colour(p->cr, PC_BLACK, 1);
    cairo_set_line_width(p->cr, 0.6);
    pc_canvas_line(p->cr, area.x, area.y, area.x, base);
    pc_canvas_line(p->cr, area.x, base, area.x + area.width, base);
    for (int i = 0; i < p->x.tick_count; i++) {
        const double x = pc_scale_place(&p->x, p->x.ticks[i]);
        pc_canvas_line(p->cr, x, base, x, base + 3);
        pc_canvas_text(p->cr, p->x.labels[i], x, base + 9,
                       p->slanted ? (pc_lettering){.size = tick_size, .align = 1, .max_width = 70, .turn = slant}
                                  : (pc_lettering){.size = tick_size, .align = 0.5});
    }
    for (int i = 0; i < p->y.tick_count; i++) {
        const double y = pc_scale_place(&p->y, p->y.ticks[i]);
        pc_canvas_line(p->cr, area.x - 3, y, area.x, y);
        pc_canvas_text(p->cr, p->y.labels[i], area.x - 5, y,
                       (pc_lettering){.size = tick_size, .align = 1, .max_width = 61});
    }
    pc_canvas_text(p->cr, p->panel->x.label, area.x + area.width / 2, box.y + box.height - 12,
                   (pc_lettering){.size = label_size, .align = 0.5, .max_width = area.width + 20});
    pc_canvas_text(
        p->cr, p->panel->y.label, box.x + 10, area.y + area.height / 2,
        (pc_lettering){
            .size = label_size, .align = 0.5, .max_width = area.height + 2 * title_height, .turn = M_PI / 2});
}

static void draw_mark(const plot *p, const pc_mark *mark) {
    const pc_scale *scale = mark->on_x ? &p->x : &p->y;
    const double from = pc_scale_place(scale, mark->from), length = pc_scale_place(scale, mark->to) - from;
    pc_canvas_mark(p->cr, mark,
                   mark->on_x ? (pc_box){from, p->area.y, length, p->area.height}
                              : (pc_box){p->area.x, from, p->area.width, length});
}

/* Notes stand above the plot, clear of the data, and each stops short of the next. */
static void draw_notes(const plot *p, pc_box box) {
    for (const pc_mark *mark = p->panel->marks; mark; mark = mark->next) {
        const double x = pc_scale_place(&p->x, mark->from);
        double end = box.x + box.width;
        for (const pc_mark *other = p->panel->marks; other; other = other->next)
            if (other->note && other->from > mark->from)
                end = fmin(end, pc_scale_place(&p->x, other->from) - 2);
        pc_canvas_text(p->cr, mark->note, x + 2, p->area.y - 1,
                       (pc_lettering){.size = 6.5, .align = 0, .max_width = fmax(1, end - x - 2)});
    }
}

static bool present(const pc_series *series, int i) {
    return isfinite(series->x[i]) && isfinite(series->y[i]);
}

static void trace(const plot *p, double x, double y) {
    cairo_line_to(p->cr, pc_scale_place(&p->x, x), pc_scale_place(&p->y, y));
}

static void draw_line(const plot *p, const pc_series *series) {
    for (int i = 0; i < series->count; i++)
        if (present(series, i) && !isnan(series->low[i] + series->high[i]))
            trace(p, series->x[i], series->high[i]);
    for (int i = series->count - 1; i >= 0; i--)
        if (present(series, i) && !isnan(series->low[i] + series->high[i]))
            trace(p, series->x[i], series->low[i]);
    pc_canvas_colour(p->cr, series->colour, 0.2);
    cairo_fill(p->cr);
    for (int i = 0; i < series->count; i++) {
        if (present(series, i))
            trace(p, series->x[i], series->y[i]);
        else
            cairo_new_sub_path(p->cr);
    }
    pc_canvas_stroke_series(p->cr, series);
}

/* Where a series stands among the bars of a category, and how wide a bar is, in points. */
static double bar_shift(const plot *p, const pc_series *series, double *width) {
    int bars = 0, position = -1;
    for (const pc_series *other = p->panel->series; other; other = other->next) {
        if (other->kind != PC_BARS)
            continue;
        if (other == series || (series->hollow && other->colour == series->colour))
            position = bars;
        bars++;
    }
    *width = fmin(34, 0.8 * p->area.width * p->x.slot / fmax(1, bars));
    return position < 0 ? 0 : (position - (bars - 1) / 2.0) * *width;
}

static void draw_error_bars(const plot *p, const pc_series *series, int i, double x, double y) {
    pc_canvas_colour(p->cr, series->kind == PC_BARS ? PC_BLACK : series->colour, 1);
    cairo_set_line_width(p->cr, 0.8);
    if (!isnan(series->low[i]) && !isnan(series->high[i]))
        pc_canvas_line(p->cr, x, pc_scale_place(&p->y, series->low[i]), x, pc_scale_place(&p->y, series->high[i]));
    if (!isnan(series->x_low[i]) && !isnan(series->x_high[i]))
        pc_canvas_line(p->cr, pc_scale_place(&p->x, series->x_low[i]), y, pc_scale_place(&p->x, series->x_high[i]), y);
}

static void draw_series(const plot *p, const pc_series *series) {
    const bool line = series->kind == PC_LINE || series->kind == PC_LINE_POINTS;
    if (line)
        draw_line(p, series);
    double bar_width;
    const double shift = bar_shift(p, series, &bar_width);
    for (int i = 0; series->kind != PC_LINE && i < series->count; i++) {
        if (!present(series, i))
            continue;
        const double x = pc_scale_place(&p->x, series->x[i]) + shift, y = pc_scale_place(&p->y, series->y[i]);
        if (series->kind == PC_BARS) {
            pc_canvas_colour(p->cr, series->colour, 1);
            pc_canvas_fill(p->cr, (pc_box){x - 0.46 * bar_width, y, 0.92 * bar_width, pc_scale_place(&p->y, 0) - y});
        }
        if (!line || series->count == 1)
            draw_error_bars(p, series, i, x, y);
        if (series->icons) {
            pc_canvas_colour(p->cr, series->colour, 1);
            pc_canvas_fill(p->cr, (pc_box){x - 6, y - 6, 12, 12});
            pc_canvas_picture(p->cr, &series->icons[i], (pc_box){x - 5, y - 5, 10, 10});
        } else if (series->kind != PC_BARS) {
            pc_canvas_marker(p->cr, series, x, y, isnan(series->size[i]) ? 1 : series->size[i]);
        }
    }
}

static void draw_colour_bar(const plot *p) {
    enum { SHADES = 64 };
    const pc_picture *picture = &p->panel->picture;
    float shades[SHADES];
    for (int i = 0; i < SHADES; i++)
        shades[i] = 1 - (i + 0.5f) / SHADES;
    const pc_box bar = {p->area.x + p->area.width + 5, p->area.y, 6, p->area.height};
    pc_canvas_picture(
        p->cr, &(pc_picture){.shape = {SHADES, 1, 1}, .values = shades, .low = 0, .high = 1, .map = picture->map}, bar);
    pc_scale scale = pc_scale_for(&(pc_axis){.min = picture->low, .max = picture->high}, picture->low, picture->low, 4);
    scale.start = bar.y + bar.height;
    scale.end = bar.y;
    for (int i = 0; i < scale.tick_count; i++)
        pc_canvas_text(p->cr, scale.labels[i], bar.x + 8, pc_scale_place(&scale, scale.ticks[i]),
                       (pc_lettering){.size = tick_size, .align = 0, .max_width = 25});
    pc_canvas_text(
        p->cr, p->panel->scale_label, bar.x + colour_bar_room - 13, bar.y + bar.height / 2,
        (pc_lettering){.size = tick_size, .align = 0.5, .max_width = bar.height + 2 * title_height, .turn = M_PI / 2});
}

static void draw_heat_map(const plot *p) {
    const pc_picture *picture = &p->panel->picture;
    const int columns = picture->shape.columns, rows = picture->shape.rows;
    const double width = p->area.width / columns, height = p->area.height / rows;
    pc_canvas_picture(p->cr, picture, p->area);
    for (int cell = 0; p->panel->cell_numbers && width > 17 && height > 8 && cell < rows * columns; cell++) {
        const int row = cell / columns, column = cell % columns;
        char number[32];
        const double value = picture->values[cell];
        const bool small = fabs(picture->high) < 5;
        snprintf(number, sizeof number, small ? "%.2f" : "%.3g", small && fabs(value) < 0.005 ? 0 : value);
        if (!isnan(value))
            pc_canvas_text(
                p->cr, number, p->area.x + (column + 0.5) * width, p->area.y + (row + 0.5) * height,
                (pc_lettering){
                    .size = 7, .align = 0.5, .max_width = width - 1, .light = pc_picture_is_dark(picture, cell)});
    }
    draw_colour_bar(p);
}

static void draw_lone_picture(cairo_t *cr, const pc_panel *panel, pc_box box) {
    const pc_shape shape = panel->picture.shape;
    const double zoom = fmin((box.width - 8) / shape.columns, (box.height - title_height - 4) / shape.rows);
    const double width = zoom * shape.columns, height = fmax(6, zoom * shape.rows);
    pc_canvas_picture(cr, &panel->picture,
                      (pc_box){box.x + (box.width - width) / 2, box.y + title_height, width, height});
    pc_canvas_text(cr, panel->title, box.x + box.width / 2, box.y + 9,
                   (pc_lettering){.size = tick_size, .align = 0.5, .max_width = box.width - 4});
}

void pc_panel_draw(cairo_t *cr, const pc_figure *figure, const pc_panel *panel, pc_box box) {
    if (panel->picture.values && !panel->x.label) {
        draw_lone_picture(cr, panel, box);
        return;
    }
    plot p = {.cr = cr,
              .panel = panel,
              .x = scale_of(figure, panel, true, box.width > 400 ? 8 : 5),
              .y = scale_of(figure, panel, false, 5)};
    lay_out(&p, box);
    if (panel->picture.values)
        draw_heat_map(&p);
    cairo_save(cr);
    cairo_rectangle(cr, p.area.x, p.area.y - 4, p.area.width + 4, p.area.height + 4);
    cairo_clip(cr);
    for (const pc_mark *mark = panel->marks; mark; mark = mark->next)
        draw_mark(&p, mark);
    for (const pc_series *series = panel->series; series; series = series->next)
        draw_series(&p, series);
    cairo_restore(cr);
    draw_axes(&p, box);
    draw_notes(&p, box);
    pc_canvas_text(
        cr, panel->title, p.area.x, box.y + 7,
        (pc_lettering){.size = label_size, .align = 0, .max_width = box.x + box.width - p.area.x - 2, .bold = true});
}
