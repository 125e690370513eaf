#include "stimuli/noise.h"

#include <math.h>

#include "core/fft.h"
#include "core/numerics.h"

void pc_add_white_noise(const float *clean, size_t size, double sd, const float *scales, pc_rng *rng, float *out) {
    enum { CHUNK = 2048 }; /* stays in the first-level cache */
    const float narrow_sd = sd;
    for (size_t start = 0; start < size; start += CHUNK) {
        const size_t count = size - start < CHUNK ? size - start : CHUNK;
        float normals[CHUNK];
        pc_rng_normals(rng, normals, count);
        for (size_t i = 0; scales && i < count; i++)
            normals[i] *= scales[start + i];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            out[start + i] = clean[start + i] + narrow_sd * normals[i];
    }
}

static bool plan_transforms(pc_noise_maker *maker) {
    const int rows = maker->shape.rows, columns = maker->shape.columns;
    fftwf_complex *spectrum = PC_NEW(maker->arena, fftwf_complex, (size_t)rows * (columns / 2 + 1));
    if (!(maker->spectrum = (float *)spectrum))
        return false;
    pc_numerics_prepare();
    maker->forward =
        pc_fft_keep(maker->arena, fftwf_plan_dft_r2c_2d(rows, columns, maker->field, spectrum, FFTW_ESTIMATE));
    maker->backward =
        pc_fft_keep(maker->arena, fftwf_plan_dft_c2r_2d(rows, columns, spectrum, maker->field, FFTW_ESTIMATE));
    return maker->forward && maker->backward;
}

/* Filters the field, and gives the factor that brings its sd back to 1. */
static double filter_field(const pc_noise_maker *maker, const pc_noise *noise) {
    const int rows = maker->shape.rows, columns = maker->shape.columns, half = columns / 2 + 1;
    const float cosine = cos(noise->angle * M_PI / 180), sine = sin(noise->angle * M_PI / 180);
    const float width = tan(noise->bandwidth * M_PI / 180);
    double power = 0;
    fftwf_execute(maker->forward);
    for (int row = 0; row < rows; row++) {
        const float up = (float)(2 * row > rows ? rows - row : -row) / rows;
        for (int column = 0; column < half; column++) {
            const float right = (float)column / columns;
            const float across = width * (right * cosine + up * sine), along = up * cosine - right * sine;
            const bool unsigned_frequency = 2 * row == rows || 2 * column == columns; /* so it has no one angle */
            const float gain = unsigned_frequency ? 0 : across * across / (across * across + along * along + 1e-30f);
            maker->spectrum[2 * (row * half + column)] *= gain;
            maker->spectrum[2 * (row * half + column) + 1] *= gain;
            power += (column ? 2 : 1) * gain * gain;
        }
    }
    fftwf_execute(maker->backward);
    return power > 0 ? 1 / sqrt(power * rows * columns) : 0;
}

/* Spreads the field's first values over squares, from the last back so that none is overwritten unread. */
static void enlarge(float *field, pc_shape shape, int element) {
    const int across = (shape.columns + element - 1) / element;
    for (int row = shape.rows - 1; element > 1 && row >= 0; row--) {
        const float *from = field + row / element * across;
        float *to = field + row * shape.columns;
        for (int square = across - 1, column = shape.columns - 1; square >= 0; square--)
            for (const float value = from[square]; column >= square * element; column--)
                to[column] = value;
    }
}

bool pc_add_noise(pc_noise_maker *maker, const pc_noise *noise, pc_rng *rng, float *image) {
    const pc_shape shape = maker->shape;
    if (pc_noise_is_plain(noise)) {
        if (noise->sd > 0)
            pc_add_white_noise(image, pc_shape_size(shape), noise->sd, NULL, rng, image);
        return true;
    }
    const bool filtered = noise->kind == PC_FILTERED_NOISE;
    if ((!maker->field && !(maker->field = PC_NEW(maker->arena, float, pc_shape_size(shape)))) ||
        (filtered && !maker->backward && !plan_transforms(maker)))
        return false;
    const int element = noise->element > 1 ? noise->element : 1;
    const size_t elements = (size_t)((shape.rows + element - 1) / element) * ((shape.columns + element - 1) / element);
    float *field = maker->field;
    pc_rng_normals(rng, field, elements);
    for (size_t i = 0; noise->kind == PC_REPLACING_NOISE && i < elements; i++)
        field[i] = pc_rng_uniform(rng) < noise->signal_share ? NAN : field[i];
    enlarge(field, shape, element);
    const float sd = noise->sd * (filtered ? filter_field(maker, noise) : 1);
    if (noise->kind != PC_REPLACING_NOISE && noise->aperture.diameter == 0) {
#pragma omp simd
        for (size_t i = 0; i < pc_shape_size(shape); i++)
            image[i] += sd * field[i];
        return true;
    }
    for (int row = 0, i = 0; row < shape.rows; row++)
        for (int column = 0; column < shape.columns; column++, i++)
            if (!isnan(field[i]) && pc_aperture_shows(noise->aperture, row, column))
                image[i] = (noise->kind == PC_REPLACING_NOISE ? (float)noise->background : image[i]) + sd * field[i];
    return true;
}
