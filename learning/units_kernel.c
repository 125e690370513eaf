#include "learning/units_kernel.h"

#include "core/simd.h"

static void logistic(float *values, const float *biases, int count) {
    for (int i = 0; i < count; i += PC_WIDTH) {
        const pc_vf sum = biases ? pc_load(values + i) + pc_load(biases + i) : pc_load(values + i);
        const pc_vf negated = pc_max(-pc_max(sum, pc_splat(-30)), pc_splat(-30));
        pc_store(values + i, pc_keep_first(1 / (1 + pc_exp(negated)), count - i));
    }
}

static void sample(const float *chances, const uint32_t *words, int count, float *out) {
    for (int i = 0; i < count; i += PC_WIDTH) {
        pc_vu bits;
        memcpy(&bits, words + i, sizeof bits);
        const pc_vf uniform = __builtin_convertvector((pc_vi)(bits >> 8), pc_vf) * 0x1p-24f;
        pc_store(out + i, pc_select(uniform < pc_load(chances + i), pc_splat(1), pc_splat(0)));
    }
}

/* Several rows at once share each load of the vector, and hide the latency of adding. */
enum { ROWS_TOGETHER = 5 };

PC_INLINE void project_rows(const float *rows, int pitch, int count, const float *along, float *out) {
    pc_vf sums[ROWS_TOGETHER] = {0};
    for (int i = 0; i < pitch; i += PC_WIDTH) {
        PC_UNROLL
        for (int r = 0; r < count; r++)
            sums[r] += pc_load(rows + (size_t)r * pitch + i) * pc_load(along + i);
    }
    PC_UNROLL
    for (int r = 0; r < count; r++)
        out[r] = pc_sum(sums[r]);
}

static void project(pc_units_matrix matrix, const float *along, float *out) {
    int row = 0;
    for (; row + ROWS_TOGETHER <= matrix.rows; row += ROWS_TOGETHER)
        project_rows(matrix.values + (size_t)row * matrix.pitch, matrix.pitch, ROWS_TOGETHER, along, out + row);
    for (; row < matrix.rows; row++)
        project_rows(matrix.values + (size_t)row * matrix.pitch, matrix.pitch, 1, along, out + row);
}

/* The list of rows is the outer loop: its length is random, so each pass over it ends in a mispredicted branch. */
static void sum_rows(pc_units_matrix matrix, const int *rows, int count, float *out) {
    memset(out, 0, matrix.pitch * sizeof *out);
    for (int r = 0; r < count; r++) {
        const float *row = matrix.values + (size_t)rows[r] * matrix.pitch;
        for (int i = 0; i < matrix.pitch; i += PC_WIDTH)
            pc_store(out + i, pc_load(out + i) + pc_load(row + i));
    }
}

static void add_to_rows(pc_units_matrix matrix, const int *rows, int count, float gain, const float *along) {
    for (int r = 0; r < count; r++) {
        float *row = matrix.values + (size_t)rows[r] * matrix.pitch;
        for (int i = 0; i < matrix.pitch; i += PC_WIDTH)
            pc_store(row + i, pc_load(row + i) + gain * pc_load(along + i));
    }
}

static void add_outer(pc_units_matrix matrix, const float *a_gains, const float *a, const float *b_gains,
                      const float *b) {
    for (int i = 0; i < matrix.pitch; i += PC_WIDTH) {
        const pc_vf a_part = pc_load(a + i), b_part = pc_load(b + i);
        float *at = matrix.values + i;
#pragma GCC unroll 2
        for (int row = 0; row < matrix.rows; row++, at += matrix.pitch)
            pc_store(at, pc_load(at) + a_gains[row] * a_part + b_gains[row] * b_part);
    }
}

static void add_two(float *to, float a_gain, const float *a, float b_gain, const float *b, size_t padded_count) {
    for (size_t i = 0; i < padded_count; i += PC_WIDTH)
        pc_store(to + i, pc_load(to + i) + a_gain * pc_load(a + i) + b_gain * pc_load(b + i));
}

const pc_units_kernels PC_KERNEL(pc_units) = {logistic, sample, project, sum_rows, add_to_rows, add_outer, add_two};
