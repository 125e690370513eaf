/* Building a figure, laying out its legend and panels, and encoding it. */
#include "results/plots/figure.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/files/output.h"
#include "core/files/png.h"
#include "core/machine.h"
#include "results/plots/canvas.h"

pc_panel *pc_figure_panel(pc_figure *figure, const char *title, const char *x_label, const char *y_label) {
    pc_panel **end = &figure->panels;
    while (*end)
        end = &(*end)->next;
    if ((*end = PC_NEW(figure->arena, pc_panel, 1)))
        **end = (pc_panel){.title = title, .x.label = x_label, .y.label = y_label};
    return *end;
}

pc_series *pc_figure_series(pc_figure *figure, pc_panel *panel, pc_series_kind kind, const char *label, int colour,
                            int count) {
    enum { ARRAYS = 7 };
    pc_series *series = PC_NEW(figure->arena, pc_series, 1);
    double *values = PC_NEW(figure->arena, double, ARRAYS *(size_t)count);
    if (!panel || !series || !values)
        return NULL;
    for (size_t i = 0; i < ARRAYS * (size_t)count; i++)
        values[i] = NAN;
    *series = (pc_series){.kind = kind, .label = label, .colour = colour, .count = count};
    double **arrays[ARRAYS] = {&series->x,     &series->y,      &series->low, &series->high,
                               &series->x_low, &series->x_high, &series->size};
    for (int i = 0; i < ARRAYS; i++)
        *arrays[i] = values + (size_t)i * count;
    pc_series **end = &panel->series;
    while (*end)
        end = &(*end)->next;
    return *end = series;
}

void pc_figure_mark(pc_figure *figure, pc_panel *panel, pc_mark mark) {
    pc_mark *kept = pc_arena_copy(figure->arena, &mark, sizeof mark);
    if (kept && panel) {
        kept->next = panel->marks;
        panel->marks = kept;
    }
}

enum { MAX_LEGEND = 40, LEGEND_ROW = 13, SWATCH = 18, MARGIN = 6 };

typedef struct {
    const char *label;
    const pc_series *series;
    const pc_mark *mark;
    double x, y;
} legend_entry;

typedef struct {
    legend_entry legend[MAX_LEGEND];
    int legend_count, columns;
    double width, height, panel_width, panel_height, legend_height;
} layout;

static void add_legend_entry(layout *page, legend_entry entry) {
    if (!entry.label || page->legend_count == MAX_LEGEND)
        return;
    for (int i = 0; i < page->legend_count; i++)
        if (!strcmp(page->legend[i].label, entry.label))
            return;
    page->legend[page->legend_count++] = entry;
}

static void lay_out_legend(const pc_figure *figure, layout *page) {
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next)
        for (const pc_series *series = panel->series; series; series = series->next)
            add_legend_entry(page, (legend_entry){.label = series->label, .series = series});
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next)
        for (const pc_mark *mark = panel->marks; mark; mark = mark->next)
            add_legend_entry(page, (legend_entry){.label = mark->label, .mark = mark});
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
    cairo_t *cr = cairo_create(surface);
    cairo_scale(cr, 8, 8); /* so that hinting does not change the widths */
    double x = 2 * MARGIN, y = MARGIN + LEGEND_ROW / 2.0;
    for (int i = 0; i < page->legend_count; i++) {
        const double width = SWATCH + 4 + pc_canvas_text_width(cr, page->legend[i].label, 8);
        if (i > 0 && x + width > page->width - MARGIN) {
            x = 2 * MARGIN;
            y += LEGEND_ROW;
        }
        page->legend[i].x = x;
        page->legend[i].y = y;
        page->legend_height = y + MARGIN;
        x += width + 12;
    }
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

static layout lay_out(const pc_figure *figure) {
    int count = 0;
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next)
        count++;
    const int columns = figure->columns ? figure->columns : count == 4 ? 2 : 3;
    layout page = {.columns = count == 0 ? 1 : count < columns ? count : columns};
    const int rows = (count + page.columns - 1) / page.columns;
    page.panel_width = figure->panel_width > 0 ? figure->panel_width
                       : page.columns == 1     ? 380
                       : page.columns == 2     ? 280
                                               : 215;
    page.panel_height = figure->panel_height > 0 ? figure->panel_height : page.columns == 1 ? 240 : 195;
    page.width = ceil(page.columns * page.panel_width + 2 * MARGIN);
    lay_out_legend(figure, &page);
    page.height = ceil(page.legend_height + rows * page.panel_height + 2 * MARGIN);
    return page;
}

double pc_figure_width(const pc_figure *figure) {
    return lay_out(figure).width;
}

static void draw_swatch(cairo_t *cr, const legend_entry *entry) {
    const pc_series *series = entry->series;
    const pc_box block = {entry->x + 2, entry->y - 4, SWATCH - 4, 8};
    if (!series) {
        pc_canvas_mark(cr, entry->mark,
                       entry->mark->from == entry->mark->to ? (pc_box){entry->x, entry->y, SWATCH, 0} : block);
    } else if (series->kind == PC_BARS || series->icons) {
        pc_canvas_colour(cr, series->colour, 1);
        pc_canvas_fill(cr, block);
    } else {
        if (series->kind != PC_POINTS) {
            cairo_move_to(cr, entry->x, entry->y);
            cairo_line_to(cr, entry->x + SWATCH, entry->y);
            pc_canvas_stroke_series(cr, series);
        }
        if (series->kind != PC_LINE)
            pc_canvas_marker(cr, series, entry->x + SWATCH / 2.0, entry->y, 1);
    }
}

