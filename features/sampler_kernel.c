#include "features/sampler_kernel.h"

#include "core/lanes.h"
#include "core/simd.h"

PC_INLINE pc_vf times_i(pc_vf value) {
    const pc_vu64 pairs = (pc_vu64)value;
    return (pc_vf)((pairs << 32 | pairs >> 32) ^ 0x80000000u);
}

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
            pc_store(out + k * PC_LANES, real[k] + times_i(imaginary[k]));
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

const pc_sampler_kernels PC_KERNEL(pc_sampler) = {colour};
