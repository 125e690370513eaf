#include "results/plots/canvas.h"

#include <math.h>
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

static void set_font(cairo_t *cr, double size, bool bold) {
    cairo_select_font_face(cr, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cr, size);
}

enum { LONGEST_TEXT = 200 };

/* Copies at most `limit` bytes as whole characters. Cairo gives up on invalid UTF-8, so that becomes '?'. */
static void copy_drawable(cairo_t *cr, const char *text, size_t limit, char *out) {
    size_t used = 0;
    while (text[used]) {
        char character[5] = {text[used]};
        size_t length = 1;
        for (; length < 4 && (text[used + length] & 0xc0) == 0x80; length++)
            character[length] = text[used + length];
        if (used + length > limit)
            break;
        bool valid = character[0] >= ' ' && length == 1;
        if (character[0] & 0x80) {
            cairo_t *trial = cairo_create(cairo_get_target(cr));
            cairo_text_extents(trial, character, &(cairo_text_extents_t){0});
            valid = cairo_status(trial) == CAIRO_STATUS_SUCCESS;
            cairo_destroy(trial);
        }
        memcpy(out + used, valid ? character : "????", length);
        used += length;
    }
    const char *ending = text[used] ? "…" : "";
    memcpy(out + used, ending, strlen(ending) + 1);
}

static double advance(cairo_t *cr, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(cr, text, &extents);
    return extents.x_advance;
}

double pc_canvas_text_width(cairo_t *cr, const char *text, double size) {
    char shown[LONGEST_TEXT + sizeof "…"];
    set_font(cr, size, false);
    copy_drawable(cr, text, LONGEST_TEXT, shown);
    return advance(cr, shown);
}

void pc_canvas_text(cairo_t *cr, const char *text, double x, double y, pc_lettering lettering) {
    if (!text)
        return;
    char shown[LONGEST_TEXT + sizeof "…"];
    set_font(cr, lettering.size, lettering.bold);
    copy_drawable(cr, text, LONGEST_TEXT, shown);
    const double room = lettering.max_width > 0 ? lettering.max_width : INFINITY;
    if (advance(cr, shown) > room)
        cairo_set_font_size(cr, lettering.size * fmax(0.75, 0.99 * room / advance(cr, shown)));
    for (size_t limit = strnlen(text, LONGEST_TEXT); limit > 1 && advance(cr, shown) > room; limit--)
        copy_drawable(cr, text, limit - 1, shown);
    cairo_save(cr);
    set_rgb(cr, lettering.light ? 0xffffff : 0x1a1a1a, 1);
    cairo_translate(cr, x, y);
    cairo_rotate(cr, -lettering.turn);
    cairo_move_to(cr, -lettering.align * advance(cr, shown), 0.36 * lettering.size);
    cairo_show_text(cr, shown);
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
