/* Multiplying white normals by the sampler's factors, and the inverse DFT over positions. On so few positions and so
 * many lanes, two passes of small matrices take half of FFTW's time. Neighbouring lanes are one complex number. */
#ifndef PERCEPT_FEATURES_SAMPLER_KERNEL_H
#define PERCEPT_FEATURES_SAMPLER_KERNEL_H

#include "features/sampler.h"

enum { PC_SAMPLER_GROUP = 6 }; /* orientations whose sums fit in registers together */

typedef struct {
    /* `spare` has room for another block. */
    void (*draw)(const pc_sampler *sampler, const float *normals, float *spare, float *lanes);
} pc_sampler_kernels;

PC_KERNEL_DECLARE(pc_sampler_kernels, pc_sampler);

#endif
