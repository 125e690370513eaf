/* A complex matrix is stored as a row of real parts and a row of imaginary parts, in turn. */
#include "features/energy_kernel.h"

#include "core/simd.h"

/* out[r][:] = the sum over k of left[r][k] right[k][:]. A step of -1 makes a table of lags a Toeplitz matrix. */
typedef struct {
    const float *left, *right;
    int left_step, right_step; /* from one row to the next */
    int rows, depth, width;
} product;

PC_INLINE void multiply_tile(const product *p, int row, int column, int rows, int vectors, float *out) {
    pc_vf sums[8][2] = {0};
    const float *left = p->left + row * p->left_step, *right = p->right + column;
    for (int k = 0; k < p->depth; k++, right += p->right_step) {
        PC_UNROLL
        for (int r = 0; r < rows; r++) {
            PC_UNROLL
            for (int v = 0; v < vectors; v++)
                sums[r][v] += left[r * p->left_step + k] * pc_load(right + v * PC_WIDTH);
        }
    }
    PC_UNROLL
    for (int r = 0; r < rows; r++) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            pc_store(out + (row + r) * p->width + column + v * PC_WIDTH, sums[r][v]);
    }
}

/* An odd vector is left only in a product across the columns, whose rows are a multiple of 8. */
static void multiply(product p, float *out) {
    int column = 0;
    for (; column + 2 * PC_WIDTH <= p.width; column += 2 * PC_WIDTH)
        for (int row = 0; row < p.rows; row += PC_ENERGY_ROWS)
            multiply_tile(&p, row, column, PC_ENERGY_ROWS, 2, out);
    for (int row = 0; column < p.width && row < p.rows; row += 2 * PC_ENERGY_ROWS)
        multiply_tile(&p, row, column, 2 * PC_ENERGY_ROWS, 1, out);
}

/* out += sign i more */
static void add_turned(const pc_energy_filter *f, const float *more, float sign, float *out) {
    for (int row = 0; row < f->rows; row++, more += 2 * f->pitch, out += 2 * f->pitch)
        for (int at = 0; at < f->pitch; at += PC_WIDTH) {
            pc_store(out + at, pc_load(out + at) - sign * pc_load(more + f->pitch + at));
            pc_store(out + f->pitch + at, pc_load(out + f->pitch + at) + sign * pc_load(more + at));
        }
}

static void mix_rows(const pc_energy_filter *f, const float *filtered, pc_pool_line line, float *spare, float *out) {
    product p = {.left = line.real,
                 .left_step = -1,
                 .right = filtered,
                 .right_step = 2 * f->pitch,
                 .rows = f->padded_rows,
                 .depth = f->rows,
                 .width = 2 * f->pitch};
    multiply(p, out);
    if (!line.imaginary)
        return;
    p.left = line.imaginary;
    multiply(p, spare);
    add_turned(f, spare, 1, out);
}

static void mix_columns(const pc_energy_filter *f, const float *filtered, pc_pool_line line, float *spare, float *out) {
    product p = {.left = filtered,
                 .left_step = f->pitch,
                 .right = line.real,
                 .right_step = -1,
                 .rows = 2 * f->padded_rows,
                 .depth = f->columns,
                 .width = f->pitch};
    multiply(p, out);
    if (!line.imaginary)
        return;
    p.right = line.imaginary;
    multiply(p, spare);
    add_turned(f, spare, -1, out);
}

/* The real part of the complex dot product. */
static float dot(const pc_energy_filter *f, const float *a, const float *b) {
    pc_vf even = {0}, odd = {0};
    for (int at = 0; at < 2 * f->rows * f->pitch; at += 2 * PC_WIDTH) {
        even += pc_load(a + at) * pc_load(b + at);
        odd += pc_load(a + at + PC_WIDTH) * pc_load(b + at + PC_WIDTH);
    }
    return pc_sum(even + odd);
}

static void apply_filter(const pc_energy_filter *f, pc_energy_spectrum spectrum, float *filtered) {
    for (int row = 0; row < f->padded_rows; row++, filtered += 2 * f->pitch)
        for (int at = 0; at < f->pitch; at += PC_WIDTH) {
            const int bin = (f->top + (row < f->rows ? row : 0)) * spectrum.pitch + f->left + at;
            const pc_vf gains = row < f->rows ? pc_load(f->gains + row * f->pitch + at) : pc_splat(0);
            pc_store(filtered + at, gains * pc_load(spectrum.real + bin));
            pc_store(filtered + f->pitch + at, gains * pc_load(spectrum.imaginary + bin));
        }
}

static float pool(const pc_energy_filter *filter, pc_energy_spectrum spectrum, const pc_pool_grid *pools,
                  float *scratch, float *pooled) {
    const size_t size = (size_t)2 * filter->padded_rows * filter->pitch;
    float *filtered = scratch, *spare = scratch + size, *down = scratch + 2 * size, *across = scratch + 3 * size;
    apply_filter(filter, spectrum, filtered);
    for (int column = 0; column < pools->columns; column++)
        mix_columns(filter, filtered, pools->across[column], spare, across + column * size);
    for (int row = 0; row < pools->rows; row++) {
        mix_rows(filter, filtered, pools->down[row], spare, down);
        for (int column = 0; column < pools->columns; column++)
            *pooled++ = dot(filter, down, across + column * size);
    }
    return dot(filter, filtered, filtered);
}

const pc_energy_kernels PC_KERNEL(pc_energy) = {.pool = pool};
