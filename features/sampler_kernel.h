/* Multiplying white normals by the sampler's factors. Neighbouring lanes are one complex number. */
#ifndef PERCEPT_FEATURES_SAMPLER_KERNEL_H
#define PERCEPT_FEATURES_SAMPLER_KERNEL_H

#include "features/sampler.h"

enum { PC_SAMPLER_GROUP = 6 }; /* orientations whose sums fit in registers together */

typedef struct {
    void (*colour)(const pc_sampler *sampler, const float *normals, float *spectrum);
} pc_sampler_kernels;

PC_KERNEL_DECLARE(pc_sampler_kernels, pc_sampler);

#endif
