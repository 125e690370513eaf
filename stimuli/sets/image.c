#include "stimuli/sets/image.h"

#include <math.h>
#include <string.h>

#include "core/files/npy.h"
#include "core/files/png.h"

static int bits_of(const pc_set *set) {
    return set->settings.npy ? 32 : set->settings.deep ? 16 : 8;
}

static percept_status resolve_screen(pc_set_settings *s, percept_error *err) {
    const int given = (s->screen_width > 0) + (s->screen_pixels > 0) + (s->distance > 0);
    if (given && (given < 3 || s->pixels_per_degree))
        return pc_refuse(err, "give --pixels-per-degree, or all of --screen-width, --screen-pixels and --distance");
    if (given)
        s->pixels_per_degree = s->screen_pixels / s->screen_width * s->distance * M_PI / 180;
    if (s->pixels_per_degree && !(s->pixels_per_degree >= 0.01 && s->pixels_per_degree <= 1e5))
        return pc_refuse(err, "%g pixels per degree is outside 0.01 to 100000", s->pixels_per_degree);
    return PERCEPT_OK;
}

static percept_status resolve_encoding(pc_set_settings *s, percept_error *err) {
    if (s->gamma && (s->gamma < 0.1 || s->encoding == PC_SRGB))
        return pc_refuse(err, "--gamma must be at least 0.1, and cannot go with --encoding srgb");
    if (s->gamma)
        s->encoding = PC_GAMMA;
    else
        s->gamma = s->encoding == PC_GAMMA ? 2.2 : s->encoding == PC_SRGB ? 2.4 : 1;
    if (s->npy && (s->deep || s->encoding != PC_LINEAR || s->dither || s->fit))
        return pc_refuse(err, "--format npy holds exact values, so takes no --bits, --encoding, --gamma, --dither or "
                              "--fit");
    return PERCEPT_OK;
}

percept_status pc_set_prepare_images(pc_set *set, percept_error *err) {
    set->ending = set->settings.npy ? "npy" : "png";
    set->columns = "unit,pixels_per_unit,bits,dither,pixel_encoding,pixel_gamma,black_value,white_value,contrast_scale,"
                   "clipped";
    return resolve_screen(&set->settings, err) || resolve_encoding(&set->settings, err) ? pc_failed(err) : PERCEPT_OK;
}

percept_status pc_set_require_whole(const pc_set *set, int list, percept_error *err) {
    const pc_reals reals = set->settings.lists[list].reals;
    for (int i = 0; i < reals.count; i++)
        if (reals.values[i] != floor(reals.values[i]))
            return pc_refuse(err, "%s must be a whole number, not %g", set->kind->params[list].name, reals.values[i]);
    return PERCEPT_OK;
}

double pc_set_background(const pc_set *set, double luminance) {
    const pc_display display = {.encoding = set->settings.encoding, .gamma = set->settings.gamma};
    return set->settings.npy ? luminance : pc_display_floor(&display, bits_of(set), luminance);
}

pc_display pc_set_display(const pc_set *set, const pc_set_item *item) {
    const double slope = item->slope * set->contrast_scale;
    return (pc_display){.encoding = set->settings.encoding,
                        .gamma = set->settings.gamma,
                        .black = item->centre - item->luminance / slope,
                        .white = item->centre + (1 - item->luminance) / slope};
}

typedef struct {
    float *noisy;
    uint16_t *codes;
    pc_png_writer *png;
    pc_noise_maker noise_maker;
} buffers;

static buffers *buffers_of(const pc_set *set, pc_set_worker *worker) {
    if (worker->state)
        return worker->state;
    buffers made = {.noisy = PC_NEW(&worker->arena, float, pc_shape_size(set->largest))};
    if (!set->settings.npy) {
        made.codes = PC_NEW(&worker->arena, uint16_t, pc_shape_size(set->largest));
        made.png = pc_png_writer_make(set->largest, bits_of(set), &worker->arena);
    }
    if (made.noisy && (set->settings.npy || (made.codes && made.png)))
        worker->state = pc_arena_copy(&worker->arena, &made, sizeof made);
    return worker->state;
}

/* NULL if memory ran out. */
static const float *add_noise(const pc_set *set, const pc_set_item *item, const float *pattern, buffers *b,
                              pc_arena *arena) {
    if (pc_noise_is_absent(&item->noise))
        return pattern;
    const size_t size = pc_shape_size(item->shape);
    pc_rng rng = pc_rng_stream(set->settings.seed, 0, item->index, "pixel noise");
    if (pc_noise_is_plain(&item->noise)) {
        pc_add_white_noise(pattern, size, item->noise.sd, NULL, &rng, b->noisy);
        return b->noisy;
    }
    if (b->noise_maker.shape.rows != item->shape.rows || b->noise_maker.shape.columns != item->shape.columns)
        b->noise_maker = (pc_noise_maker){.shape = item->shape, .arena = arena};
    memcpy(b->noisy, pattern, size * sizeof *pattern);
    return pc_add_noise(&b->noise_maker, &item->noise, &rng, b->noisy) ? b->noisy : NULL;
}

percept_status pc_set_save_image(const pc_set *set, const pc_set_item *item, const float *pattern, const char *path,
                                 pc_set_worker *worker, percept_error *err) {
    const pc_set_settings *s = &set->settings;
    buffers *b = buffers_of(set, worker);
    const float *values = b ? add_noise(set, item, pattern, b, &worker->arena) : NULL;
    if (!values)
        return pc_no_memory(err);
    const pc_display display = pc_set_display(set, item);
    const size_t size = pc_shape_size(item->shape);
    pc_rng rng = pc_rng_stream(s->seed, 0, item->index, "dither");
    const double clipped =
        s->npy ? 0 : (double)pc_display_encode(&display, bits_of(set), s->dither ? &rng : NULL, values, size, b->codes);
    worker->clipped += clipped / size;
    pc_text_printf(&worker->rows, ",%s,%.10g,%d,%d,%s,%.10g,%.10g,%.10g,%.10g,%.6g",
                   s->pixels_per_degree ? "degrees" : "pixels", s->pixels_per_degree ? s->pixels_per_degree : 1,
                   bits_of(set), s->dither, pc_encoding_name(s->encoding), s->gamma, display.black, display.white,
                   set->contrast_scale, clipped / size);
    if (worker->out) {
        memcpy(worker->out, values, size * sizeof *values);
        return PERCEPT_OK;
    }
    if (!s->npy)
        return pc_png_writer_put(b->png, path, item->shape, b->codes, err);
    const size_t extents[] = {item->shape.rows, item->shape.columns, item->shape.channels};
    return pc_npy_write(path, PC_FLOAT32, item->shape.channels > 1 ? 3 : 2, extents, values, err);
}
