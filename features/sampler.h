/* The Gabor bank's response to white pixel noise, drawn exactly and without an image.
 *
 * The bank is linear and shifts with position, so its response is Gaussian with a block-circulant covariance. A DFT
 * over positions turns that into one Hermitian matrix per frequency, which is factored by its eigenvalues because it
 * is far from full rank. Each complex draw gives two independent maps, in its real and imaginary parts. */
#ifndef PERCEPT_FEATURES_SAMPLER_H
#define PERCEPT_FEATURES_SAMPLER_H

#include "core/random.h"
#include "features/bank.h"

/* Read-only once made, so threads may share it. */
typedef struct {
    pc_shape map;
    int rank;             /* normals needed for one map */
    const int *ranks;     /* by frequency */
    const float *factors; /* by frequency, group of orientations, eigenvector, orientation, then real and imaginary */
    /* The inverse DFT takes two passes, of `outer` and `inner` points, whose product is the number of positions. Their
     * complex weights are by output and then input. */
    int outer, inner;
    const float *first_pass, *second_pass;
} pc_sampler;

/* True if the positions wrap round evenly, which the method needs, and factoring would take only seconds. */
bool pc_sampler_applies(const pc_bank *bank);

percept_status pc_sampler_make(const pc_bank *bank, pc_arena *arena, pc_sampler *sampler, percept_error *err);

/* Working memory for one thread's draws, or NULL. */
float *pc_sampler_scratch(const pc_sampler *sampler, pc_arena *arena);

/* Fills one block of lanes, aligned to 64 bytes, with the responses to 16 images of noise with sd 1. */
void pc_sampler_draw(const pc_sampler *sampler, pc_rng *rng, float *scratch, float *lanes);

#endif
