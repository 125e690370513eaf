/* Vectors of the widest kind that the file is compiled for. For *_kernel.c files only; see core/cpu.h. */
#ifndef PERCEPT_CORE_SIMD_H
#define PERCEPT_CORE_SIMD_H

#include <stdint.h>
#include <string.h>

#include "core/cpu.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* PC_WIDTH floats fill a register, of which there are PC_REGISTERS. PC_X86(op) names an intrinsic of that width. */
#if defined(__AVX512F__)
#define PC_WIDTH 16
#define PC_X86(op) _mm512_##op
#define PC_X86_INTEGERS __m512i
#elif defined(__AVX2__)
#define PC_WIDTH 8
#define PC_X86(op) _mm256_##op
#define PC_X86_INTEGERS __m256i
#elif defined(__x86_64__)
#define PC_WIDTH 4
#define PC_X86(op) _mm_##op
#define PC_X86_INTEGERS __m128i
#else
#define PC_WIDTH 4
#endif
#if defined(__AVX512F__) || defined(__aarch64__)
#define PC_REGISTERS 32
#else
#define PC_REGISTERS 16
#endif

#define PC_INLINE static inline __attribute__((always_inline))
#define PC_UNROLL _Pragma("GCC unroll 32")

typedef float pc_vf __attribute__((vector_size(4 * PC_WIDTH)));
typedef double pc_vd __attribute__((vector_size(4 * PC_WIDTH)));
typedef int32_t pc_vi __attribute__((vector_size(4 * PC_WIDTH)));
typedef uint32_t pc_vu __attribute__((vector_size(4 * PC_WIDTH)));
typedef uint64_t pc_vu64 __attribute__((vector_size(4 * PC_WIDTH)));

PC_INLINE pc_vf pc_load(const float *from) {
    pc_vf value;
    memcpy(&value, from, sizeof value);
    return value;
}

PC_INLINE void pc_store(float *to, pc_vf value) {
    memcpy(to, &value, sizeof value);
}

PC_INLINE pc_vf pc_splat(float value) {
    return value - (pc_vf){0};
}

/* Lanes of two vectors, by their numbers from the first of `a` to the last of `b`. */
#ifdef __clang__
#define PC_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PC_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (pc_vi){__VA_ARGS__})
#endif

/* For a value that several instructions use, each of which the compiler would otherwise load again. */
PC_INLINE pc_vf pc_in_register(pc_vf value) {
#ifdef __x86_64__
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* `yes` in the lanes where a comparison held, `no` in the rest. */
PC_INLINE pc_vf pc_select(pc_vi held, pc_vf yes, pc_vf no) {
    return (pc_vf)((held & (pc_vi)yes) | (~held & (pc_vi)no));
}

PC_INLINE pc_vf pc_max(pc_vf a, pc_vf b) {
#ifdef PC_X86
    return PC_X86(max_ps)(a, b);
#else
    return pc_select(a > b, a, b);
#endif
}

PC_INLINE pc_vf pc_sqrt(pc_vf value) {
#ifdef PC_X86
    return PC_X86(sqrt_ps)(value);
#else
    for (int lane = 0; lane < PC_WIDTH; lane++)
        value[lane] = __builtin_sqrtf(value[lane]);
    return value;
#endif
}

/* For neighbouring lanes that are a complex number. */
PC_INLINE pc_vf pc_times_i(pc_vf value) {
    const pc_vu64 pairs = (pc_vu64)value;
    return (pc_vf)((pairs << 32 | pairs >> 32) ^ 0x80000000u);
}

/* Zeroes all but the first `count` lanes. */
PC_INLINE pc_vf pc_keep_first(pc_vf value, int count) {
    pc_vi lanes = {0};
    for (int lane = 0; lane < PC_WIDTH; lane++)
        lanes[lane] = lane;
    return pc_select(lanes < count, value, pc_splat(0));
}

/* The sum of the lanes. */
PC_INLINE float pc_sum(pc_vf value) {
#if PC_WIDTH == 16
    return _mm512_reduce_add_ps(value);
#else
    float sum = 0;
    for (int lane = 0; lane < PC_WIDTH; lane++)
        sum += value[lane];
    return sum;
#endif
}

/* e^x for |x| < 87, to about 3e-6: x = n ln 2 + r, a Taylor series in r, and n added to the exponent. */
PC_INLINE pc_vf pc_exp(pc_vf x) {
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest whole number in the low bits */
    const pc_vf shifted = x * 1.44269504f + rounder, r = x - (shifted - rounder) * 0.693147181f;
    const pc_vf series = 1 + r * (1 + r * (0.5f + r * (1.f / 6 + r * (1.f / 24 + r * (1.f / 120)))));
    return (pc_vf)((pc_vu)series + ((pc_vu)shifted << 23));
}

#endif
