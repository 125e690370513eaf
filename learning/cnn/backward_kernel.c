/* The gradient for a block of lanes. The window under each maximum is convolved again, and the errors are passed back
 * through that alone. */
#include "learning/cnn/convolve.h"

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

const pc_backward_kernels PC_KERNEL(pc_backward) = {.backward = backward};
