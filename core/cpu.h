/* Choosing kernels at run time.
 *
 * The build compiles each *_kernel.c once for every instruction set. Such a file ends by defining a constant table
 * of its functions as `const TYPE PC_KERNEL(name)`; its header declares the tables with PC_KERNEL_DECLARE, and
 * callers take one with PC_KERNEL_FOR(name, pc_cpu_isa()). */
#ifndef PERCEPT_CORE_CPU_H
#define PERCEPT_CORE_CPU_H

typedef enum { PC_ISA_BASELINE, PC_ISA_AVX2, PC_ISA_AVX512 } pc_isa;

/* The widest set that this processor runs, or a narrower one that the environment variable PERCEPT_ISA names. */
pc_isa pc_cpu_isa(void);
const char *pc_isa_name(pc_isa isa);

#define PC_JOIN_NOW(a, b) a##_##b
#define PC_JOIN(a, b) PC_JOIN_NOW(a, b)
#define PC_KERNEL(name) PC_JOIN(name, PC_ISA)
#define PC_KERNEL_DECLARE(type, name) extern const type name##_baseline, name##_avx2, name##_avx512

#ifdef __x86_64__
#define PC_KERNEL_FOR(name, isa)                                                                                       \
    ((isa) == PC_ISA_AVX512 ? &name##_avx512 : (isa) == PC_ISA_AVX2 ? &name##_avx2 : &name##_baseline)
#else
#define PC_KERNEL_FOR(name, isa) ((void)(isa), &name##_baseline)
#endif

#endif
