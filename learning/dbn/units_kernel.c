#include "learning/dbn/units_kernel.h"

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

enum { WIDEST_STRIP = 8 };

/* Sums a strip of columns in registers. The list's length is random, so each pass over it ends in a mispredicted
 * branch, and strips are made as wide as can be. */
PC_INLINE void sum_strip(const float *values, int pitch, int vectors, const int *rows, int count, float *out) {
    pc_vf sums[WIDEST_STRIP] = {0};
    for (int r = 0; r < count; r++) {
        PC_UNROLL
        for (int i = 0; i < vectors; i++)
            sums[i] += pc_load(values + (size_t)rows[r] * pitch + i * PC_WIDTH);
    }
    PC_UNROLL
    for (int i = 0; i < vectors; i++)
        pc_store(out + i * PC_WIDTH, sums[i]);
}

static void sum_rows(pc_units_matrix matrix, const int *rows, int count, float *out) {
    int at = 0;
    for (; at + 8 * PC_WIDTH <= matrix.pitch; at += 8 * PC_WIDTH)
        sum_strip(matrix.values + at, matrix.pitch, 8, rows, count, out + at);
    for (; at + 4 * PC_WIDTH <= matrix.pitch; at += 4 * PC_WIDTH)
        sum_strip(matrix.values + at, matrix.pitch, 4, rows, count, out + at);
    for (; at < matrix.pitch; at += PC_WIDTH)
        sum_strip(matrix.values + at, matrix.pitch, 1, rows, count, out + at);
}

static void add_to_rows(pc_units_matrix matrix, const int *rows, int count, float gain, const float *along) {
    for (int r = 0; r < count; r++) {
        float *row = matrix.values + (size_t)rows[r] * matrix.pitch;
        for (int i = 0; i < matrix.pitch; i += PC_WIDTH)
            pc_store(row + i, pc_load(row + i) + gain * pc_load(along + i));
    }
}

PC_INLINE void add_outer_strip(pc_units_matrix matrix, int first, int vectors, const float *a_gains, const float *a,
                               const float *b_gains, const float *b) {
    pc_vf a_parts[WIDEST_STRIP], b_parts[WIDEST_STRIP];
    PC_UNROLL
    for (int i = 0; i < vectors; i++) {
        a_parts[i] = pc_load(a + first + i * PC_WIDTH);
        b_parts[i] = pc_load(b + first + i * PC_WIDTH);
    }
    float *at = matrix.values + first;
    for (int row = 0; row < matrix.rows; row++, at += matrix.pitch) {
        const float a_gain = a_gains[row], b_gain = b_gains[row];
        PC_UNROLL
        for (int i = 0; i < vectors; i++)
            pc_store(at + i * PC_WIDTH, pc_load(at + i * PC_WIDTH) + a_gain * a_parts[i] + b_gain * b_parts[i]);
    }
}

static void add_outer(pc_units_matrix matrix, const float *a_gains, const float *a, const float *b_gains,
                      const float *b) {
    int at = 0;
    for (; at + 4 * PC_WIDTH <= matrix.pitch; at += 4 * PC_WIDTH)
        add_outer_strip(matrix, at, 4, a_gains, a, b_gains, b);
    for (; at < matrix.pitch; at += PC_WIDTH)
        add_outer_strip(matrix, at, 1, a_gains, a, b_gains, b);
}

static void add_two(float *to, float a_gain, const float *a, float b_gain, const float *b, size_t padded_count) {
    for (size_t i = 0; i < padded_count; i += PC_WIDTH)
        pc_store(to + i, pc_load(to + i) + a_gain * pc_load(a + i) + b_gain * pc_load(b + i));
}

const pc_units_kernels PC_KERNEL(pc_units) = {.logistic = logistic,
                                              .sample = sample,
                                              .project = project,
                                              .sum_rows = sum_rows,
                                              .add_to_rows = add_to_rows,
                                              .add_outer = add_outer,
                                              .add_two = add_two};