static void draw_page(cairo_t *cr, const pc_figure *figure, const layout *page) {

    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    for (const legend_entry *entry = page->legend; entry < page->legend + page->legend_count; entry++) {
        draw_swatch(cr, entry);
        const double x = entry->x + SWATCH + 4;
        pc_canvas_text(cr, entry->label, x, entry->y,
                       (pc_lettering){.size = 8, .align = 0, .max_width = page->width - x});
    }
    int index = 0;
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next, index++) {
        const int row = index / page->columns, column = index % page->columns;
        pc_panel_draw(cr, figure, panel,
                      (pc_box){MARGIN + column * page->panel_width,
                               MARGIN + page->legend_height + row * page->panel_height, page->panel_width,
                               page->panel_height});
    }
}

static cairo_status_t collect(void *text, const unsigned char *bytes, unsigned length) {
    pc_text_bytes(text, bytes, length);
    return ((const pc_text *)text)->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

/* Draws the figure, then finishes the surface unless it is an image. */
static percept_status draw_on(cairo_surface_t *surface, const pc_figure *figure, const layout *page, bool *lacks_font,
                              percept_error *err) {
    cairo_t *cr = cairo_create(surface);
    draw_page(cr, figure, page);
    *lacks_font = pc_canvas_lacked_font(cr);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    (cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE ? cairo_surface_flush : cairo_surface_finish)(surface);
    if (!status)
        status = cairo_surface_status(surface);
    return status ? pc_fail(err, PERCEPT_FAILED, "a figure cannot be drawn: %s", cairo_status_to_string(status))
                  : PERCEPT_OK;
}

/* Cairo's own PNG writer would take most of a report's time. */
static percept_status encode_image(cairo_surface_t *image, pc_text *bytes, percept_error *err) {
    const pc_shape shape = {cairo_image_surface_get_height(image), cairo_image_surface_get_width(image), 3};
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
    uint16_t *samples = malloc(pc_shape_size(shape) * sizeof *samples);
    if (!samples)
        return pc_no_memory(err);
    for (size_t i = 0; i < pc_shape_size(shape) / 3; i++)
        for (int channel = 0; channel < 3; channel++)
            samples[3 * i + channel] = pixels[i] >> (16 - 8 * channel) & 255;
    pc_png_encode(shape, samples, bytes);
    free(samples);
    return PERCEPT_OK;
}

/* Pango and Fontconfig end the process if they run out of memory. */
static percept_status check_room(const pc_figure *figure, percept_error *err) {
    enum { MEBIBYTES = 80 };
    if (figure->arena->failed)
        return pc_no_memory(err);
    if (pc_address_space_has_room((size_t)MEBIBYTES << 20))
        return PERCEPT_OK;
    return pc_fail(err, PERCEPT_NO_MEMORY,
                   "out of memory: drawing a figure needs %d MiB of address space; raise the limit (ulimit -v)",
                   MEBIBYTES);
}

static percept_status draw_png(const pc_figure *figure, pc_text *bytes, percept_error *err) {
    const layout page = lay_out(figure);
    /* 180 dots an inch, or fewer for a figure of very many panels. */
    const double zoom = fmin(2.5, 6000 / fmax(page.width, page.height));
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)ceil(page.width * zoom), (int)ceil(page.height * zoom));
    cairo_surface_set_device_scale(image, zoom, zoom);
    const bool failed = draw_on(image, figure, &page, &(bool){0}, err) || encode_image(image, bytes, err);
    cairo_surface_destroy(image);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

percept_status pc_figure_write_png(const pc_figure *figure, const char *path, percept_error *err) {
    pc_text bytes = {0};
    const bool failed = check_room(figure, err) || draw_png(figure, &bytes, err) || pc_file_write(path, &bytes, err);
    pc_text_free(&bytes);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

typedef cairo_surface_t *(*vector_format)(cairo_write_func_t write, void *closure, double width, double height);

static percept_status draw_vectors(const pc_figure *figure, vector_format format, pc_text *bytes, bool *lacks_font,
                                   percept_error *err) {
    const layout page = lay_out(figure);
    cairo_surface_t *surface = format(collect, bytes, page.width, page.height);
    const percept_status status = draw_on(surface, figure, &page, lacks_font, err);
    cairo_surface_destroy(surface);
    return status;
}

percept_status pc_figure_save(const pc_figure *figure, pc_sink *sink, const char *name, pc_text *svg, bool *lacks_font,
                              percept_error *err) {
    static const char *const endings[] = {"svg", "pdf", "png"};
    pc_text *const files[] = {svg, pc_text_in(figure->arena), pc_text_in(figure->arena)};
    if (check_room(figure, err))
        return pc_failed(err);
    if (draw_vectors(figure, cairo_svg_surface_create_for_stream, files[0], lacks_font, err) ||
        draw_vectors(figure, cairo_pdf_surface_create_for_stream, files[1], lacks_font, err) ||
        draw_png(figure, files[2], err))
        return pc_failed(err);
    for (int i = 0; i < PC_COUNT(files); i++)
        if (pc_sink_put_file(sink, pc_arena_printf(figure->arena, "figures/%s.%s", name, endings[i]), files[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
}

const char *pc_file_stem(pc_arena *arena, const char *text) {
    char *stem = pc_arena_strndup(arena, text, strnlen(text, 60));
    for (char *at = stem; at && *at; at++)
        if (!strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_", *at))
            *at = '_';
    return stem;
}
