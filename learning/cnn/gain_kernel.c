#include "core/simd.h"
#include "learning/cnn/gain.h"
#include "learning/learner.h"

/* The vector of one value for the trials from `trial` on. */
PC_INLINE pc_vf trials_of(const float *lanes, size_t size, size_t value, int trial) {
    return pc_load(lanes + (trial / PC_LANES * size + value) * PC_LANES + trial % PC_LANES);
}

PC_INLINE pc_vf sign_where(pc_vi positive, pc_vi negative) {
    return pc_select(positive, pc_splat(1), pc_select(negative, pc_splat(-1), pc_splat(0)));
}

PC_INLINE pc_vf dead_zone_sign(pc_vf value, float threshold) {
    return sign_where(value >= threshold, value <= -threshold);
}

/* Each lane's successor: the lanes of `these` from the second on, then the first of `next`. */
PC_INLINE pc_vf successors(pc_vf these, pc_vf next) {
#if PC_WIDTH == 16
    return PC_SHUFFLE(these, next, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
#elif PC_WIDTH == 8
    return PC_SHUFFLE(these, next, 1, 2, 3, 4, 5, 6, 7, 8);
#else
    return PC_SHUFFLE(these, next, 1, 2, 3, 4);
#endif
}

static void competitive(const pc_gain_batch *batch, float *gains) {
    const size_t size = pc_shape_size(batch->shape), row_size = size / batch->shape.rows;
    const int pairs = batch->trials - 1;
    for (int row = 0; pairs > 0 && row < batch->shape.rows; row++) {
        float agreement = 0;
        for (int trial = 0; trial < pairs; trial += PC_WIDTH) {
            const int next = trial + PC_WIDTH <= pairs ? trial + PC_WIDTH : trial;
            pc_vf sums = {0};
            for (size_t i = row * row_size; i < (row + 1) * row_size; i++) {
                const pc_vf these = trials_of(batch->gained, size, i, trial);
                const pc_vf later = successors(these, trials_of(batch->gained, size, i, next));
                sums += dead_zone_sign(these, batch->threshold) * dead_zone_sign(later, batch->threshold);
            }
            agreement += pc_sum(pc_keep_first(sums, pairs - trial));
        }
        const float gain = gains[row] + batch->rate * agreement / (row_size * pairs);
        gains[row] = gain > 0 ? gain : 0;
    }
}

static void mean_signs(const pc_gain_batch *batch, const float *lanes, int row, float *means) {
    const size_t size = pc_shape_size(batch->shape), row_size = size / batch->shape.rows;
    for (int trial = 0; trial < batch->trials; trial += PC_WIDTH) {
        pc_vf sums = {0};
        for (size_t i = row * row_size; i < (row + 1) * row_size; i++) {
            const pc_vf value = trials_of(lanes, size, i, trial);
            sums += sign_where(value > batch->threshold, value < batch->threshold);
        }
        pc_store(means + trial, sums / (float)row_size);
    }
}

static void printed(const pc_gain_batch *batch, float *gains) {
    float gained[PC_MAX_BATCH] = {0}, raw[PC_MAX_BATCH] = {0};
    for (int row = 0; row < batch->shape.rows; row++) {
        mean_signs(batch, batch->gained, row, gained);
        mean_signs(batch, batch->raw, row, raw);
        for (int trial = 1; trial < batch->trials; trial++)
            gains[row] += batch->rate * gained[trial - 1] * raw[trial] / (batch->trials - 1);
    }
}

static void competitive_pair(const pc_gain_batch *pair, float *gains) {
    const size_t size = pc_shape_size(pair->shape), row_size = size / pair->shape.rows;
    for (int row = 0; row < pair->shape.rows; row++) {
        const float *first = pair->gained + row * row_size;
        pc_vf sums = {0};
        for (size_t i = 0; i < row_size; i += PC_WIDTH) {
            const pc_vf agreement = dead_zone_sign(pc_load(first + i), pair->threshold) *
                                    dead_zone_sign(pc_load(first + size + i), pair->threshold);
            sums += pc_keep_first(agreement, (int)(row_size - i));
        }
        const float gain = gains[row] + pair->rate * pc_sum(sums) / row_size;
        gains[row] = gain > 0 ? gain : 0;
    }
}

static float mean_sign(const float *values, size_t count, float threshold) {
    int sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (values[i] > threshold) - (values[i] < threshold);
    return (float)sum / count;
}

static void printed_pair(const pc_gain_batch *pair, float *gains) {
    const size_t row_size = pc_shape_size(pair->shape) / pair->shape.rows;
    for (int row = 0; row < pair->shape.rows; row++)
        gains[row] += pair->rate * mean_sign(pair->gained + row * row_size, row_size, pair->threshold) *
                      mean_sign(pair->raw + row * row_size, row_size, pair->threshold);
}

const pc_gain_kernels PC_KERNEL(pc_gain) = {
    .competitive = competitive, .printed = printed, .competitive_pair = competitive_pair, .printed_pair = printed_pair};
