/* The matrix arithmetic of the linear networks. Rows are `pitch` doubles apart, a multiple of PC_LINEAR_PADDING, and
 * are zero past their end; so are the vectors that run along them. */
#ifndef PERCEPT_LEARNING_LINEAR_LINEAR_KERNEL_H
#define PERCEPT_LEARNING_LINEAR_LINEAR_KERNEL_H

#include "core/cpu.h"

enum { PC_LINEAR_PADDING = 8 };

typedef struct {
    double *values;
    int rows, pitch;
} pc_linear_matrix;

typedef struct {
    void (*widen)(const float *from, int count, double *to);
    double (*dot)(const double *a, const double *b, int pitch);
    /* out = the sum of the rows, each times its weight. */
    void (*combine)(pc_linear_matrix matrix, const double *weights, double *out);
    /* Row i = keep * row i + gain * weights[i] * along. */
    void (*update)(pc_linear_matrix matrix, double keep, double gain, const double *weights, const double *along);
} pc_linear_kernels;

PC_KERNEL_DECLARE(pc_linear_kernels, pc_linear);

#endif
