/* Layers of logistic units, for the deep belief network.
 *
 * A matrix's rows are `pitch` floats apart, a multiple of PC_UNITS_PADDING. Rows, and vectors of units, are that long
 * too and are zero past their end. */
#ifndef PERCEPT_LEARNING_DBN_UNITS_KERNEL_H
#define PERCEPT_LEARNING_DBN_UNITS_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#include "core/cpu.h"

enum { PC_UNITS_PADDING = 16 };

static inline int pc_units_padded(int count) {
    return (count + PC_UNITS_PADDING - 1) / PC_UNITS_PADDING * PC_UNITS_PADDING;
}

typedef struct {
    float *values;
    int rows, columns, pitch;
} pc_units_matrix;

typedef struct {
    /* values = logistic(values + biases), for `count` units; `biases` may be NULL. */
    void (*logistic)(float *values, const float *biases, int count);
    /* out[i] = 1 with probability chances[i], otherwise 0, using one random word each. */
    void (*sample)(const float *chances, const uint32_t *words, int count, float *out);
    /* out[i] = row i . along */
    void (*project)(pc_units_matrix matrix, const float *along, float *out);
    /* out = the sum of the listed rows. */
    void (*sum_rows)(pc_units_matrix matrix, const int *rows, int count, float *out);
    /* Adds gain * along to the listed rows. */
    void (*add_to_rows)(pc_units_matrix matrix, const int *rows, int count, float gain, const float *along);
    /* Row i += a_gains[i] * a + b_gains[i] * b. */
    void (*add_outer)(pc_units_matrix matrix, const float *a_gains, const float *a, const float *b_gains,
                      const float *b);
    /* to += a_gain * a + b_gain * b */
    void (*add_two)(float *to, float a_gain, const float *a, float b_gain, const float *b, size_t padded_count);
} pc_units_kernels;

PC_KERNEL_DECLARE(pc_units_kernels, pc_units);

#endif
