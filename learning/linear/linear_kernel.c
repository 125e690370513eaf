#include "learning/linear/linear_kernel.h"

#include "core/simd.h"

enum { WIDTH = PC_WIDTH / 2 };

static void widen(const float *from, int count, double *to) {
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

static double dot(const double *a, const double *b, int pitch) {
    pc_vd sums = {0};
    for (int i = 0; i < pitch; i += WIDTH)
        sums += *(const pc_vd *)(a + i) * *(const pc_vd *)(b + i);
    double sum = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        sum += sums[lane];
    return sum;
}

static void combine(pc_linear_matrix matrix, const double *weights, double *out) {
    enum { CHAINS = 5 }; /* independent sums hide the latency of adding */
    const int step = matrix.pitch / WIDTH;
    for (int column = 0; column < step; column++) {
        const pc_vd *at = (const pc_vd *)matrix.values + column;
        pc_vd sums[CHAINS] = {0};
        int row = 0;
        for (; row + CHAINS <= matrix.rows; row += CHAINS) {
            PC_UNROLL
            for (int i = 0; i < CHAINS; i++, at += step)
                sums[i] += weights[row + i] * *at;
        }
        for (; row < matrix.rows; row++, at += step)
            sums[0] += weights[row] * *at;
        ((pc_vd *)out)[column] = (sums[0] + sums[1]) + (sums[2] + sums[3]) + sums[4];
    }
}

static void update(pc_linear_matrix matrix, double keep, double gain, const double *weights, const double *along) {
    const int step = matrix.pitch / WIDTH;
    for (int column = 0; column < step; column++) {
        const pc_vd change = gain * ((const pc_vd *)along)[column];
        pc_vd *at = (pc_vd *)matrix.values + column;
#pragma GCC unroll 4
        for (int row = 0; row < matrix.rows; row++, at += step)
            *at = keep * *at + weights[row] * change;
    }
}

const pc_linear_kernels PC_KERNEL(pc_linear) = {.widen = widen, .dot = dot, .combine = combine, .update = update};
