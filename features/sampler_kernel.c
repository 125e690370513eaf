#include "features/sampler_kernel.h"

#include "core/lanes.h"
#include "core/simd.h"

PC_INLINE void colour_group(const float *factors, int rank, const float *normals, int count, float *out) {
    pc_vf real[PC_SAMPLER_GROUP] = {0}, imaginary[PC_SAMPLER_GROUP] = {0};
    for (int r = 0; r < rank; r++, factors += 2 * PC_SAMPLER_GROUP) {
        const pc_vf normal = pc_load(normals + r * PC_LANES);
        PC_UNROLL
        for (int k = 0; k < PC_SAMPLER_GROUP; k++) {
            real[k] += factors[2 * k] * normal;
            imaginary[k] += factors[2 * k + 1] * normal;
        }
    }
    PC_UNROLL
    for (int k = 0; k < PC_SAMPLER_GROUP; k++)
        if (k < count)
            pc_store(out + k * PC_LANES, real[k] + pc_times_i(imaginary[k]));
}

static void colour(const pc_sampler *sampler, const float *normals, float *spectrum) {
    const int orientations = sampler->map.columns;
    const float *factors = sampler->factors;
    for (int f = 0; f < sampler->map.rows; f++) {
        const int rank = sampler->ranks[f];
        for (int k = 0; k < orientations; k += PC_SAMPLER_GROUP, factors += 2 * PC_SAMPLER_GROUP * rank)
            for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH)
                colour_group(factors, rank, normals + lane, orientations - k,
                             spectrum + (f * orientations + k) * PC_LANES + lane);
        normals += rank * PC_LANES;
    }
}

PC_INLINE void mix_vectors(const float *weights, int count, const float *in, int step, int vectors, float *out) {
    pc_vf real[PC_SAMPLER_GROUP] = {0}, imaginary[PC_SAMPLER_GROUP] = {0};
    for (int i = 0; i < count; i++, in += step) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++) {
            const pc_vf value = pc_in_register(pc_load(in + v * PC_WIDTH));
            real[v] += weights[2 * i] * value;
            imaginary[v] += weights[2 * i + 1] * value;
        }
    }
    PC_UNROLL
    for (int v = 0; v < vectors; v++)
        pc_store(out + v * PC_WIDTH, real[v] + pc_times_i(imaginary[v]));
}

/* A weighted sum of `count` rows, which are `step` floats apart. */
PC_INLINE void mix_rows(const float *weights, int count, const float *in, int step, int row_size, float *out) {
    int at = 0;
    for (; at + PC_SAMPLER_GROUP * PC_WIDTH <= row_size; at += PC_SAMPLER_GROUP * PC_WIDTH)
        mix_vectors(weights, count, in + at, step, PC_SAMPLER_GROUP, out + at);
    for (; at < row_size; at += PC_WIDTH)
        mix_vectors(weights, count, in + at, step, 1, out + at);
}

/* Frequency a * inner + b goes to position p + outer * q, by way of row p * inner + b. */
static void draw(const pc_sampler *sampler, const float *normals, float *spare, float *lanes) {
    const int outer = sampler->outer, inner = sampler->inner, row = sampler->map.columns * PC_LANES;
    colour(sampler, normals, lanes);
    for (int b = 0; b < inner; b++)
        for (int p = 0; p < outer; p++)
            mix_rows(sampler->first_pass + 2 * (b * outer + p) * outer, outer, lanes + b * row, inner * row, row,
                     spare + (p * inner + b) * row);
    for (int p = 0; p < outer; p++)
        for (int q = 0; q < inner; q++)
            mix_rows(sampler->second_pass + 2 * q * inner, inner, spare + p * inner * row, row, row,
                     lanes + (p + outer * q) * row);
}

const pc_sampler_kernels PC_KERNEL(pc_sampler) = {.draw = draw};
