#include "core/random_kernel.h"

#include <Random123/philox.h>

#include "core/simd.h"

/* Counters sit in the low halves of 64-bit lanes. CHAINS vectors advance together to hide the multiplier's latency. */
enum { COUNTERS = PC_WIDTH / 2, CHAINS = 2, HALF = PC_RNG_BLOCK / 2 };

PC_INLINE pc_vu64 multiply_low(pc_vu64 a, uint64_t b) {
#ifdef PC_X86
    return (pc_vu64)PC_X86(mul_epu32)((PC_X86_INTEGERS)a, (PC_X86_INTEGERS)(b + (pc_vu64){0}));
#else
    return (a & UINT32_MAX) * b;
#endif
}

/* Random123's Philox is scalar; this is the same function across lanes, and is tested against it. */
PC_INLINE void philox(const pc_rng *rng, uint64_t position, uint32_t *out) {
    pc_vu64 c[CHAINS][4], lanes = {0};
    for (int lane = 0; lane < COUNTERS; lane++)
        lanes[lane] = (uint64_t)lane;
    PC_UNROLL
    for (int i = 0; i < CHAINS; i++) {
        c[i][0] = lanes + (position + (uint64_t)i * COUNTERS);
        c[i][1] = c[i][0] >> 32;
        c[i][2] = rng->stream + (pc_vu64){0};
        c[i][3] = c[i][2] >> 32;
    }
    PC_UNROLL
    for (uint32_t round = 0; round < 10; round++) {
        const uint64_t k0 = rng->key[0] + round * PHILOX_W32_0, k1 = rng->key[1] + round * PHILOX_W32_1;
        PC_UNROLL
        for (int i = 0; i < CHAINS; i++) {
            const pc_vu64 p0 = multiply_low(c[i][0], PHILOX_M4x32_0), p1 = multiply_low(c[i][2], PHILOX_M4x32_1);
            c[i][0] = (p1 >> 32) ^ c[i][1] ^ k0;
            c[i][1] = p1;
            c[i][2] = (p0 >> 32) ^ c[i][3] ^ k1;
            c[i][3] = p0;
        }
    }
    PC_UNROLL
    for (int i = 0; i < CHAINS; i++) {
        const pc_vu64 low = (c[i][0] & UINT32_MAX) | c[i][1] << 32, high = (c[i][2] & UINT32_MAX) | c[i][3] << 32;
        memcpy(out + i * PC_WIDTH, &low, sizeof low);
        memcpy(out + HALF + i * PC_WIDTH, &high, sizeof high);
    }
}

static void words(pc_rng *rng, void *out, size_t blocks) {
    const pc_rng start = *rng;
    for (size_t block = 0; block < blocks; block++)
        for (int i = 0; i < PC_RNG_BLOCK_COUNTERS; i += CHAINS * COUNTERS)
            philox(&start, start.position + block * PC_RNG_BLOCK_COUNTERS + (uint64_t)i,
                   (uint32_t *)out + block * PC_RNG_BLOCK + 2 * i);
    rng->position += blocks * PC_RNG_BLOCK_COUNTERS;
}

/* sqrt(-2 ln u) for u = ((word >> 1) + 1/2) / 2^31. With u = m 2^e and m near 1, ln m = 2 atanh((m - 1)/(m + 1)). */
PC_INLINE pc_vf radius(pc_vu word) {
    const pc_vf u = (__builtin_convertvector((pc_vi)(word >> 1), pc_vf) + 0.5f) * 0x1p-31f;
    const int32_t root_half = 0x3f3504f3;
    const pc_vi shifted = (pc_vi)u - root_half;
    const pc_vf m = (pc_vf)((shifted & 0x7fffff) + root_half), e = __builtin_convertvector(shifted >> 23, pc_vf);
    const pc_vf t = (m - 1) / (m + 1), t2 = t * t;
    return pc_sqrt(e * -1.38629436f - t * (4 + t2 * (4.f / 3 + t2 * (4.f / 5 + t2 * (4.f / 7)))));
}

/* The word's high bits give an angle in (-pi/2, pi/2), and its lowest bit the sign of the cosine. */
PC_INLINE void box_muller(float *first, float *second) {
    const pc_vu turn = (pc_vu)pc_load(second);
    const pc_vf r = radius((pc_vu)pc_load(first));
    const pc_vf half = __builtin_convertvector((pc_vi)turn, pc_vf) * (0.785398163f * 0x1p-31f), h2 = half * half;
    const pc_vf sine = half * (1 + h2 * (-1.f / 6 + h2 * (1.f / 120 + h2 * (-1.f / 5040))));
    const pc_vf cosine = 1 + h2 * (-0.5f + h2 * (1.f / 24 + h2 * (-1.f / 720 + h2 * (1.f / 40320))));
    const pc_vf twice = sine + sine;
    pc_store(first, (pc_vf)((pc_vu)(r * (1 - twice * sine)) ^ turn << 31));
    pc_store(second, r * twice * cosine);
}

static void normals(pc_rng *rng, void *out, size_t blocks) {
    enum { CACHED_BLOCKS = 32 };
    for (size_t done = 0; done < blocks; done += CACHED_BLOCKS) {
        const size_t count = blocks - done < CACHED_BLOCKS ? blocks - done : CACHED_BLOCKS;
        float *values = (float *)out + done * PC_RNG_BLOCK;
        words(rng, values, count);
        for (size_t block = 0; block < count; block++, values += PC_RNG_BLOCK)
            for (int i = 0; i < HALF; i += PC_WIDTH)
                box_muller(values + i, values + HALF + i);
    }
}

const pc_random_kernels PC_KERNEL(pc_random) = {words, normals};
