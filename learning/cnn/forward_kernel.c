/* The forward pass for a block of lanes.
 *
 * The second layer has four fifths of the multiplications. Winograd's method (Lavin & Gray 2016) does with a third of
 * those: it gives a tile of 4 x 2 outputs from 6 x 4 products for each pair of channels, by F(4, 3) down the rows and
 * F(2, 3) across the columns. Each tile goes straight through the last layer, while it is still in the nearest cache.
 */
#include <math.h>

#include "learning/cnn/convolve.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = 2, POINTS_DOWN = 6, POINTS_ACROSS = 4 };

/* From the kernels' weights to their values at the points: by point down, point across, input and output. */
static void transform_weights(const layer *l, float *restrict out) {
    static const float down[POINTS_DOWN][3] = {{1.f / 4, 0, 0},
                                               {-1.f / 6, -1.f / 6, -1.f / 6},
                                               {-1.f / 6, 1.f / 6, -1.f / 6},
                                               {1.f / 24, 1.f / 12, 1.f / 6},
                                               {1.f / 24, -1.f / 12, 1.f / 6},
                                               {0, 0, 1}};
    const int pairs = l->inputs * l->outputs;
    for (int point = 0; point < POINTS_DOWN; point++, out += POINTS_ACROSS * pairs)
#pragma omp simd
        for (int pair = 0; pair < pairs; pair++) {
            const float *w = l->weights + pair, *g = down[point];
            const float left = g[0] * w[0] + g[1] * w[3 * pairs] + g[2] * w[6 * pairs];
            const float middle = g[0] * w[pairs] + g[1] * w[4 * pairs] + g[2] * w[7 * pairs];
            const float right = g[0] * w[2 * pairs] + g[1] * w[5 * pairs] + g[2] * w[8 * pairs];
            out[pair] = left;
            out[pairs + pair] = (left + middle + right) / 2;
            out[2 * pairs + pair] = (left - middle + right) / 2;
            out[3 * pairs + pair] = right;
        }
}

/* Two columns of six rows, from `at` on, to their values by point down, column and channel. */
PC_INLINE void transform_inputs(pc_vf *const rows[POINTS_DOWN], int at, int count, pc_vf *out) {
    for (int i = 0; i < count; i++) {
        const pc_vf d0 = rows[0][at + i], d1 = rows[1][at + i], d2 = rows[2][at + i];
        const pc_vf d3 = rows[3][at + i], d4 = rows[4][at + i], d5 = rows[5][at + i];
        const pc_vf even_at_1 = d4 - 4 * d2, odd_at_1 = d3 - 4 * d1, even_at_2 = d4 - d2, odd_at_2 = d3 - d1;
        out[i] = even_at_2 + 4 * (d0 - d2);
        out[count + i] = even_at_1 + odd_at_1;
        out[2 * count + i] = even_at_1 - odd_at_1;
        out[3 * count + i] = even_at_2 + 2 * odd_at_2;
        out[4 * count + i] = even_at_2 - 2 * odd_at_2;
        out[5 * count + i] = d5 - d3 - 4 * odd_at_2;
    }
}

/* One point down: from four columns, the first two in `left`, to both output columns of `group` channels. */
PC_INLINE void multiply_across(const layer *l, const float *weights, const float *biases, const pc_vf *left,
                               const pc_vf *right, int group, pc_vf *out) {
    const int inputs = l->inputs, outputs = l->outputs, pairs = inputs * outputs;
    pc_vf first[MOST_OUTPUTS], second[MOST_OUTPUTS];
    PC_UNROLL
    for (int o = 0; o < group; o++) {
        first[o] = pc_splat(biases ? biases[o] : 0);
        second[o] = pc_splat(0);
    }
    _Pragma("GCC unroll 6") for (int i = 0; i < inputs; i++) {
        const pc_vf sum = left[inputs + i] + right[i], difference = right[i] - left[inputs + i];
        PC_UNROLL
        for (int o = 0; o < group; o++) {
            first[o] += weights[pairs + i * outputs + o] * sum;
            second[o] += weights[2 * pairs + i * outputs + o] * difference;
        }
    }
    PC_UNROLL
    for (int o = 0; o < group; o++) {
        const pc_vf sum = first[o] + second[o];
        second[o] = first[o] - second[o];
        first[o] = sum;
    }
    _Pragma("GCC unroll 6") for (int i = 0; i < inputs; i++) {
        const pc_vf for_first = left[i] - right[i], for_second = right[inputs + i] - left[inputs + i];
        PC_UNROLL
        for (int o = 0; o < group; o++) {
            first[o] += weights[i * outputs + o] * for_first;
            second[o] += weights[3 * pairs + i * outputs + o] * for_second;
        }
    }
    PC_UNROLL
    for (int o = 0; o < group; o++) {
        out[o] = first[o];
        out[outputs + o] = second[o];
    }
}

