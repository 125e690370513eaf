#include <math.h>

#include "learning/cnn/adam.h"

/* The moments of a dead unit decay for ever, and would become subnormal, which is very slow. */
static inline float flushed(float value) {
    return fabsf(value) < 1e-30f ? 0 : value;
}

static void step(pc_adam *adam, double rate, const float *gradient, int count, float *parameters) {
    adam->steps++;
    const float size = rate / (1 - pow(0.9, adam->steps)), correction = 1 / sqrt(1 - pow(0.999, adam->steps));
    float *restrict mean = adam->mean, *restrict square = adam->square;
    for (int i = 0; i < count; i++) {
        mean[i] = flushed(0.9f * mean[i] + 0.1f * gradient[i]);
        square[i] = flushed(0.999f * square[i] + 0.001f * gradient[i] * gradient[i]);
        parameters[i] -= size * mean[i] / (sqrtf(square[i]) * correction + 1e-8f);
    }
}

const pc_adam_kernels PC_KERNEL(pc_adam) = {step};
