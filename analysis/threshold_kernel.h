/* The sum over the grid behind pc_threshold_posterior. */
#ifndef PERCEPT_ANALYSIS_THRESHOLD_KERNEL_H
#define PERCEPT_ANALYSIS_THRESHOLD_KERNEL_H

#include "analysis/threshold.h"

enum { PC_THRESHOLD_BLOCK = 16, PC_THRESHOLD_MUS = 120, PC_THRESHOLD_SIGMAS = 52 };

typedef struct {
    double (*posterior_mean)(const pc_threshold_grid *grid, const float *right, const float *wrong);
} pc_threshold_kernels;

PC_KERNEL_DECLARE(pc_threshold_kernels, pc_threshold);

#endif