/* The second point down counts once in every row, so it carries the biases. */
PC_INLINE void multiply_tile(const layer *l, const pc_vf *left, const pc_vf *right, pc_vf *products) {
    const int group = PC_REGISTERS == 32 ? 10 : 5;
    for (int point = 0; point < POINTS_DOWN; point++) {
        const float *weights = l->weights + point * POINTS_ACROSS * l->inputs * l->outputs;
        const int in = point * TILE_COLUMNS * l->inputs;
        pc_vf *out = products + point * TILE_COLUMNS * l->outputs;
        int o = 0;
        for (; o + group <= l->outputs; o += group)
            multiply_across(l, weights + o, point == 1 ? l->biases + o : NULL, left + in, right + in, group, out + o);
        for (; o + 4 <= l->outputs; o += 4)
            multiply_across(l, weights + o, point == 1 ? l->biases + o : NULL, left + in, right + in, 4, out + o);
        for (; o < l->outputs; o++)
            multiply_across(l, weights + o, point == 1 ? l->biases + o : NULL, left + in, right + in, 1, out + o);
    }
}

/* In place, from six points down to four rows, with the ReLU. */
PC_INLINE void transform_outputs(pc_vf *tile, int count) {
    for (pc_vf *m = tile; m < tile + count; m++) {
        const pc_vf sum_at_1 = m[count] + m[2 * count], difference_at_1 = m[count] - m[2 * count];
        const pc_vf sum_at_2 = m[3 * count] + m[4 * count], difference_at_2 = m[3 * count] - m[4 * count];
        m[0] = pc_max(m[0] + sum_at_1 + sum_at_2, pc_splat(0));
        m[count] = pc_max(difference_at_1 + 2 * difference_at_2, pc_splat(0));
        m[2 * count] = pc_max(sum_at_1 + 4 * sum_at_2, pc_splat(0));
        m[3 * count] = pc_max(difference_at_1 + 8 * difference_at_2 + m[5 * count], pc_splat(0));
    }
}

/* Adds what a tile gives to one output's map, whose six rows have a margin of 2 above and to the left. */
PC_INLINE void add_to_map(const layer *last, int output, const pc_vf *tile, int pitch, pc_vf *map) {
    const int inputs = last->inputs, pairs = inputs * last->outputs;
    for (int kx = 0; kx < 3; kx++) {
        pc_vf sums[POINTS_DOWN * TILE_COLUMNS], *cells = map + 2 - kx;
        PC_UNROLL
        for (int i = 0; i < POINTS_DOWN * TILE_COLUMNS; i++)
            sums[i] = cells[i / TILE_COLUMNS * pitch + i % TILE_COLUMNS];
        _Pragma("GCC unroll 10") for (int input = 0; input < inputs; input++) {
            const float *weights = last->weights + kx * pairs + input * last->outputs + output;
            PC_UNROLL
            for (int i = 0; i < TILE_ROWS * TILE_COLUMNS; i++) {
                const pc_vf value = pc_in_register(tile[i * inputs + input]);
                PC_UNROLL
                for (int ky = 0; ky < 3; ky++)
                    sums[i + (2 - ky) * TILE_COLUMNS] += weights[3 * ky * pairs] * value;
            }
        }
        PC_UNROLL
        for (int i = 0; i < POINTS_DOWN * TILE_COLUMNS; i++)
            cells[i / TILE_COLUMNS * pitch + i % TILE_COLUMNS] = sums[i];
    }
}

/* The working memory of a strip, which is one row of tiles. */
typedef struct {
    int width;                 /* of the first layer, rounded up to whole tiles */
    pc_vf *first[POINTS_DOWN]; /* that layer's rows */
    pc_vf *columns[2], *tile;
    pc_vf *maps; /* the last layer's six rows, for each output */
} strip;

PC_INLINE void run_tiles(const strip *s, layer second, layer last) {
    const int pair_size = TILE_COLUMNS * second.inputs;
    transform_inputs(s->first, 0, pair_size, s->columns[0]);
    for (int pair = 1; pair < s->width / TILE_COLUMNS; pair++) {
        transform_inputs(s->first, pair * pair_size, pair_size, s->columns[pair % 2]);
        multiply_tile(&second, s->columns[1 - pair % 2], s->columns[pair % 2], s->tile);
        transform_outputs(s->tile, TILE_COLUMNS * second.outputs);
        for (int o = 0; o < last.outputs; o++)
            add_to_map(&last, o, s->tile, s->width, s->maps + o * POINTS_DOWN * s->width + (pair - 1) * TILE_COLUMNS);
    }
}

