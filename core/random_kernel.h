/* Bulk random numbers; see core/random.h.
 *
 * A block spends 16 counters. Words 2i and 2i + 1 are outputs 0 and 1 of counter i, and words 32 + 2i and 33 + 2i
 * its outputs 2 and 3. Normals j and 32 + j are the Box-Muller pair with radius from word j and angle from 32 + j. */
#ifndef PERCEPT_CORE_RANDOM_KERNEL_H
#define PERCEPT_CORE_RANDOM_KERNEL_H

#include "core/random.h"

enum { PC_RNG_BLOCK = 64, PC_RNG_BLOCK_COUNTERS = 16 };

typedef struct {
    void (*words)(pc_rng *rng, void *out, size_t blocks);
    void (*normals)(pc_rng *rng, void *out, size_t blocks);
} pc_random_kernels;

PC_KERNEL_DECLARE(pc_random_kernels, pc_random);

#endif
