/* The Hebbian rules for one gain per position (Liu et al. 2024). A position is a row of the input.
 *
 * Each rule takes a batch in lanes, `raw` before the gain and `gained` after it, both normalised, and adds
 * rate times a mean over consecutive pairs of trials:
 *   competitive  mean over the row of T[t] T[t + 1], where T is the sign of `gained`, or 0 within `threshold` of zero.
 *                Gains stop at 0. This is the rule of the authors' program.
 *   printed      (row mean of sign(gained[t] - threshold)) (row mean of sign(raw[t + 1] - threshold)), without a floor.
 */
#ifndef PERCEPT_LEARNING_CNN_GAIN_H
#define PERCEPT_LEARNING_CNN_GAIN_H

#include "core/lanes.h"

typedef struct {
    pc_shape shape;
    int trials; /* at most PC_MAX_BATCH; one trial has no pair, and changes nothing */
    const float *raw, *gained;
    float rate, threshold;
} pc_gain_batch;

typedef struct {
    void (*competitive)(const pc_gain_batch *batch, float *gains);
    void (*printed)(const pc_gain_batch *batch, float *gains);
    /* The same for one pair of trials, where `gained` holds the two as rows and then PC_LANES spare values, and
     * `raw` only the second. */
    void (*competitive_pair)(const pc_gain_batch *pair, float *gains);
    void (*printed_pair)(const pc_gain_batch *pair, float *gains);
} pc_gain_kernels;

PC_KERNEL_DECLARE(pc_gain_kernels, pc_gain);

#endif