/* The published sizes are spelt out so that the compiler can fold their strides into addresses. */
static void run_strip(const strip *s, const layer *second, const layer *last) {
    if (second->inputs == 6 && second->outputs == 10 && last->outputs == 1)
        run_tiles(s, (layer){.weights = second->weights, .biases = second->biases, .inputs = 6, .outputs = 10},
                  (layer){.weights = last->weights, .inputs = 10, .outputs = 1});
    else
        run_tiles(s, *second, *last);
}

/* Takes the maximum over the map's rows that are now whole, and moves the other two up for the next strip. */
static void finish_rows(const pc_convnet *net, int top, int pitch, pc_vf *map, float *logits, int *cells) {
    pc_vf best = pc_load(logits), where;
    memcpy(&where, cells, sizeof where);
    for (int y = top < 2 ? 0 : top - 2; y < top + 2 && y < net->rows - 6; y++)
        for (int x = 0; x < net->columns - 6; x++) {
            const pc_vf value = map[(y + 2 - top) * pitch + x + 2];
            where = pc_select(value > best, (pc_vf)(y * net->columns + x + (pc_vi){0}), where);
            best = pc_max(best, value);
        }
    pc_store(logits, best);
    memcpy(cells, &where, sizeof where);
    memcpy(map, map + TILE_ROWS * pitch, 2 * pitch * sizeof *map);
    memset(map + 2 * pitch, 0, TILE_ROWS * pitch * sizeof *map);
}

/* A strip shares two of the first layer's rows with the one before. Beyond the input there are zeros. */
static void fill_first_rows(const pc_convnet *net, const layer *l, const float *input, int top, strip *s) {
    const size_t row_size = (size_t)net->columns * l->inputs * PC_LANES;
    for (int i = 0; i < 2; i++) {
        pc_vf *shared = s->first[TILE_ROWS + i];
        s->first[TILE_ROWS + i] = s->first[i];
        s->first[i] = shared;
    }
    for (int i = top ? 2 : 0; i < POINTS_DOWN; i++) {
        const int filled = top + i < net->rows - 2 ? net->columns - 2 : 0;
        const float *row = filled ? input + (top + i) * row_size : NULL;
        if (row)
            convolve_row(l, (const float *[]){row, row + row_size, row + 2 * row_size}, PC_LANES, filled, s->first[i]);
        memset(s->first[i] + filled * l->outputs, 0, (size_t)(s->width - filled) * l->outputs * sizeof(pc_vf));
    }
}

/* Gives the floats after it. */
static float *lay_out(const pc_convnet *net, pc_vf *next, strip *s) {
    const int *c = net->channels;
    s->width = (net->columns - 1) / TILE_COLUMNS * TILE_COLUMNS;
    for (int i = 0; i < POINTS_DOWN; i++, next += s->width * c[1])
        s->first[i] = next;
    for (int i = 0; i < 2; i++, next += POINTS_DOWN * TILE_COLUMNS * c[1])
        s->columns[i] = next;
    s->tile = next;
    s->maps = s->tile + POINTS_DOWN * TILE_COLUMNS * c[2];
    return (float *)(s->maps + POINTS_DOWN * s->width * c[3]);
}

static bool are_all_above(const float *logits, float least) {
    int count = 0;
    for (int lane = 0; lane < PC_WIDTH; lane++)
        count += logits[lane] > least;
    return count == PC_WIDTH;
}

static void forward(const pc_convnet *net, const float *parameters, const float *input, bool signs_suffice,
                    float *scratch, float *logits, int *cells) {
    const layer first = layer_of(net, parameters, 0), last = layer_of(net, parameters, 2);
    layer second = layer_of(net, parameters, 1);
    strip s;
    float *transformed = lay_out(net, (pc_vf *)scratch, &s);
    transform_weights(&second, transformed);
    second.weights = transformed;
    for (int i = 0; i < last.outputs * PC_LANES; i++) {
        logits[i] = -INFINITY;
        cells[i] = 0;
    }
    const int map_size = POINTS_DOWN * s.width;
    for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH) {
        memset(s.maps, 0, (size_t)last.outputs * map_size * sizeof *s.maps);
        for (int top = 0; top < net->rows - 4; top += TILE_ROWS) {
            fill_first_rows(net, &first, input + lane, top, &s);
            run_strip(&s, &second, &last);
            for (int o = 0; o < last.outputs; o++)
                finish_rows(net, top, s.width, s.maps + o * map_size, logits + o * PC_LANES + lane,
                            cells + o * PC_LANES + lane);
            if (signs_suffice && last.outputs == 1 && are_all_above(logits + lane, -last.biases[0]))
                break;
        }
    }
    for (int i = 0; i < last.outputs * PC_LANES; i++)
        logits[i] += last.biases[i / PC_LANES];
}

const pc_forward_kernels PC_KERNEL(pc_forward) = {.forward = forward};
