/* One trial. A plane is taken as one long row, so that a convolution is broadcast weights times vectors that are loaded
 * at nine offsets. */
#include <math.h>
#include <stdbool.h>

#include "core/simd.h"
#include "learning/cnn/convnet.h"

enum { MOST_OUTPUTS = 10, MOST_VECTORS = 8 };

typedef struct {
    const float *weights, *biases;
    int inputs, outputs, columns;
    size_t plane;
    const float *in;
    float least; /* 0 for a ReLU */
} layer;

static layer layer_of(const pc_convnet *net, const float *parameters, const float *planes, int index) {
    const float *weights = parameters + pc_convnet_start(net, index);
    const size_t plane = pc_convnet_plane_size(net);
    for (int earlier = 0; earlier < index; earlier++)
        planes += net->channels[earlier] * plane;
    return (layer){.weights = weights,
                   .biases = weights + pc_convnet_weight_count(net, index),
                   .inputs = net->channels[index],
                   .outputs = net->channels[index + 1],
                   .columns = net->columns,
                   .plane = plane,
                   .in = planes,
                   .least = index < PC_CONV_LAYERS - 1 ? 0 : -INFINITY};
}

/* `outputs` channels of `vectors` neighbouring vectors, summed in registers. */
PC_INLINE void convolve_tile(const layer *l, int at, int first, int outputs, int vectors, float *out) {
    pc_vf sums[MOST_VECTORS][MOST_OUTPUTS];
    PC_UNROLL
    for (int o = 0; o < outputs; o++) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            sums[v][o] = pc_splat(l->biases[first + o]);
    }
    const float *weights = l->weights + first;
    for (int tap = 0; tap < 9; tap++) {
        const float *in = l->in + at + tap / 3 * l->columns + tap % 3;
        for (int i = 0; i < l->inputs; i++, in += l->plane, weights += l->outputs) {
            PC_UNROLL
            for (int o = 0; o < outputs; o++) {
                PC_UNROLL
                for (int v = 0; v < vectors; v++)
                    sums[v][o] += weights[o] * pc_load(in + v * PC_WIDTH);
            }
        }
    }
    PC_UNROLL
    for (int o = 0; o < outputs; o++) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            pc_store(out + (first + o) * l->plane + at + v * PC_WIDTH, pc_max(pc_splat(l->least), sums[v][o]));
    }
}

/* Covers the channels from `first` on, as far as whole groups of `outputs` reach, and gives the next channel. */
PC_INLINE int convolve_groups(const layer *l, int length, int first, int outputs, int vectors, float *out) {
    for (; first + outputs <= l->outputs; first += outputs)
        for (int at = 0; at < length; at += vectors * PC_WIDTH)
            convolve_tile(l, at, first, outputs, vectors, out);
    return first;
}

static void convolve(const layer *l, int length, float *out) {
    const bool roomy = PC_REGISTERS == 32;
    int next = 0;
    if (l->outputs % 5 == 0)
        next = convolve_groups(l, length, next, roomy ? 10 : 5, 2, out);
    next = convolve_groups(l, length, next, 6, roomy ? 4 : 2, out);
    convolve_groups(l, length, next, 1, MOST_VECTORS, out);
}

static void find_maximum(const pc_convnet *net, const float *map, float *logit, int *cell) {
    const int width = net->columns - PC_CONV_WINDOW + 1;
    float best = map[0];
    *cell = 0;
    for (int row = 0; row <= net->rows - PC_CONV_WINDOW; row++)
        for (int at = row * net->columns; at < row * net->columns + width; at++)
            if (__builtin_expect(map[at] > best, 0)) {
                best = map[at];
                *cell = at;
            }
    *logit = best;
}

static void forward(const pc_convnet *net, const float *parameters, const float *input, float *planes, float *logits,
                    int *cells) {
    const int pixels = net->rows * net->columns, colours = net->channels[0];
    const size_t plane = pc_convnet_plane_size(net);
    if (colours == 1)
        memcpy(planes, input, pixels * sizeof *input);
    for (int i = 0; colours > 1 && i < pixels * colours; i++)
        planes[i % colours * plane + i / colours] = input[i];
    float *out = planes;
    for (int index = 0; index < PC_CONV_LAYERS; index++) {
        const layer l = layer_of(net, parameters, planes, index);
        const int margin = 2 * (index + 1);
        out += l.inputs * plane;
        convolve(&l, pixels - margin * net->columns - margin, out);
    }
    for (int o = 0; o < net->channels[PC_CONV_LAYERS]; o++)
        find_maximum(net, out + o * plane, &logits[o], &cells[o]);
}

