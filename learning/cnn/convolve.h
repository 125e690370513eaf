/* Direct convolution with a ReLU, for the kernels on blocks of lanes. Each vector holds one value of PC_WIDTH trials,
 * so it is broadcast weights times loaded vectors. */
#ifndef PERCEPT_LEARNING_CNN_CONVOLVE_H
#define PERCEPT_LEARNING_CNN_CONVOLVE_H

#include <stdbool.h>

#include "core/simd.h"
#include "learning/cnn/convnet.h"

enum { MOST_OUTPUTS = 10, MOST_PIXELS = 8 };

typedef struct {
    const float *weights, *biases;
    int inputs, outputs;
} layer;

static inline layer layer_of(const pc_convnet *net, const float *parameters, int index) {
    const float *weights = parameters + pc_convnet_start(net, index);
    return (layer){.weights = weights,
                   .biases = weights + pc_convnet_weight_count(net, index),
                   .inputs = net->channels[index],
                   .outputs = net->channels[index + 1]};
}

/* `outputs` channels of `pixels` neighbours, summed in registers. Input vectors are `step` floats apart. */
PC_INLINE void convolve_tile(const layer *l, const float *const *rows, int step, int x, int first, int outputs,
                             int pixels, pc_vf *out) {
    pc_vf sums[MOST_PIXELS][MOST_OUTPUTS];
    PC_UNROLL
    for (int o = 0; o < outputs; o++) {
        PC_UNROLL
        for (int p = 0; p < pixels; p++)
            sums[p][o] = pc_splat(l->biases[first + o]);
    }
    const float *weights = l->weights + first;
    const ptrdiff_t pixel = (ptrdiff_t)l->inputs * step;
    for (int ky = 0; ky < 3; ky++)
        for (const float *in = rows[ky] + x * pixel, *end = in + 3 * pixel; in != end; in += step) {
            PC_UNROLL
            for (int o = 0; o < outputs; o++) {
                PC_UNROLL
                for (int p = 0; p < pixels; p++)
                    sums[p][o] += weights[o] * pc_load(in + p * pixel);
            }
            weights += l->outputs;
        }
    PC_UNROLL
    for (int p = 0; p < pixels; p++) {
        PC_UNROLL
        for (int o = 0; o < outputs; o++)
            out[(x + p) * l->outputs + first + o] = pc_max(sums[p][o], pc_splat(0));
    }
}

/* Covers the channels from `first` on, as far as whole groups of `outputs` reach, and gives the next channel. */
PC_INLINE int convolve_groups(const layer *l, const float *const *rows, int step, int width, int first, int outputs,
                              int pixels, pc_vf *out) {
    for (; first + outputs <= l->outputs; first += outputs) {
        int x = 0;
        for (; x + pixels <= width; x += pixels)
            convolve_tile(l, rows, step, x, first, outputs, pixels, out);
        for (; x < width; x++)
            convolve_tile(l, rows, step, x, first, outputs, 1, out);
    }
    return first;
}

PC_INLINE void convolve_any(layer l, const float *const *rows, int step, int width, pc_vf *out) {
    const bool roomy = PC_REGISTERS == 32;
    int next = 0;
    if (l.outputs % 5 == 0)
        next = convolve_groups(&l, rows, step, width, next, roomy ? 10 : 5, 2, out);
    next = convolve_groups(&l, rows, step, width, next, 6, roomy ? 4 : 2, out);
    next = convolve_groups(&l, rows, step, width, next, 3, roomy ? 6 : 3, out);
    convolve_groups(&l, rows, step, width, next, 1, MOST_PIXELS, out);
}

/* One row of a layer's output from rows of its input. The published sizes are spelt out so that the compiler can fold
 * their strides into addresses. */
static inline void convolve_row(const layer *l, const float *const *rows, int step, int width, pc_vf *out) {
    if (step == PC_LANES && l->inputs == 1 && l->outputs == 6)
        convolve_any((layer){.weights = l->weights, .biases = l->biases, .inputs = 1, .outputs = 6}, rows, PC_LANES,
                     width, out);
    else if (step == PC_WIDTH && l->inputs == 6 && l->outputs == 10)
        convolve_any((layer){.weights = l->weights, .biases = l->biases, .inputs = 6, .outputs = 10}, rows, PC_WIDTH,
                     width, out);
    else
        convolve_any(*l, rows, step, width, out);
}

#endif
