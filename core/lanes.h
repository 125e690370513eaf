/* Blocks of 16 trials side by side: value i of trial t is at [i * PC_LANES + t], so that one vector instruction
 * works on many trials and none needs a shuffle. */
#ifndef PERCEPT_CORE_LANES_H
#define PERCEPT_CORE_LANES_H

#include "core/cpu.h"
#include "core/shape.h"

enum { PC_LANES = 16 };

static inline int pc_lane_blocks(int trials) {
    return (trials + PC_LANES - 1) / PC_LANES;
}

typedef struct {
    /* Lane t becomes rows[t], plus keep[t] times what it held unless `keep` is NULL. All 16 rows are needed. */
    void (*from_rows)(const float *const *rows, const float *keep, size_t size, float *lanes);
    /* The 16 rows are written one after another. */
    void (*to_rows)(const float *lanes, size_t size, float *rows);
    /* pc_normalise in each lane, after multiplying each row of the shape by its gain unless `gains` is NULL.
     * `out` may be `lanes`. */
    void (*normalise)(const float *lanes, pc_shape shape, const float *gains, float *out);
    /* The same for one trial, across its values. */
    void (*normalise_one)(const float *values, pc_shape shape, const float *gains, float *out);
    /* For one trial: `out` becomes `values` plus `weight` times `more`, and may be `values`. */
    void (*add_one)(const float *values, float weight, const float *more, size_t size, float *out);
} pc_lane_kernels;

PC_KERNEL_DECLARE(pc_lane_kernels, pc_lanes);

/* Subtracts the mean and divides by the population sd, or by 1 if that is 0. */
void pc_normalise(float *values, size_t size);

#endif
