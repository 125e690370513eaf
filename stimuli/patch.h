/* A Gabor patch or a Vernier pair in one tile of an image, for experiments and for stimulus sets alike. */
#ifndef PERCEPT_STIMULI_PATCH_H
#define PERCEPT_STIMULI_PATCH_H

#include "stimuli/noise.h"
#include "stimuli/render.h"

/* Lengths are in pixels. Every field is a double, so that two that look alike have the same bytes. */
typedef struct {
    percept_gabor gabor;
    double count;              /* 1, or 2 for a Vernier pair */
    double offset, separation; /* of a pair */
    double tiles, tile;        /* the image is a column of tiles, and this is the one drawn in, from 1 */
    double aperture;           /* the diameter of a circle about the patch's position; 0 for none */
} pc_patch;

pc_aperture pc_patch_aperture(const pc_patch *patch, pc_shape image);

/* Adds the patch to a grey image, and resets what is outside its aperture to `background`. */
percept_status pc_patch_add(const pc_patch *patch, float background, pc_shape shape, float *image, percept_error *err);

#endif
