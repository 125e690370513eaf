/* Three 3 x 3 convolutions without padding, the first two followed by ReLU; each logit is the maximum of one output
 * map. The kernels work on one block of lanes (core/lanes.h). */
#ifndef PERCEPT_LEARNING_CNN_CONVNET_H
#define PERCEPT_LEARNING_CNN_CONVNET_H

#include <stdbool.h>

#include "core/lanes.h"

enum { PC_CONV_LAYERS = 3, PC_CONV_WINDOW = 7 /* the side of the input that one output sees */ };

/* Parameters lie in one array: for each layer its weights, by row, column, input and output, then its biases. */
typedef struct {
    int rows, columns;
    int channels[PC_CONV_LAYERS + 1]; /* of the input, then of each layer */
} pc_convnet;

static inline int pc_convnet_weight_count(const pc_convnet *net, int layer) {
    return 9 * net->channels[layer] * net->channels[layer + 1];
}

/* Where a layer's weights start; for PC_CONV_LAYERS, the number of parameters. */
static inline int pc_convnet_start(const pc_convnet *net, int layer) {
    int start = 0;
    for (int earlier = 0; earlier < layer; earlier++)
        start += pc_convnet_weight_count(net, earlier) + net->channels[earlier + 1];
    return start;
}

/* The floats of working memory that either kernel needs. */
static inline size_t pc_convnet_scratch_size(const pc_convnet *net) {
    const int *c = net->channels;
    const size_t pixels = (size_t)6 * net->columns + (size_t)2 * PC_CONV_WINDOW * PC_CONV_WINDOW;
    return pixels * (c[0] + c[1] + c[2] + c[3]) * PC_LANES + (size_t)3 * pc_convnet_weight_count(net, 1);
}

typedef struct {
    /* Writes, by output and then lane, the logits and the cell (row * columns + column) where each window starts. If
     * `signs_suffice`, a single output may stop short of its maximum once it is positive. */
    void (*forward)(const pc_convnet *net, const float *parameters, const float *input, bool signs_suffice,
                    float *scratch, float *logits, int *cells);
} pc_forward_kernels;

typedef struct {
    /* Adds the gradient, summed over lanes, for the given derivatives of the loss by the logits. Only the window under
     * each maximum contributes. */
    void (*backward)(const pc_convnet *net, const float *parameters, const float *input, const int *cells,
                     const float *derivatives, float *scratch, float *gradient);
} pc_backward_kernels;

PC_KERNEL_DECLARE(pc_forward_kernels, pc_forward);
PC_KERNEL_DECLARE(pc_backward_kernels, pc_backward);

/* The same for a single trial, whose vectors run across its pixels. Each channel of a layer is a plane as wide as the
 * input; the last columns of a row, and the values after the last row, mean nothing. */
static inline size_t pc_convnet_plane_size(const pc_convnet *net) {
    return ((size_t)net->rows * net->columns / PC_LANES + 10) * PC_LANES;
}

static inline size_t pc_convnet_planes_size(const pc_convnet *net) {
    const int *c = net->channels;
    return pc_convnet_plane_size(net) * (c[0] + c[1] + c[2] + c[3]);
}

enum { PC_CONV_MOST_CHANNELS = 128 };

typedef struct {
    /* Writes each output's logit and cell, and leaves the activations in `planes`, which start as zeros. */
    void (*forward)(const pc_convnet *net, const float *parameters, const float *input, float *planes, float *logits,
                    int *cells);
    /* The gradient must have PC_LANES spare values at its end. */
    void (*backward)(const pc_convnet *net, const float *parameters, const float *planes, const int *cells,
                     const float *derivatives, float *gradient);
} pc_convnet_single_kernels;

PC_KERNEL_DECLARE(pc_convnet_single_kernels, pc_convnet_single);

#endif
