/* The filter is a profile across times a profile down, so its spectrum is a product of two short ones and is never
 * stored. That spectrum is a narrow Gaussian too: only the columns within it are transformed back, and then only the
 * rows that the image has. Every transform is one-dimensional, contiguous and in cache. */
#include "features/maps.h"

#include <math.h>
#include <string.h>

#include "core/fft.h"
#include "core/numerics.h"

enum { ALIGNED = 8 }; /* complex values in 64 bytes */

typedef struct {
    int length, padded;
    fftwf_plan forward, backward;
    float complex *gains; /* the current filter's spectrum */
} axis;

struct pc_maps {
    axis across, down;
    float complex *spectrum;     /* by column, each `pitch` long */
    float complex *band;         /* the same, for the columns in `kept`, filtered and transformed back */
    float complex *line, *other; /* a transform's input and output */
    int pitch, *kept;
};

#define AT(field) offsetof(pc_maps_settings, field)
const pc_param pc_maps_params[] = {
    {"frequency", PC_REALS, AT(frequencies), "0.02,0.04,0.08,0.16", 1e-4, 0.5, "cycles/pixel", "of the filters"},
    {"orientations", PC_INT, AT(orientations), "8", 1, 180, "", "filters, evenly spread over 180 degrees"},
    {"sigma", PC_REAL, AT(sigma), "0", 0, PC_MAPS_MAX_SIGMA, "pixels",
     "the sd of the envelope; 0 follows the bandwidth"},
    {"bandwidth", PC_REAL, AT(bandwidth), "1", 0.05, 4, "octaves", "between the frequencies at which the gain halves"},
    {"phase", PC_REAL, AT(phase), "0", -360, 360, "degrees", "the filters' cosine phase"},
    {"edge", PC_CHOICE, AT(edge), "mirror", 0, 0, "mirror|mean|wrap", "what lies beyond the image"},
    {NULL}};

pc_filter pc_maps_filter(const pc_maps_settings *settings, int index, bool energy) {
    const double frequency = settings->frequencies.values[index / settings->orientations];
    const double ratio = exp2(settings->bandwidth), cycles = sqrt(M_LN2 / 2) / M_PI * (ratio + 1) / (ratio - 1);
    return (pc_filter){.frequency = frequency,
                       .sigma = settings->sigma ? settings->sigma : cycles / frequency,
                       .angle = 180.0 * (index % settings->orientations) / settings->orientations,
                       .phase = settings->phase,
                       .energy = energy};
}

static percept_status widest_sigma(const pc_maps_settings *settings, double *sigma, percept_error *err) {
    const int count = settings->frequencies.count;
    if (count < 1 || count > PC_MAPS_MAX_FREQUENCIES)
        return pc_refuse(err, "the bank takes 1 to %d frequencies, not %d", PC_MAPS_MAX_FREQUENCIES, count);
    *sigma = 0;
    for (int i = 0; i < count; i++)
        *sigma = fmax(*sigma, pc_maps_filter(settings, i * settings->orientations, false).sigma);
    if (*sigma < 0.25 || *sigma > PC_MAPS_MAX_SIGMA)
        return pc_refuse(err, "a filter's sigma would be %.4g pixels, but must be from 0.25 to %d", *sigma,
                         PC_MAPS_MAX_SIGMA);
    return PERCEPT_OK;
}

/* The least length of at least that many that FFTW is quick at: a power of two times 1, 3, 5 or 7. */
static int quick_length(int least) {
    int unit = 1;
    while (8 * unit < least)
        unit *= 2;
    return (least + unit - 1) / unit * unit;
}

/* The pixel that a padded position shows, or -1 for the mean. The margin before the image wraps round to the end. */
static int source_of(const axis *a, int position, pc_edge edge) {
    if (position < a->length)
        return position;
    if (edge == PC_EDGE_MEAN)
        return -1;
    const int outwards = 2 * position < a->length + a->padded ? position : a->padded - 1 - position;
    const int folded = outwards % (2 * a->length);
    return folded < a->length ? folded : 2 * a->length - 1 - folded;
}

static axis size_axis(int length, double sigma, pc_edge edge) {
    const int margin = (int)ceil(4 * sigma); /* the envelope has 3e-5 of its weight beyond */
    return (axis){.length = length,
                  .padded =
                      edge == PC_EDGE_WRAP ? length : quick_length(length + (edge == PC_EDGE_MEAN ? 1 : 2) * margin)};
}

static bool plan_axis(const pc_maps *m, axis *a, pc_arena *arena) {
    a->forward = pc_fft_keep(arena, fftwf_plan_dft_1d(a->padded, m->line, m->other, FFTW_FORWARD, FFTW_ESTIMATE));
    a->backward = pc_fft_keep(arena, fftwf_plan_dft_1d(a->padded, m->line, m->other, FFTW_BACKWARD, FFTW_ESTIMATE));
    a->gains = PC_NEW(arena, float complex, a->padded);
    return a->forward && a->backward && a->gains;
}

