/* Each vector holds one value of PC_WIDTH trials, so a convolution is broadcast weights times loaded vectors. The
 * layers advance together a row at a time, which keeps their activations in the first-level cache. */
#include <math.h>
#include <stdbool.h>

#include "core/simd.h"
#include "learning/cnn/convnet.h"

enum { MOST_OUTPUTS = 10, MOST_PIXELS = 8 };

typedef struct {
    const float *weights, *biases; /* no biases means no ReLU either */
    int height, inputs, outputs;   /* every kernel is 3 wide */
} layer;

static layer layer_of(const pc_convnet *net, const float *parameters, int index) {
    const float *weights = parameters + pc_convnet_start(net, index);
    return (layer){.weights = weights,
                   .biases = weights + pc_convnet_weight_count(net, index),
                   .height = 3,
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
            sums[p][o] = pc_splat(l->biases ? l->biases[first + o] : 0);
    }
    const float *weights = l->weights + first;
    const ptrdiff_t pixel = (ptrdiff_t)l->inputs * step;
    for (int ky = 0; ky < l->height; ky++)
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
            out[(x + p) * l->outputs + first + o] = l->biases ? pc_max(sums[p][o], pc_splat(0)) : sums[p][o];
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
static void convolve_row(const layer *l, const float *const *rows, int step, int width, pc_vf *out) {
    if (l->biases && step == PC_LANES && l->inputs == 1 && l->outputs == 6)
        convolve_any((layer){.weights = l->weights, .biases = l->biases, .height = 3, .inputs = 1, .outputs = 6}, rows,
                     PC_LANES, width, out);
    else if (l->biases && step == PC_WIDTH && l->inputs == 6 && l->outputs == 10)
        convolve_any((layer){.weights = l->weights, .biases = l->biases, .height = 3, .inputs = 6, .outputs = 10}, rows,
                     PC_WIDTH, width, out);
    else if (!l->biases && l->inputs == 10 && l->outputs == 3)
        convolve_any((layer){.weights = l->weights, .biases = NULL, .height = 1, .inputs = 10, .outputs = 3}, rows,
                     PC_WIDTH, width, out);
    else
        convolve_any(*l, rows, step, width, out);
}

/* The last layer has few outputs, too few to reuse a loaded input. So its three kernel rows are run as separate
 * outputs on each input row, and added up afterwards. */
static layer split_by_row(layer last, float *weights) {
    const int taps = 3 * last.inputs;
    for (int ky = 0; ky < 3; ky++)
        for (int tap = 0; tap < taps; tap++)
            for (int o = 0; o < last.outputs; o++)
                weights[(tap * 3 + ky) * last.outputs + o] = last.weights[(ky * taps + tap) * last.outputs + o];
    return (layer){.weights = weights, .biases = NULL, .height = 1, .inputs = last.inputs, .outputs = 3 * last.outputs};
}

PC_INLINE void track_maximum(pc_vf *const parts[3], int outputs, int width, int first_cell, float *logits, int *cells) {
    for (int o = 0; o < outputs; o++) {
        pc_vf best = pc_load(logits + o * PC_LANES), where;
        memcpy(&where, cells + o * PC_LANES, sizeof where);
        for (int x = 0; x < width; x++) {
            const int at = 3 * x * outputs + o;
            const pc_vf value = parts[0][at] + parts[1][at + outputs] + parts[2][at + 2 * outputs];
            where = pc_select(value > best, (pc_vf)(first_cell + x + (pc_vi){0}), where);
            best = pc_max(best, value);
        }
        pc_store(logits + o * PC_LANES, best);
        memcpy(cells + o * PC_LANES, &where, sizeof where);
    }
}

/* Moves a ring of three rows on by one, and gives the place for the newest. */
PC_INLINE pc_vf *advance(pc_vf *ring[3]) {
    pc_vf *oldest = ring[0];
    ring[0] = ring[1];
    ring[1] = ring[2];
    return ring[2] = oldest;
}

static void forward(const pc_convnet *net, const float *parameters, const float *input, float *scratch, float *logits,
                    int *cells) {
    const int columns = net->columns, *c = net->channels;
    const int first_size = (columns - 2) * c[1], part_size = (columns - 6) * 3 * c[3];
    pc_vf *first[3], *parts[3], *second = (pc_vf *)scratch + 3 * (first_size + part_size);
    for (int i = 0; i < 3; i++) {
        first[i] = (pc_vf *)scratch + i * first_size;
        parts[i] = (pc_vf *)scratch + 3 * first_size + i * part_size;
    }
    const layer last = layer_of(net, parameters, 2);
    const layer layers[] = {layer_of(net, parameters, 0), layer_of(net, parameters, 1),
                            split_by_row(last, (float *)(second + (columns - 4) * c[2]))};
    for (int i = 0; i < c[3] * PC_LANES; i++) {
        logits[i] = -INFINITY;
        cells[i] = 0;
    }
    const size_t row_size = (size_t)columns * c[0] * PC_LANES;
    for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH)
        for (int y = 0; y < net->rows - 2; y++) {
            const float *top = input + y * row_size + lane;
            convolve_row(&layers[0], (const float *[]){top, top + row_size, top + 2 * row_size}, PC_LANES, columns - 2,
                         advance(first));
            if (y < 2)
                continue;
            convolve_row(&layers[1], (const float *[]){(float *)first[0], (float *)first[1], (float *)first[2]},
                         PC_WIDTH, columns - 4, second);
            convolve_row(&layers[2], (const float *[]){(float *)second}, PC_WIDTH, columns - 6, advance(parts));
            if (y >= 4)
                track_maximum(parts, c[3], columns - 6, (y - 4) * columns, logits + lane, cells + lane);
        }
    for (int i = 0; i < c[3] * PC_LANES; i++)
        logits[i] += last.biases[i / PC_LANES];
}

