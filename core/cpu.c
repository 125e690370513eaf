#include "core/cpu.h"

#include <stdlib.h>
#include <string.h>

static pc_isa widest(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512vl"))
        return PC_ISA_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return PC_ISA_AVX2;
#endif
    return PC_ISA_BASELINE;
}

pc_isa pc_cpu_isa(void) {
    const pc_isa best = widest();
    const char *asked = getenv("PERCEPT_ISA");
    for (pc_isa isa = PC_ISA_BASELINE; asked && isa < best; isa++)
        if (!strcmp(asked, pc_isa_name(isa)))
            return isa;
    return best;
}

const char *pc_isa_name(pc_isa isa) {
    static const char *const names[] = {"baseline", "avx2", "avx512"};
    return names[isa];
}
