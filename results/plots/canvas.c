#include "results/plots/canvas.h"

#include <math.h>
#include <pango/pangocairo.h>
#include <stdint.h>
#include <string.h>

/* Okabe and Ito's palette, with its pale yellow replaced by a wine red that shows on white. */
static const uint32_t palette[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x555555};

static void set_rgb(cairo_t *cr, uint32_t rgb, double opacity) {
    cairo_set_source_rgba(cr, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0, opacity);
}

void pc_canvas_colour(cairo_t *cr, int colour, double opacity) {
    set_rgb(cr, colour == PC_BLACK ? 0x1a1a1a : colour < 0 ? 0x808080 : palette[colour % PC_COUNT(palette)], opacity);
}

/* One for each drawing. Lengths are not rounded to pixels, so that every format has the same layout. */
static PangoLayout *layout_of(cairo_t *cr) {
    static const cairo_user_data_key_t key;
    PangoLayout *layout = cairo_get_user_data(cr, &key);
    if (layout)
        return layout;
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, false);
    layout = pango_layout_new(context);
    g_object_unref(context);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    if (cairo_set_user_data(cr, &key, layout, g_object_unref) == CAIRO_STATUS_SUCCESS)
        return layout;
    g_object_unref(layout);
    return NULL;
}

/* Pango falls back on other fonts for the scripts that this one lacks. */
static void set_font(PangoLayout *layout, double size, bool bold) {
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(font, "DejaVu Sans");
    pango_font_description_set_weight(font, bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);
}

/* On one line, and of a length that takes no time to shape. */
static void set_text(PangoLayout *layout, const char *text) {
    enum { MOST_CHARACTERS = 200 };
    char *shown = g_utf8_make_valid(text, -1);
    for (char *at = shown; *at; at++)
        *at = (char)((unsigned char)*at < ' ' ? '?' : *at);
    if (g_utf8_strlen(shown, -1) > MOST_CHARACTERS + (long)sizeof "…")
        memcpy(g_utf8_offset_to_pointer(shown, MOST_CHARACTERS), "…", sizeof "…");
    pango_layout_set_single_paragraph_mode(layout, true);
    pango_layout_set_width(layout, -1);
    pango_layout_set_text(layout, shown, -1);
    g_free(shown);
}

static double width_of(PangoLayout *layout) {
    PangoRectangle extents;
    pango_layout_line_get_extents(pango_layout_get_line_readonly(layout, 0), NULL, &extents);
    return pango_units_to_double(extents.width);
}

double pc_canvas_text_width(cairo_t *cr, const char *text, double size) {
    PangoLayout *layout = layout_of(cr);
    if (!layout)
        return 0;
    set_font(layout, size, false);
    set_text(layout, text);
    return width_of(layout);
}

static const cairo_user_data_key_t lacked_font;

bool pc_canvas_lacked_font(cairo_t *cr) {
    return cairo_get_user_data(cr, &lacked_font);
}

void pc_canvas_text(cairo_t *cr, const char *text, double x, double y, pc_lettering lettering) {
    PangoLayout *layout = text && *text ? layout_of(cr) : NULL;
    if (!layout)
        return;
    set_font(layout, lettering.size, lettering.bold);
    set_text(layout, text);
    if (lettering.max_width > 0 && width_of(layout) > lettering.max_width) {
        /* Each new size costs a search for fonts, so there are few. */
        const double share = fmax(0.75, floor(20 * lettering.max_width / width_of(layout) - 0.1) / 20);
        set_font(layout, share * lettering.size, lettering.bold);
        pango_layout_set_width(layout, pango_units_from_double(lettering.max_width));
    }
    if (pango_layout_get_unknown_glyphs_count(layout))
        cairo_set_user_data(cr, &lacked_font, cr, NULL);
    cairo_save(cr);
    set_rgb(cr, lettering.light ? 0xffffff : 0x1a1a1a, 1);
    cairo_translate(cr, x, y);
    cairo_rotate(cr, -lettering.turn);
    cairo_move_to(cr, -lettering.align * width_of(layout), 0.36 * lettering.size);
    pango_cairo_show_layout_line(cr, pango_layout_get_line_readonly(layout, 0));
    cairo_restore(cr);
    cairo_new_path(cr);
}

void pc_canvas_line(cairo_t *cr, double x0, double y0, double x1, double y1) {
    cairo_move_to(cr, x0, y0);
    cairo_line_to(cr, x1, y1);
    cairo_stroke(cr);
}

void pc_canvas_fill(cairo_t *cr, pc_box box) {
    cairo_rectangle(cr, box.x, box.y, box.width, box.height);
    cairo_fill(cr);
}