static void transform_image(pc_maps *m, const float *image, pc_edge edge) {
    const int rows = m->down.length, columns = m->across.length;
    double mean = 0;
    for (int i = 0; i < rows * columns; i++)
        mean += image[i];
    mean /= rows * columns;
    for (int c = 0; c < m->across.padded; c++)
        m->kept[c] = source_of(&m->across, c, edge);
    for (int r = 0; r < rows; r++) {
        for (int c = 0; c < m->across.padded; c++)
            m->line[c] = m->kept[c] < 0 ? 0 : image[r * columns + m->kept[c]] - mean;
        fftwf_execute(m->across.forward);
        for (int c = 0; c < m->across.padded; c++)
            m->spectrum[(size_t)c * m->pitch + r] = m->other[c];
    }
    for (int r = 0; r < m->down.padded; r++)
        m->kept[r] = source_of(&m->down, r, edge);
    for (int c = 0; c < m->across.padded; c++) {
        float complex *column = m->spectrum + (size_t)c * m->pitch;
        for (int r = 0; r < m->down.padded; r++)
            m->line[r] = m->kept[r] < 0 ? 0 : column[m->kept[r]];
        fftwf_execute_dft(m->down.forward, m->line, column);
    }
}

percept_status pc_maps_make(const pc_maps_settings *settings, const float *image, pc_shape shape, pc_arena *arena,
                            pc_maps **maps, percept_error *err) {
    const pc_edge edge = settings->edge;
    double sigma;
    if (widest_sigma(settings, &sigma, err))
        return pc_failed(err);
    pc_maps *m = *maps = PC_NEW(arena, pc_maps, 1);
    if (!m)
        return pc_no_memory(err);
    m->across = size_axis(shape.columns, sigma, edge);
    m->down = size_axis(shape.rows, sigma, edge);
    m->pitch = ((m->down.padded / ALIGNED + 1) | 1) * ALIGNED; /* an odd multiple spreads a row over the cache's sets */
    const int longest = m->across.padded + m->pitch;
    m->spectrum = PC_NEW(arena, float complex, (size_t)m->across.padded * m->pitch);
    m->band = PC_NEW(arena, float complex, (size_t)m->across.padded * m->pitch);
    m->line = PC_NEW(arena, float complex, longest);
    m->other = PC_NEW(arena, float complex, longest);
    m->kept = PC_NEW(arena, int, longest);
    pc_numerics_prepare();
    if (!m->spectrum || !m->band || !m->line || !m->other || !m->kept || !plan_axis(m, &m->across, arena) ||
        !plan_axis(m, &m->down, arena))
        return pc_no_memory(err);
    transform_image(m, image, edge);
    return PERCEPT_OK;
}

/* The spectrum of a sampled Gaussian of sum 1 is a Gaussian repeated at every whole frequency (Poisson's sum). */
static double envelope_gain(double sigma, double frequency) {
    const double reach = 1 / sigma; /* it falls to 3e-9 there */
    double sum = 0;
    for (int repeat = (int)ceil(frequency - reach); repeat <= frequency + reach; repeat++)
        sum += exp(-2 * pow(M_PI * sigma * (frequency - repeat), 2));
    return sum;
}

static void fill_gains(const axis *a, double sigma, double frequency, double complex factor) {
    factor /= envelope_gain(sigma, 0) * a->padded;
    for (int k = 0; k < a->padded; k++)
        a->gains[k] = factor * envelope_gain(sigma, (double)k / a->padded + frequency);
}

/* Written out, because C's complex product stops to check for infinities. */
static void multiply(const float *a, const float *b, float scale, int count, float *out) {
#pragma omp simd
    for (int i = 0; i < 2 * count; i += 2) {
        out[i] = scale * (a[i] * b[i] - a[i + 1] * b[i + 1]);
        out[i + 1] = scale * (a[i] * b[i + 1] + a[i + 1] * b[i]);
    }
}

static void write_row(const float *pairs, int count, bool energy, float *out) {
#pragma omp simd
    for (int c = 0; c < count; c++) {
        const float even = pairs[2 * c], odd = pairs[2 * c + 1], squares = even * even + odd * odd;
        out[c] = energy ? squares : even;
    }
}

void pc_maps_apply(pc_maps *maps, const pc_filter *filter, float *out) {
    const double angle = filter->angle * M_PI / 180;
    fill_gains(&maps->across, filter->sigma, filter->frequency * cos(angle), 1);
    fill_gains(&maps->down, filter->sigma, -filter->frequency * sin(angle), 2 * cexp(I * filter->phase * M_PI / 180));
    int count = 0;
    for (int c = 0; c < maps->across.padded; c++) {
        const float gain = crealf(maps->across.gains[c]);
        if (gain * maps->across.padded < 1e-7f)
            continue;
        multiply((const float *)(maps->spectrum + (size_t)c * maps->pitch), (const float *)maps->down.gains, gain,
                 maps->down.padded, (float *)maps->line);
        fftwf_execute_dft(maps->down.backward, maps->line, maps->band + (size_t)count * maps->pitch);
        maps->kept[count++] = c;
    }
    memset(maps->line, 0, maps->across.padded * sizeof *maps->line);
    for (int r = 0; r < maps->down.length; r++, out += maps->across.length) {
        for (int i = 0; i < count; i++)
            maps->line[maps->kept[i]] = maps->band[(size_t)i * maps->pitch + r];
        fftwf_execute(maps->across.backward);
        write_row((const float *)maps->other, maps->across.length, filter->energy, out);
    }
}
