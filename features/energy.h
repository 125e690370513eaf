/* Normalised energy channels over orientation, frequency and a grid of pools. docs/reweighting.md has the equations. */
#ifndef PERCEPT_FEATURES_ENERGY_H
#define PERCEPT_FEATURES_ENERGY_H

#include "features/stage.h"

enum { PC_MOST_ENERGY_FREQUENCIES = 16, PC_MOST_ENERGY_ANGLES = 64, PC_MOST_ENERGY_SIDE = 1024 };

/* Full widths at half height. */
typedef struct {
    double degrees, octaves;
} pc_energy_tuning;

/* Lengths are in degrees. */
typedef struct {
    pc_stage_settings common;
    pc_reals angles, frequencies, neighbours;
    pc_energy_tuning specific, invariant;
    bool has_invariant, match;
    double saturation, field, pixels_per_degree;
    int locations;
    struct {
        int rows, columns;
        double width, x_spacing, y_spacing;
    } pools;
} pc_energy_settings;

/* For a window of an image, whose sides are even. Read-only once made. */
typedef struct pc_energy pc_energy;

percept_status pc_energy_make(const pc_energy_settings *settings, pc_shape window, pc_arena *arena,
                              const pc_energy **energy, percept_error *err);

/* One thread's working memory, which starts with room for the window. */
float *pc_energy_scratch(const pc_energy *energy, pc_arena *arena);

/* From the window's contrasts, at the start of the scratch, to the drives by pool, frequency and angle. `invariant` is
 * not written unless the settings have that set. */
void pc_energy_apply(const pc_energy *energy, float *scratch, float *specific, float *invariant);

/* Settles the scale, the field and the pools from the display's examples. */
percept_status pc_energy_match(const pc_stage_display *display, pc_energy_settings *settings, percept_error *err);

extern const pc_stage_type pc_energy_stage;

#endif
