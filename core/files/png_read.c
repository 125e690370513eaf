#include <errno.h>
#include <png.h>
#include <string.h>

#include "core/files/png.h"

/* What libpng fills in. It lives outside the function that calls setjmp, so a jump leaves it intact. */
typedef struct {
    png_structp png;
    png_infop info;
    FILE *stream;
    pc_arena scratch;
    int rows, columns, channels; /* 1 to 4 channels of 16 bits; an even count ends with alpha */
    png_bytep bytes;
    percept_error *err;
} decoder;

static void on_error(png_structp png, png_const_charp message) {
    decoder *d = png_get_error_ptr(png);
    if (feof(d->stream))
        pc_error_set(d->err, PERCEPT_BAD_INPUT, "is truncated");
    else
        pc_error_set(d->err, PERCEPT_BAD_INPUT, "is a damaged PNG (%s)", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static percept_status decode_pixels(decoder *d) {
    png_read_info(d->png, d->info);
    d->rows = (int)png_get_image_height(d->png, d->info);
    d->columns = (int)png_get_image_width(d->png, d->info);
    if (d->rows > PC_MAX_SIDE || d->columns > PC_MAX_SIDE)
        return pc_refuse(d->err, "is %d wide and %d high; the limit is %d pixels a side", d->columns, d->rows,
                         PC_MAX_SIDE);
    png_set_expand_16(d->png);
    const int passes = png_set_interlace_handling(d->png);
    png_read_update_info(d->png, d->info);
    d->channels = png_get_channels(d->png, d->info);
    const size_t pitch = png_get_rowbytes(d->png, d->info);
    if (!(d->bytes = pc_arena_alloc(&d->scratch, d->rows, pitch)))
        return pc_no_memory(d->err);
    for (int pass = 0; pass < passes; pass++)
        for (int r = 0; r < d->rows; r++)
            png_read_row(d->png, d->bytes + r * pitch, NULL);
    png_read_end(d->png, NULL);
    return PERCEPT_OK;
}

static percept_status decode(decoder *d) {
    png_byte signature[8];
    const size_t got = fread(signature, 1, sizeof signature, d->stream);
    if (ferror(d->stream))
        return pc_refuse(d->err, "cannot be read: %s", strerror(errno));
    if (!got || png_sig_cmp(signature, 0, got))
        return pc_refuse(d->err, "%s", got ? "is not a PNG file" : "is empty");
    d->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, d, on_error, on_warning);
    if (!d->png || !(d->info = png_create_info_struct(d->png)))
        return pc_no_memory(d->err);
    if (setjmp(png_jmpbuf(d->png)))
        return PERCEPT_BAD_INPUT;
    png_init_io(d->png, d->stream);
    png_set_sig_bytes(d->png, sizeof signature);
    png_set_keep_unknown_chunks(d->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    return decode_pixels(d);
}

static float sample(png_const_bytep pixel, int channel) {
    return (float)(pixel[2 * channel] << 8 | pixel[2 * channel + 1]) / UINT16_MAX;
}

static bool has_colour(const decoder *d) {
    for (size_t i = 0; d->channels >= 3 && i < (size_t)d->rows * d->columns; i++) {
        png_const_bytep pixel = d->bytes + 2 * d->channels * i;
        if (memcmp(pixel, pixel + 2, 4) != 0 && (d->channels == 3 || sample(pixel, 3) > 0))
            return true;
    }
    return false;
}

static percept_status flatten(const decoder *d, float backdrop, pc_arena *arena, pc_shape *shape, float **values) {
    *shape = (pc_shape){d->rows, d->columns, has_colour(d) ? 3 : 1};
    float *out = *values = PC_NEW(arena, float, pc_shape_size(*shape));
    if (!out)
        return pc_no_memory(d->err);
    for (size_t i = 0; i < (size_t)d->rows * d->columns; i++) {
        png_const_bytep pixel = d->bytes + 2 * d->channels * i;
        const float alpha = d->channels % 2 ? 1 : sample(pixel, d->channels - 1);
        for (int k = 0; k < shape->channels; k++)
            *out++ = alpha * sample(pixel, k) + (1 - alpha) * backdrop;
    }
    return PERCEPT_OK;
}

percept_status pc_png_read(const char *path, float backdrop, pc_arena *arena, pc_shape *shape, float **values,
                           percept_error *err) {
    decoder d = {.stream = fopen(path, "rbe"), .err = err};
    if (!d.stream)
        return pc_refuse(err, "%s: cannot be opened: %s", path, strerror(errno));
    const bool failed = decode(&d) || flatten(&d, backdrop, arena, shape, values);
    png_destroy_read_struct(&d.png, &d.info, NULL);
    pc_arena_free(&d.scratch);
    fclose(d.stream);
    return failed ? pc_failed_at(err, "%s", path) : PERCEPT_OK;
}
