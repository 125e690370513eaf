/* The Gabor bank of Liu et al. (2024): a grey image becomes a map of vertical position by orientation.
 *
 * Kernel k, for theta = 180 k / orientations degrees, is
 *     0.5 exp(-(x^2 + y^2) / (2 sigma^2)) cos(2 pi frequency (x cos theta + y sin theta) + phase).
 * It spans the image's whole width, x = -columns/2 .. rightwards, and `height` rows, y = -height/2 .. downwards.
 * Position p puts y = 0 on row (p + 1) stride. Rows wrap round, and there are rows / stride positions, rounded down. */
#ifndef PERCEPT_FEATURES_BANK_H
#define PERCEPT_FEATURES_BANK_H

#include "core/param.h"
#include "core/shape.h"

typedef struct {
    int orientations, height, stride;
    double frequency, sigma, phase;
} pc_bank_settings;

extern const pc_param pc_bank_params[];

/* The same rows, for these settings at an offset. */
// clang-format off
#define PC_BANK_AT(start, field) ((start) + offsetof(pc_bank_settings, field))
#define PC_BANK_PARAMS(start) \
    {"orientations", PC_INT, PC_BANK_AT(start, orientations), "18", 1, 90, "", "kernels, evenly spread over 180 degrees"}, \
    {"frequency", PC_REAL, PC_BANK_AT(start, frequency), "0.01", 0, 0.5, "cycles/pixel", "the kernels' spatial frequency"}, \
    {"sigma", PC_REAL, PC_BANK_AT(start, sigma), "30", 0.1, PC_MAX_SIDE, "pixels", "the sd of the kernels' envelope"}, \
    {"phase", PC_REAL, PC_BANK_AT(start, phase), "90", -360, 360, "degrees", "the kernels' cosine phase"}, \
    {"height", PC_INT, PC_BANK_AT(start, height), "100", 1, PC_MAX_SIDE, "pixels", "rows that a kernel spans"}, \
    {"stride", PC_INT, PC_BANK_AT(start, stride), "10", 1, PC_MAX_SIDE, "pixels", "rows from one position to the next"}
// clang-format on

/* Read-only once made, so threads may share it. */
typedef struct {
    pc_bank_settings settings;
    pc_shape image, map;
    /* Each kernel is the sum of two products of a profile across and a profile down. By kernel, term, then pixel. */
    const double *across, *down;
    const struct pc_bank_plan *plan;
} pc_bank;

/* The image must have one channel, and at least `height` and `stride` rows. */
percept_status pc_bank_make(const pc_bank_settings *settings, pc_shape image, pc_arena *arena, pc_bank *bank,
                            percept_error *err);

/* Working memory for one thread's calls of pc_bank_apply, or NULL. */
float *pc_bank_scratch(const pc_bank *bank, pc_arena *arena);

/* Writes the map, position by position. */
void pc_bank_apply(const pc_bank *bank, const float *image, float *scratch, float *map);

#endif
