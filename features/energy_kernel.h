/* One filter's energy, pooled over space without an inverse transform.
 *
 * With Y the filtered spectrum, and G and H the transforms of a pool's weights down the rows and across the columns,
 * the pooled energy is the sum of conj(Y[a, c]) Y[b, d] G(b - a) H(d - c). That is two products with Toeplitz matrices,
 * on the small box of bins that the filter passes. */
#ifndef PERCEPT_FEATURES_ENERGY_KERNEL_H
#define PERCEPT_FEATURES_ENERGY_KERNEL_H

#include <stddef.h>

#include "core/cpu.h"

enum { PC_ENERGY_PITCH = 16, PC_ENERGY_ROWS = 4, PC_MOST_POOL_LINES = 8 };

typedef struct {
    int top, left;          /* of its box, in the spectrum */
    int rows, columns;      /* that it passes */
    int padded_rows, pitch; /* those, rounded up to PC_ENERGY_ROWS and PC_ENERGY_PITCH */
    const float *gains;     /* rows by pitch */
} pc_energy_filter;

/* One row or column of pools: the transform of its weights, by lag. Each points at lag 0. */
typedef struct {
    const float *real, *imaginary; /* the second is NULL if it is all 0 */
} pc_pool_line;

typedef struct {
    pc_pool_line down[PC_MOST_POOL_LINES], across[PC_MOST_POOL_LINES];
    int rows, columns;
} pc_pool_grid;

/* Each row has PC_ENERGY_PITCH spare values at its end. */
typedef struct {
    const float *real, *imaginary;
    int pitch;
} pc_energy_spectrum;

static inline size_t pc_energy_scratch_size(const pc_energy_filter *filter, const pc_pool_grid *pools) {
    return (size_t)(3 + pools->columns) * 2 * filter->padded_rows * filter->pitch;
}

typedef struct {
    /* Writes each pool's energy, row by row, and gives the mean energy over the image. */
    float (*pool)(const pc_energy_filter *filter, pc_energy_spectrum spectrum, const pc_pool_grid *pools,
                  float *scratch, float *pooled);
} pc_energy_kernels;

PC_KERNEL_DECLARE(pc_energy_kernels, pc_energy);

#endif