static void gather_window(const pc_convnet *net, const float *input, const int *cells, pc_vf *window) {
    const int run = PC_CONV_WINDOW * net->channels[0];
    for (int lane = 0; lane < PC_WIDTH; lane++)
        for (int y = 0; y < PC_CONV_WINDOW; y++) {
            const float *from = input + (size_t)(cells[lane] + y * net->columns) * net->channels[0] * PC_LANES + lane;
            for (int i = 0; i < run; i++)
                ((float *)(window + y * run + i))[lane] = from[i * PC_LANES];
        }
}

/* In these three, a layer's input is a square of `side` + 2 pixels and its output a square of `side`. */
PC_INLINE void convolve_square(const layer *l, const pc_vf *in, int side, pc_vf *out) {
    const int row = (side + 2) * l->inputs;
    for (int y = 0; y < side; y++, in += row)
        convolve_row(l, (const float *[]){(const float *)in, (const float *)(in + row), (const float *)(in + 2 * row)},
                     PC_WIDTH, side, out + y * side * l->outputs);
}

PC_INLINE void add_layer_gradient(const layer *l, const pc_vf *in, int side, const pc_vf *errors, float *gradient) {
    const int row = (side + 2) * l->inputs, taps = 3 * l->inputs;
    for (int ky = 0; ky < 3; ky++)
        for (int tap = 0; tap < taps; tap++)
            for (int o = 0; o < l->outputs; o++) {
                pc_vf sum = {0};
                PC_UNROLL
                for (int p = 0; p < side * side; p++)
                    sum += in[(p / side + ky) * row + p % side * l->inputs + tap] * errors[p * l->outputs + o];
                *gradient++ += pc_sum(sum);
            }
    for (int o = 0; o < l->outputs; o++) {
        pc_vf sum = {0};
        for (int p = 0; p < side * side; p++)
            sum += errors[p * l->outputs + o];
        gradient[o] += pc_sum(sum);
    }
}

PC_INLINE void pass_errors_back(const layer *l, const pc_vf *in, int side, const pc_vf *errors, pc_vf *in_errors) {
    const int row = (side + 2) * l->inputs, taps = 3 * l->inputs, size = (side + 2) * row;
    memset(in_errors, 0, size * sizeof *in_errors);
    for (int ky = 0; ky < 3; ky++)
        for (int tap = 0; tap < taps; tap++) {
            pc_vf sums[9] = {0};
            for (int o = 0; o < l->outputs; o++) {
                PC_UNROLL
                for (int p = 0; p < side * side; p++)
                    sums[p] += l->weights[(ky * taps + tap) * l->outputs + o] * errors[p * l->outputs + o];
            }
            PC_UNROLL
            for (int p = 0; p < side * side; p++)
                in_errors[(p / side + ky) * row + p % side * l->inputs + tap] += sums[p];
        }
    for (int i = 0; i < size; i++)
        in_errors[i] = pc_select(in[i] > 0, in_errors[i], pc_splat(0));
}

static void backward(const pc_convnet *net, const float *parameters, const float *input, const int *cells,
                     const float *derivatives, float *scratch, float *gradient) {
    const int *c = net->channels;
    const layer layers[] = {layer_of(net, parameters, 0), layer_of(net, parameters, 1), layer_of(net, parameters, 2)};
    pc_vf *window = (pc_vf *)scratch, *first = window + 49 * c[0], *second = first + 25 * c[1];
    pc_vf *first_errors = second + 9 * c[2], *second_errors = first_errors + 25 * c[1];
    pc_vf *last_errors = second_errors + 9 * c[2];
    for (int output = 0; output < c[3]; output++)
        for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH) {
            gather_window(net, input + lane, cells + output * PC_LANES + lane, window);
            convolve_square(&layers[0], window, 5, first);
            convolve_square(&layers[1], first, 3, second);
            for (int o = 0; o < c[3]; o++)
                last_errors[o] = o == output ? pc_load(derivatives + o * PC_LANES + lane) : pc_splat(0);
            pass_errors_back(&layers[2], second, 1, last_errors, second_errors);
            pass_errors_back(&layers[1], first, 3, second_errors, first_errors);
            add_layer_gradient(&layers[0], window, 5, first_errors, gradient);
            add_layer_gradient(&layers[1], first, 3, second_errors, gradient + pc_convnet_start(net, 1));
            add_layer_gradient(&layers[2], second, 1, last_errors, gradient + pc_convnet_start(net, 2));
        }
}

const pc_convnet_kernels PC_KERNEL(pc_convnet) = {forward, backward};
