#include "stimuli/display.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/files/npy.h"
#include "core/files/png.h"
#include "stimuli/display_kernel.h"

const char *pc_encoding_name(int encoding) {
    return encoding == PC_SRGB ? "srgb" : encoding == PC_GAMMA ? "gamma" : "linear";
}

static float code_of(const pc_display *display, float luminance) {
    if (display->encoding == PC_SRGB)
        return luminance <= 0.0031308f ? 12.92f * luminance : 1.055f * powf(luminance, 1 / 2.4f) - 0.055f;
    return display->encoding == PC_GAMMA ? powf(luminance, 1 / display->gamma) : luminance;
}

static float luminance_of(const pc_display *display, float code) {
    if (display->encoding == PC_SRGB)
        return code <= 0.04045f ? code / 12.92f : powf((code + 0.055f) / 1.055f, 2.4f);
    return display->encoding == PC_GAMMA ? powf(code, display->gamma) : code;
}

double pc_display_floor(const pc_display *display, int bits, double luminance) {
    const float top = (1 << bits) - 1, slack = 0.02f; /* forgives a luminance typed to a few digits */
    return luminance_of(display, floorf(top * code_of(display, luminance) + slack) / top);
}

size_t pc_display_encode(const pc_display *display, int bits, pc_rng *dither, const float *values, size_t count,
                         uint16_t *codes) {
    enum { BLOCK = 2048 };
    const pc_display_kernels *kernels = PC_KERNEL_FOR(pc_display, pc_cpu_isa());
    float block[BLOCK];
    uint32_t words[BLOCK];
    size_t clipped = 0;
    for (size_t done = 0; done < count; done += BLOCK) {
        const int size = count - done < BLOCK ? (int)(count - done) : BLOCK;
        clipped += kernels->clip(values + done, size, display->black, 1 / (display->white - display->black), block);
        for (int i = 0; display->encoding != PC_LINEAR && i < size; i++)
            block[i] = code_of(display, block[i]);
        if (dither)
            pc_rng_words(dither, words, size);
        kernels->round(block, size, (1 << bits) - 1, dither ? words : NULL, codes + done);
    }
    return clipped;
}

percept_status pc_image_read(const char *path, const pc_display *display, pc_arena *arena, pc_shape *shape,
                             float **values, percept_error *err) {
    const char *ending = strrchr(path, '.');
    if (ending && !strcasecmp(ending, ".npy"))
        return pc_npy_read_image(path, arena, shape, values, err);
    if (pc_png_read(path, code_of(display, 0.5f), arena, shape, values, err))
        return pc_failed(err);
    for (size_t i = 0; i < pc_shape_size(*shape); i++)
        (*values)[i] = display->black + (display->white - display->black) * luminance_of(display, (*values)[i]);
    return PERCEPT_OK;
}

void pc_image_convert(const float *values, pc_shape shape, int channels, float *out) {
    if (shape.channels == channels) {
        memmove(out, values, pc_shape_size(shape) * sizeof *out);
        return;
    }
    for (size_t i = 0; i < (size_t)shape.rows * shape.columns; i++)
        if (channels == 1)
            out[i] = 0.2126f * values[3 * i] + 0.7152f * values[3 * i + 1] + 0.0722f * values[3 * i + 2];
        else
            out[3 * i] = out[3 * i + 1] = out[3 * i + 2] = values[i];
}
