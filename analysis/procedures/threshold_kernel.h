/* The sum over the grid behind pc_threshold_posterior. */
#ifndef PERCEPT_ANALYSIS_PROCEDURES_THRESHOLD_KERNEL_H
#define PERCEPT_ANALYSIS_PROCEDURES_THRESHOLD_KERNEL_H

#include "analysis/procedures/threshold.h"

/* A block is a square of four sigmas by four mus, in which mu changes faster. */
enum { PC_THRESHOLD_BLOCK = 16, PC_THRESHOLD_MUS = 120, PC_THRESHOLD_SIGMAS = 52 };

/* Sums over each of the four grids, twice as coarse, that the grid interleaves. */
typedef struct {
    double weights[4], moments[4];
} pc_threshold_sums;

typedef struct {
    pc_threshold_sums (*sum)(const pc_threshold_grid *grid, const float *right, const float *wrong);
} pc_threshold_kernels;

PC_KERNEL_DECLARE(pc_threshold_kernels, pc_threshold);

#endif
