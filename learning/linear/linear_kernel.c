#include "learning/linear/linear_kernel.h"

#include "core/simd.h"

enum { WIDTH = PC_WIDTH / 2 };

static void widen(const float *from, int count, double *to) {
    typedef float narrow __attribute__((vector_size(4 * WIDTH)));
    int i = 0;
    for (narrow some; i + WIDTH <= count; i += WIDTH) {
        memcpy(&some, from + i, sizeof some);
        *(pc_vd *)(to + i) = __builtin_convertvector(some, pc_vd);
    }
    /* A vector that is stored in pieces is slow to load. */
    pc_vd rest = {0};
    PC_UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        rest[lane] = i + lane < count ? from[i + lane] : 0;
    if (i < count)
        *(pc_vd *)(to + i) = rest;
}

static double dot(const double *a, const double *b, int pitch) {
    pc_vd sums = {0};
    for (int i = 0; i < pitch; i += WIDTH)
        sums += *(const pc_vd *)(a + i) * *(const pc_vd *)(b + i);
#if PC_WIDTH == 16
    return _mm512_reduce_add_pd(sums);
#elif PC_WIDTH == 8
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
#else
    return sums[0] + sums[1];
#endif
}

/* Both kernels go down the rows with `vectors` neighbouring vectors at a time, which share each row's weight. */
enum { MOST_VECTORS = PC_REGISTERS == 32 ? 4 : 2 };

PC_INLINE void combine_columns(pc_linear_matrix matrix, const double *weights, int column, int vectors, double *out) {
    enum { CHAINS = 5 }; /* independent sums hide the latency of adding */
    const int step = matrix.pitch / WIDTH;
    const pc_vd *at = (const pc_vd *)matrix.values + column;
    pc_vd sums[MOST_VECTORS][CHAINS] = {0};
    int row = 0;
    for (; row + CHAINS <= matrix.rows; row += CHAINS) {
        PC_UNROLL
        for (int i = 0; i < CHAINS; i++, at += step) {
            PC_UNROLL
            for (int v = 0; v < vectors; v++)
                sums[v][i] += weights[row + i] * at[v];
        }
    }
    for (; row < matrix.rows; row++, at += step) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            sums[v][0] += weights[row] * at[v];
    }
    PC_UNROLL
    for (int v = 0; v < vectors; v++)
        ((pc_vd *)out)[column + v] = (sums[v][0] + sums[v][1]) + (sums[v][2] + sums[v][3]) + sums[v][4];
}

static void combine(pc_linear_matrix matrix, const double *weights, double *out) {
    const int step = matrix.pitch / WIDTH;
    int column = 0;
    for (; column + MOST_VECTORS <= step; column += MOST_VECTORS)
        combine_columns(matrix, weights, column, MOST_VECTORS, out);
    for (; column + 2 <= step; column += 2)
        combine_columns(matrix, weights, column, 2, out);
    if (column < step)
        combine_columns(matrix, weights, column, 1, out);
}

PC_INLINE void update_columns(pc_linear_matrix matrix, double keep, double gain, const double *weights,
                              const double *along, int column, int vectors) {
    const int step = matrix.pitch / WIDTH;
    pc_vd changes[MOST_VECTORS], *at = (pc_vd *)matrix.values + column;
    PC_UNROLL
    for (int v = 0; v < vectors; v++)
        changes[v] = gain * ((const pc_vd *)along)[column + v];
#pragma GCC unroll 4
    for (int row = 0; row < matrix.rows; row++, at += step) {
        const double weight = weights[row];
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            at[v] = keep * at[v] + weight * changes[v];
    }
}

static void update(pc_linear_matrix matrix, double keep, double gain, const double *weights, const double *along) {
    const int step = matrix.pitch / WIDTH;
    int column = 0;
    for (; column + MOST_VECTORS <= step; column += MOST_VECTORS)
        update_columns(matrix, keep, gain, weights, along, column, MOST_VECTORS);
    for (; column + 2 <= step; column += 2)
        update_columns(matrix, keep, gain, weights, along, column, 2);
    if (column < step)
        update_columns(matrix, keep, gain, weights, along, column, 1);
}

const pc_linear_kernels PC_KERNEL(pc_linear) = {.widen = widen, .dot = dot, .combine = combine, .update = update};
