/* One filter's energy, pooled over space without an inverse transform.
 *
 * With Y the filtered spectrum, and G and H the transforms of a pool's weights down the rows and across the columns,
 * the pooled energy is the sum of conj(Y[a, c]) Y[b, d] G(b - a) H(d - c). That is two products with Toeplitz matrices,
 * on the small box of bins that the filter passes. Two symmetries save most of the work. Swapping the two bins only
 * conjugates a term, so b >= a is enough. And mirror-image pools have conjugate transforms, so they share products.
 *
 * A complex number is two floats, and a table that multiplies such numbers holds each value twice. */
#ifndef PERCEPT_FEATURES_ENERGY_KERNEL_H
#define PERCEPT_FEATURES_ENERGY_KERNEL_H

#include <stddef.h>

#include "core/cpu.h"

enum { PC_ENERGY_PITCH = 16, PC_ENERGY_ROWS = 4, PC_MOST_POOL_LINES = 8 };

typedef struct {
    int top, left;          /* of its box, in the spectrum */
    int rows, columns;      /* of bins that it passes */
    int padded_rows, pitch; /* in floats, rounded up to PC_ENERGY_ROWS and PC_ENERGY_PITCH */
    const float *gains;     /* padded_rows by pitch */
} pc_energy_filter;

/* The rows or the columns of a grid of pools. The first half's tables give, by lag, the real part of their weights'
 * transform, and their mirror images' the imaginary part. Each points at lag 0. */
typedef struct {
    const float *tables[PC_MOST_POOL_LINES];
    int count;
} pc_pool_lines;

typedef struct {
    pc_pool_lines down;   /* G: 0 for negative lags, and doubled for positive ones */
    pc_pool_lines across; /* conj(H) */
} pc_pool_grid;

/* It has PC_ENERGY_ROWS spare rows, and each row PC_ENERGY_PITCH spare floats. */
typedef struct {
    const float *bins;
    int pitch;
} pc_energy_spectrum;

static inline size_t pc_energy_scratch_size(const pc_energy_filter *filter, const pc_pool_grid *pools) {
    return (size_t)(1 + pools->down.count + pools->across.count) * filter->padded_rows * filter->pitch;
}

typedef struct {
    /* Writes each pool's energy, row by row, and gives the mean energy over the image. */
    float (*pool)(const pc_energy_filter *filter, pc_energy_spectrum spectrum, const pc_pool_grid *pools,
                  float *scratch, float *pooled);
} pc_energy_kernels;

PC_KERNEL_DECLARE(pc_energy_kernels, pc_energy);

#endif
