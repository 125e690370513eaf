/* Adam (Kingma and Ba 2015), with beta 0.9 and 0.999 and epsilon 1e-8. */
#ifndef PERCEPT_LEARNING_CNN_ADAM_H
#define PERCEPT_LEARNING_CNN_ADAM_H

#include "core/cpu.h"

/* All zeros is the start. */
typedef struct {
    float *mean, *square;
    double steps;
} pc_adam;

typedef struct {
    void (*step)(pc_adam *adam, double rate, const float *gradient, int count, float *parameters);
} pc_adam_kernels;

PC_KERNEL_DECLARE(pc_adam_kernels, pc_adam);

#endif