/* The errors of a layer's outputs in a square of up to 5 by 5, by pixel and then channel. Spare channels are 0. */
typedef struct {
    float at[25][PC_CONV_MOST_CHANNELS];
} square;

PC_INLINE void clear(square *errors, int side, int channels) {
    for (int p = 0; p < side * side; p++)
        for (int o = 0; o < channels; o += PC_WIDTH)
            pc_store(errors->at[p] + o, pc_splat(0));
}

/* A store may reach past its channels, where it adds zeros. */
PC_INLINE void add_layer_gradient(const layer *l, int cell, int side, const square *errors, float *gradient) {
    for (int o = 0; o < l->outputs; o += PC_WIDTH) {
        float *to = gradient + o;
        for (int tap = 0; tap < 9; tap++)
            for (int i = 0; i < l->inputs; i++, to += l->outputs) {
                const float *in = l->in + i * l->plane + cell + tap / 3 * l->columns + tap % 3;
                pc_vf sum = {0};
                PC_UNROLL
                for (int p = 0; p < side * side; p++)
                    sum += in[p / side * l->columns + p % side] * pc_load(errors->at[p] + o);
                pc_store(to, pc_load(to) + sum);
            }
        for (int p = 0; p < side * side; p++)
            pc_store(to, pc_load(to) + pc_load(errors->at[p] + o));
    }
}

/* The errors are first turned, so that a vector holds the pixels of one channel. */
PC_INLINE void pass_errors_back(const layer *l, int cell, int side, const square *errors, square *in_errors) {
    float turned[PC_CONV_MOST_CHANNELS][PC_LANES], sums[PC_LANES];
    for (int o = 0; o < l->outputs; o++)
        for (int p = 0; p < PC_LANES; p++)
            turned[o][p] = p < side * side ? errors->at[p][o] : 0;
    clear(in_errors, side + 2, l->inputs);
    const float *weights = l->weights;
    for (int tap = 0; tap < 9; tap++)
        for (int i = 0; i < l->inputs; i++, weights += l->outputs) {
            for (int p = 0; p < side * side; p += PC_WIDTH) {
                pc_vf sum = {0};
                for (int o = 0; o < l->outputs; o++)
                    sum += weights[o] * pc_load(turned[o] + p);
                pc_store(sums + p, sum);
            }
            PC_UNROLL
            for (int p = 0; p < side * side; p++)
                in_errors->at[(p / side + tap / 3) * (side + 2) + p % side + tap % 3][i] += sums[p];
        }
    for (int i = 0; i < l->inputs; i++)
        for (int p = 0; p < (side + 2) * (side + 2); p++)
            in_errors->at[p][i] *= l->in[i * l->plane + cell + p / (side + 2) * l->columns + p % (side + 2)] > 0;
}

static void backward(const pc_convnet *net, const float *parameters, const float *planes, const int *cells,
                     const float *derivatives, float *gradient) {
    const layer layers[] = {layer_of(net, parameters, planes, 0), layer_of(net, parameters, planes, 1),
                            layer_of(net, parameters, planes, 2)};
    square last, second, first;
    for (int output = 0; output < layers[2].outputs; output++) {
        clear(&last, 1, layers[2].outputs);
        last.at[0][output] = derivatives[output];
        pass_errors_back(&layers[2], cells[output], 1, &last, &second);
        pass_errors_back(&layers[1], cells[output], 3, &second, &first);
        add_layer_gradient(&layers[0], cells[output], 5, &first, gradient);
        add_layer_gradient(&layers[1], cells[output], 3, &second, gradient + pc_convnet_start(net, 1));
        add_layer_gradient(&layers[2], cells[output], 1, &last, gradient + pc_convnet_start(net, 2));
    }
}

const pc_convnet_single_kernels PC_KERNEL(pc_convnet_single) = {.forward = forward, .backward = backward};
