#include "analysis/threshold_kernel.h"

#include <math.h>

#include "core/simd.h"

enum { CELLS = PC_THRESHOLD_MUS * PC_THRESHOLD_SIGMAS };

static double posterior_mean(const pc_threshold_grid *grid, const float *right, const float *wrong) {
    float log_likelihood[CELLS];
    pc_vf peaks = pc_splat(-INFINITY);
    for (int cell = 0; cell < CELLS; cell += PC_WIDTH) {
        const int lane = cell % PC_THRESHOLD_BLOCK, start = (cell - lane) * grid->level_count + lane;
        pc_vf from_right = {0}, from_wrong = {0};
        for (int level = 0; level < grid->level_count; level++) {
            from_right += right[level] * pc_load(grid->log_right + start + level * PC_THRESHOLD_BLOCK);
            from_wrong += wrong[level] * pc_load(grid->log_wrong + start + level * PC_THRESHOLD_BLOCK);
        }
        pc_store(log_likelihood + cell, from_right + from_wrong);
        peaks = pc_max(peaks, from_right + from_wrong);
    }
    float peak = peaks[0];
    for (int lane = 1; lane < PC_WIDTH; lane++)
        peak = peaks[lane] > peak ? peaks[lane] : peak;
    pc_vf weights = {0}, moments = {0};
    for (int cell = 0; cell < CELLS; cell += PC_WIDTH) {
        const pc_vf weight = pc_exp(pc_max(pc_load(log_likelihood + cell) - peak, pc_splat(-50)));
        weights += weight;
        moments += weight * pc_load(grid->thresholds + cell);
    }
    return (double)pc_sum(moments) / pc_sum(weights);
}

const pc_threshold_kernels PC_KERNEL(pc_threshold) = {posterior_mean};
