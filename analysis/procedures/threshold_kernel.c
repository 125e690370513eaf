#include "analysis/procedures/threshold_kernel.h"

#include <math.h>

#include "core/simd.h"

enum { CELLS = PC_THRESHOLD_MUS * PC_THRESHOLD_SIGMAS };

static pc_threshold_sums sum(const pc_threshold_grid *grid, const float *right, const float *wrong) {
    float log_likelihood[CELLS];
    pc_vf peaks = pc_splat(-INFINITY);
    for (int cell = 0; cell < CELLS; cell += PC_WIDTH) {
        const int lane = cell % PC_THRESHOLD_BLOCK, start = (cell - lane) * grid->levels.count + lane;
        pc_vf from_right = {0}, from_wrong = {0};
        for (int level = 0; level < grid->levels.count; level++) {
            from_right += right[level] * pc_load(grid->log_right + start + level * PC_THRESHOLD_BLOCK);
            from_wrong += wrong[level] * pc_load(grid->log_wrong + start + level * PC_THRESHOLD_BLOCK);
        }
        pc_store(log_likelihood + cell, from_right + from_wrong);
        peaks = pc_max(peaks, from_right + from_wrong);
    }
    float peak = peaks[0];
    for (int lane = 1; lane < PC_WIDTH; lane++)
        peak = peaks[lane] > peak ? peaks[lane] : peak;
    enum { VECTORS = PC_THRESHOLD_BLOCK / PC_WIDTH };
    pc_vf weights[VECTORS] = {0}, moments[VECTORS] = {0};
    for (int cell = 0; cell < CELLS; cell += PC_WIDTH) {
        const pc_vf weight = pc_exp(pc_max(pc_load(log_likelihood + cell) - peak, pc_splat(-50)));
        weights[cell / PC_WIDTH % VECTORS] += weight;
        moments[cell / PC_WIDTH % VECTORS] += weight * pc_load(grid->thresholds + cell);
    }
    pc_threshold_sums sums = {0};
    for (int place = 0; place < PC_THRESHOLD_BLOCK; place++) {
        const int coarse = 2 * (place / 4 % 2) + place % 2;
        sums.weights[coarse] += weights[place / PC_WIDTH][place % PC_WIDTH];
        sums.moments[coarse] += moments[place / PC_WIDTH][place % PC_WIDTH];
    }
    return sums;
}

const pc_threshold_kernels PC_KERNEL(pc_threshold) = {.sum = sum};