/* Markers differ in shape as well as colour, so that a figure survives printing in grey. */
void pc_canvas_marker(cairo_t *cr, const pc_series *series, double x, double y, double area) {
    static const struct {
        int corners;
        double reach, turn;
    } shapes[] = {{0, 1, 0}, {4, 1.25, M_PI / 4}, {3, 1.35, -M_PI / 2}, {4, 1.25, 0}, {3, 1.35, M_PI / 2}};
    const int shape = series->colour < 0 ? 0 : series->colour % PC_COUNT(shapes);
    const double radius = 2.3 * sqrt(area) * shapes[shape].reach;
    cairo_new_path(cr);
    if (!shapes[shape].corners)
        cairo_arc(cr, x, y, radius, 0, 2 * M_PI);
    for (int corner = 0; corner < shapes[shape].corners; corner++) {
        const double angle = shapes[shape].turn + 2 * M_PI * corner / shapes[shape].corners;
        cairo_line_to(cr, x + radius * cos(angle), y + radius * sin(angle));
    }
    cairo_close_path(cr);
    if (series->hollow) {
        set_rgb(cr, 0xffffff, 1);
        cairo_fill_preserve(cr);
    }
    pc_canvas_colour(cr, series->colour, 1);
    cairo_set_line_width(cr, 0.9);
    (series->hollow ? cairo_stroke : cairo_fill)(cr);
}

void pc_canvas_stroke_series(cairo_t *cr, const pc_series *series) {
    static const double dashes[] = {4, 2.5};
    pc_canvas_colour(cr, series->colour, series->faint ? 0.4 : 1);
    cairo_set_line_width(cr, series->faint ? 0.5 : 1.3);
    cairo_set_dash(cr, dashes, series->dashed || series->colour >= PC_COUNT(palette) ? 2 : 0, 0);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
}

void pc_canvas_mark(cairo_t *cr, const pc_mark *mark, pc_box box) {
    static const double dots[] = {1.5, 2};
    pc_canvas_colour(cr, PC_GREY, mark->from == mark->to ? 1 : 0.15);
    if (mark->from != mark->to) {
        pc_canvas_fill(cr, box);
        return;
    }
    cairo_set_line_width(cr, 0.7);
    cairo_set_dash(cr, dots, 2, 0);
    pc_canvas_line(cr, box.x, box.y, box.x + box.width, box.y + box.height);
    cairo_set_dash(cr, NULL, 0, 0);
}

static uint32_t blend(const uint32_t *stops, int count, double share) {
    const double place = share * (count - 1);
    const int first = (int)fmin(place, count - 2);
    uint32_t rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double from = stops[first] >> shift & 255, to = stops[first + 1] >> shift & 255;
        rgb |= (uint32_t)lround(from + (to - from) * (place - first)) << shift;
    }
    return rgb;
}

static double share_of_scale(const pc_picture *picture, float value) {
    return picture->high > picture->low ? fmin(1, fmax(0, (value - picture->low) / (picture->high - picture->low)))
                                        : 0.5;
}

static uint32_t cell_colour(const pc_picture *picture, size_t cell) {
    /* Viridis and ColorBrewer's blue to red; both are colour-blind safe. */
    static const uint32_t maps[][5] = {[PC_GREYS] = {0, 0x404040, 0x808080, 0xc0c0c0, 0xffffff},
                                       [PC_SEQUENTIAL] = {0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725},
                                       [PC_DIVERGING] = {0x0571b0, 0x92c5de, 0xf7f7f7, 0xf4a582, 0xca0020}};
    const float *value = picture->values + cell * picture->shape.channels;
    if (isnan(*value))
        return 0xffffff;
    if (picture->shape.channels < 3)
        return blend(maps[picture->map], 5, share_of_scale(picture, *value));
    uint32_t rgb = 0;
    for (int channel = 0; channel < 3; channel++)
        rgb = rgb << 8 | (uint32_t)lround(255 * share_of_scale(picture, value[channel]));
    return rgb;
}

bool pc_picture_is_dark(const pc_picture *picture, int cell) {
    const uint32_t rgb = cell_colour(picture, (size_t)cell);
    return 0.3 * (rgb >> 16) + 0.59 * (rgb >> 8 & 255) + 0.11 * (rgb & 255) < 130;
}

/* Viewers smooth embedded images, so small pictures are enlarged first to keep their cells sharp. */
void pc_canvas_picture(cairo_t *cr, const pc_picture *picture, pc_box box) {
    const int across = (int)fmax(1, 2.5 * box.width / picture->shape.columns);
    const int down = (int)fmax(1, 2.5 * box.height / picture->shape.rows);
    const int width = picture->shape.columns * across, height = picture->shape.rows * down;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *data = cairo_image_surface_get_data(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (int y = 0; data && y < height; y++) {
        uint32_t *row = (uint32_t *)(data + y * stride);
        for (int x = 0; x < width; x++)
            row[x] = y % down     ? (row - stride / sizeof *row)[x]
                     : x % across ? row[x - 1]
                                  : cell_colour(picture, (size_t)(y / down) * picture->shape.columns + x / across);
    }
    cairo_surface_mark_dirty(image);
    cairo_save(cr);
    cairo_translate(cr, box.x, box.y);
    cairo_scale(cr, box.width / width, box.height / height);
    cairo_set_source_surface(cr, image, 0, 0); /* passes a failed allocation on to `cr` */
    cairo_paint(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}
