#include "core/lanes.h"
#include "core/simd.h"

#if PC_WIDTH == 16
#define ZIP(a, b, s)                                                                                                   \
    PC_SHUFFLE(a, b, (s), (s) + 16, (s) + 1, (s) + 17, (s) + 2, (s) + 18, (s) + 3, (s) + 19, (s) + 4, (s) + 20,        \
               (s) + 5, (s) + 21, (s) + 6, (s) + 22, (s) + 7, (s) + 23)
#elif PC_WIDTH == 8
#define ZIP(a, b, s) PC_SHUFFLE(a, b, (s), (s) + 8, (s) + 1, (s) + 9, (s) + 2, (s) + 10, (s) + 3, (s) + 11)
#else
#define ZIP(a, b, s) PC_SHUFFLE(a, b, (s), (s) + 4, (s) + 1, (s) + 5)
#endif

/* Interleaving the two halves, log2(width) times over, transposes a square. */
PC_INLINE void transpose(pc_vf square[PC_WIDTH]) {
    PC_UNROLL
    for (int pass = 1; pass < PC_WIDTH; pass *= 2) {
        pc_vf zipped[PC_WIDTH];
        PC_UNROLL
        for (int i = 0; i < PC_WIDTH / 2; i++) {
            zipped[2 * i] = ZIP(square[i], square[i + PC_WIDTH / 2], 0);
            zipped[2 * i + 1] = ZIP(square[i], square[i + PC_WIDTH / 2], PC_WIDTH / 2);
        }
        PC_UNROLL
        for (int i = 0; i < PC_WIDTH; i++)
            square[i] = zipped[i];
    }
}

static void from_rows(const float *const *rows, const float *keep, size_t size, float *lanes) {
    const size_t whole = size - size % PC_WIDTH;
    for (size_t i = 0; i < whole; i += PC_WIDTH)
        for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH) {
            pc_vf square[PC_WIDTH];
            PC_UNROLL
            for (int k = 0; k < PC_WIDTH; k++)
                square[k] = pc_load(rows[lane + k] + i);
            transpose(square);
            PC_UNROLL
            for (int k = 0; k < PC_WIDTH; k++) {
                float *to = lanes + (i + k) * PC_LANES + lane;
                pc_store(to, keep ? square[k] + pc_load(keep + lane) * pc_load(to) : square[k]);
            }
        }
    for (size_t i = whole; i < size; i++)
        for (int lane = 0; lane < PC_LANES; lane++)
            lanes[i * PC_LANES + lane] = rows[lane][i] + (keep ? keep[lane] * lanes[i * PC_LANES + lane] : 0);
}

static void to_rows(const float *lanes, size_t size, float *rows) {
    const size_t whole = size - size % PC_WIDTH;
    for (size_t i = 0; i < whole; i += PC_WIDTH)
        for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH) {
            pc_vf square[PC_WIDTH];
            PC_UNROLL
            for (int k = 0; k < PC_WIDTH; k++)
                square[k] = pc_load(lanes + (i + k) * PC_LANES + lane);
            transpose(square);
            PC_UNROLL
            for (int k = 0; k < PC_WIDTH; k++)
                pc_store(rows + (lane + k) * size + i, square[k]);
        }
    for (size_t i = whole; i < size; i++)
        for (int lane = 0; lane < PC_LANES; lane++)
            rows[lane * size + i] = lanes[i * PC_LANES + lane];
}

static void normalise(const float *lanes, pc_shape shape, const float *gains, float *out) {
    const size_t row_size = (size_t)shape.columns * shape.channels * PC_LANES;
    const float share = 1.0f / pc_shape_size(shape);
    for (int lane = 0; lane < PC_LANES; lane += PC_WIDTH) {
        /* Sums are taken about the first value, so that a large mean does not swamp the variance. */
        const pc_vf origin = pc_load(lanes + lane) * (gains ? gains[0] : 1);
        pc_vf sum = {0}, squares = {0};
        for (int row = 0; row < shape.rows; row++) {
            const float gain = gains ? gains[row] : 1;
            pc_vf row_sum = {0}, row_squares = {0};
            for (size_t i = row * row_size + lane; i < (row + 1) * row_size; i += PC_LANES) {
                const pc_vf value = pc_load(lanes + i) * gain - origin;
                row_sum += value;
                row_squares += value * value;
            }
            sum += row_sum;
            squares += row_squares;
        }
        const pc_vf shift = sum * share, variance = squares * share - shift * shift;
        const pc_vf scale = 1 / pc_sqrt(pc_select(variance > origin * origin * 1e-12f, variance, pc_splat(1)));
        const pc_vf offset = (origin + shift) * scale;
        for (int row = 0; row < shape.rows; row++) {
            const pc_vf factor = scale * (gains ? gains[row] : 1);
            for (size_t i = row * row_size + lane; i < (row + 1) * row_size; i += PC_LANES)
                pc_store(out + i, pc_load(lanes + i) * factor - offset);
        }
    }
}

static void normalise_one(const float *values, pc_shape shape, const float *gains, float *out) {
    const size_t size = pc_shape_size(shape), row_size = size / shape.rows;
    for (int row = 0; gains && row < shape.rows; row++)
        for (size_t i = row * row_size; i < (row + 1) * row_size; i++)
            out[i] = values[i] * gains[row];
    const float *gained = gains ? out : values, origin = gained[0];
    const size_t whole = size - size % PC_WIDTH;
    pc_vf sums = {0}, sums_of_squares = {0};
    for (size_t i = 0; i < whole; i += PC_WIDTH) {
        const pc_vf value = pc_load(gained + i) - origin;
        sums += value;
        sums_of_squares += value * value;
    }
    float sum = pc_sum(sums), squares = pc_sum(sums_of_squares);
    for (size_t i = whole; i < size; i++) {
        sum += gained[i] - origin;
        squares += (gained[i] - origin) * (gained[i] - origin);
    }
    const float shift = sum / size, variance = squares / size - shift * shift;
    const float scale = variance > origin * origin * 1e-12f ? 1 / __builtin_sqrtf(variance) : 1,
                offset = (origin + shift) * scale;
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        out[i] = gained[i] * scale - offset;
}

static void add_one(const float *values, float weight, const float *more, size_t size, float *out) {
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        out[i] = values[i] + weight * more[i];
}

const pc_lane_kernels PC_KERNEL(pc_lanes) = {.add_one = add_one,
                                             .from_rows = from_rows,
                                             .to_rows = to_rows,
                                             .normalise = normalise,
                                             .normalise_one = normalise_one};
