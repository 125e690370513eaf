#include "stimuli/display_kernel.h"

static int clip(const float *values, int count, float black, float scale, float *out) {
    const float slack = 1e-6f; /* a value at black or white, give or take rounding, has lost nothing */
    int clipped = 0;
    for (int i = 0; i < count; i++) {
        const float luminance = (values[i] - black) * scale;
        clipped += (luminance < -slack) | (luminance > 1 + slack);
        out[i] = luminance < 0 ? 0 : luminance > 1 ? 1 : luminance;
    }
    return clipped;
}

/* Thresholds are added in fixed point, where there is no multiply-add for a compiler to fuse. */
static void round_codes(const float *values, int count, int top, const uint32_t *words, uint16_t *codes) {
    enum { FRACTION = 14 };
    const float scale = (float)(top << FRACTION);
    for (int i = 0; i < count; i++) {
        const uint32_t threshold = words ? words[i] >> (32 - FRACTION) : 1 << (FRACTION - 1);
        codes[i] = (uint16_t)(((int32_t)(values[i] * scale) + threshold) >> FRACTION);
    }
}

const pc_display_kernels PC_KERNEL(pc_display) = {clip, round_codes};
