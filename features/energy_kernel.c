#include "features/energy_kernel.h"

#include <stdbool.h>

#include "core/simd.h"

enum { MOST_VECTORS = PC_REGISTERS / 8 };

/* A complex number in every pair of lanes. */
PC_INLINE pc_vf splat_complex(const float *from) {
    uint64_t bits;
    memcpy(&bits, from, sizeof bits);
    return (pc_vf)(bits + (pc_vu64){0});
}

/* A tile of the product with the table's Toeplitz matrix, which mixes the columns or else the rows. */
PC_INLINE void mix_tile(const pc_energy_filter *f, const float *in, const float *table, bool across, int row, int at,
                        int vectors, float *out) {
    const int pitch = f->pitch, end = across ? f->columns : f->rows;
    pc_vf sums[PC_ENERGY_ROWS][MOST_VECTORS] = {0};
    for (int k = across ? 0 : row; k < end; k++) {
        const float *right = across ? table + at - 2 * k : in + k * pitch + at;
        PC_UNROLL
        for (int r = 0; r < PC_ENERGY_ROWS; r++) {
            const pc_vf left = across ? splat_complex(in + (row + r) * pitch + 2 * k) : pc_splat(table[k - row - r]);
            PC_UNROLL
            for (int v = 0; v < vectors; v++)
                sums[r][v] += left * pc_load(right + v * PC_WIDTH);
        }
    }
    PC_UNROLL
    for (int r = 0; r < PC_ENERGY_ROWS; r++) {
        PC_UNROLL
        for (int v = 0; v < vectors; v++)
            pc_store(out + (row + r) * pitch + at + v * PC_WIDTH, sums[r][v]);
    }
}

/* Each width of tile is compiled by itself, so that its sums stay in registers. */
PC_INLINE void mix(const pc_energy_filter *f, const float *in, const float *table, bool across, float *out) {
    int at = 0;
    PC_UNROLL
    for (int vectors = MOST_VECTORS; vectors > 0; vectors--)
        for (; at + vectors * PC_WIDTH <= f->pitch; at += vectors * PC_WIDTH)
            for (int row = 0; row < f->padded_rows; row += PC_ENERGY_ROWS)
                mix_tile(f, in, table, across, row, at, vectors, out);
}

/* Gives each line's product, one after another. */
PC_INLINE void mix_lines(const pc_energy_filter *f, const float *in, const pc_pool_lines *lines, bool across,
                         float *out) {
    const int size = f->padded_rows * f->pitch;
    for (int line = 0; line < lines->count; line++)
        mix(f, in, lines->tables[line], across, out + line * size);
    for (int line = 0; line < lines->count / 2; line++) {
        float *own = out + line * size, *mirrored = out + (lines->count - 1 - line) * size;
        for (int at = 0; at < size; at += PC_WIDTH) {
            const pc_vf even = pc_load(own + at), odd = pc_times_i(pc_load(mirrored + at));
            pc_store(own + at, even + odd);
            pc_store(mirrored + at, even - odd);
        }
    }
}

/* The real part of the complex dot product. */
PC_INLINE float dot(const float *a, const float *b, int size) {
    pc_vf sums[PC_ENERGY_ROWS] = {0};
    for (int at = 0; at < size; at += PC_ENERGY_ROWS * PC_WIDTH) {
        PC_UNROLL
        for (int i = 0; i < PC_ENERGY_ROWS; i++)
            sums[i] += pc_load(a + at + i * PC_WIDTH) * pc_load(b + at + i * PC_WIDTH);
    }
    return pc_sum(sums[0] + sums[1] + sums[2] + sums[3]);
}

static void apply_filter(const pc_energy_filter *f, pc_energy_spectrum spectrum, float *filtered) {
    const int pitch = f->pitch, rows = f->padded_rows;
    const float *gains = f->gains, *bins = spectrum.bins + f->top * spectrum.pitch + 2 * f->left;
    for (int at = 0; at < pitch; at += PC_WIDTH)
        for (int row = 0; row < rows; row++)
            pc_store(filtered + row * pitch + at,
                     pc_load(gains + row * pitch + at) * pc_load(bins + row * spectrum.pitch + at));
}

static float pool(const pc_energy_filter *filter, pc_energy_spectrum spectrum, const pc_pool_grid *pools,
                  float *scratch, float *pooled) {
    const int size = filter->padded_rows * filter->pitch;
    float *filtered = scratch, *down = filtered + size, *across = down + pools->down.count * size;
    apply_filter(filter, spectrum, filtered);
    mix_lines(filter, filtered, &pools->down, false, down);
    mix_lines(filter, filtered, &pools->across, true, across);
    for (int row = 0; row < pools->down.count; row++)
        for (int column = 0; column < pools->across.count; column++)
            *pooled++ = dot(down + row * size, across + column * size, size);
    return dot(filtered, filtered, size);
}

const pc_energy_kernels PC_KERNEL(pc_energy) = {.pool = pool};
