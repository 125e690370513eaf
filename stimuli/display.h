/* How a model's values become the codes in an image file, and back.
 *
 * Luminance, from 0 to 1, is (value - black) / (white - black). The code, also from 0 to 1, is the luminance itself,
 * luminance^(1 / gamma), or its sRGB encoding (IEC 61966-2-1). */
#ifndef PERCEPT_STIMULI_DISPLAY_H
#define PERCEPT_STIMULI_DISPLAY_H

#include "core/param.h"
#include "core/random.h"
#include "core/shape.h"

enum { PC_LINEAR, PC_GAMMA, PC_SRGB }; /* in the order of PC_ENCODINGS */
#define PC_ENCODINGS "linear|gamma|srgb"
const char *pc_encoding_name(int encoding);

typedef struct {
    int encoding;
    double gamma, black, white;
} pc_display;

/* Rows for a parameter table whose settings have a pc_display at the offset `at`. */
// clang-format off
#define PC_DISPLAY_PARAMS(at) \
    {"encoding", PC_CHOICE, (at) + offsetof(pc_display, encoding), "linear", 0, 0, PC_ENCODINGS, \
     "how the PNGs' codes relate to luminance"}, \
    {"gamma", PC_REAL, (at) + offsetof(pc_display, gamma), "2.2", 0.1, 10, "", "the exponent of the gamma encoding"}, \
    {"black", PC_REAL, (at) + offsetof(pc_display, black), "0", -1e9, 1e9, "", "the value that a black pixel stands for"}, \
    {"white", PC_REAL, (at) + offsetof(pc_display, white), "1", -1e9, 1e9, "", "the value that a white pixel stands for"}
// clang-format on

/* The greatest luminance, no more than the one given, that a whole code of so many bits shows exactly. */
double pc_display_floor(const pc_display *display, int bits, double luminance);

/* Turns values into whole codes, clipping at black and white, and gives how many were clipped. With a stream to dither
 * from, each rounds up with the chance that keeps its mean; with NULL, to the nearest. */
size_t pc_display_encode(const pc_display *display, int bits, pc_rng *dither, const float *values, size_t count,
                         uint16_t *codes);

/* Reads a PNG and decodes it; transparency shows the value midway between black and white. A file whose name ends in
 * .npy holds values already. */
percept_status pc_image_read(const char *path, const pc_display *display, pc_arena *arena, pc_shape *shape,
                             float **values, percept_error *err);

/* Copies an image into one channel or three. Colour becomes grey by Rec. 709 luminance, and `out` may then be
 * `values`. */
void pc_image_convert(const float *values, pc_shape shape, int channels, float *out);

#endif
