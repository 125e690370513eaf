#include "features/energy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/fft.h"
#include "core/numerics.h"
#include "features/energy_kernel.h"

/* A filter's box holds every bin with a gain over 0.01 % of its peak. A large one, which costs most, stops at 1 %,
 * except well below its own frequency, where a stimulus may be far stronger than anything at its peak. */
static const double least_gain = 0.0002, least_gain_of_large = 0.02, well_below = 0.6;
enum { LARGE_BOX = 16 };

struct pc_energy {
    pc_energy_settings settings;
    pc_shape window;
    fftwf_plan transform;
    pc_energy_filter *filters[2]; /* specific and invariant, by frequency and then angle */
    pc_pool_grid pools;
    const pc_energy_kernels *kernels;
    int pitch;                                       /* of the whole spectrum */
    size_t half_at, whole_at, work_at, scratch_size; /* places in the scratch */
};

static int round_up(size_t value, int multiple) {
    return (int)((value + multiple - 1) / multiple * multiple);
}

typedef struct {
    double frequency, cosine, sine, radial_sd, angular_sd;
} filter_shape;

static filter_shape shape_of(pc_energy_tuning tuning, double frequency, double angle) {
    const double half_height = sqrt(2 * M_LN2), ratio = exp2(tuning.octaves);
    return (filter_shape){.frequency = frequency,
                          .cosine = cos(angle * M_PI / 180),
                          .sine = sin(angle * M_PI / 180),
                          .radial_sd = frequency * (ratio - 1) / (ratio + 1) / half_height,
                          .angular_sd = frequency * tan(tuning.degrees * M_PI / 360) / half_height};
}

/* In cycles a degree, rightwards and upwards. The spectrum has 0 in the middle, and its rows run downwards. */
static double complex frequency_at(const pc_energy *e, int row, int column) {
    const int up = e->window.rows / 2 - row, right = column - e->window.columns / 2;
    return e->settings.pixels_per_degree * ((double)right / e->window.columns + I * ((double)up / e->window.rows));
}

static double gain_at(const pc_energy *e, filter_shape f, int row, int column) {
    const double right = creal(frequency_at(e, row, column)), up = cimag(frequency_at(e, row, column));
    const double across = (right * f.cosine + up * f.sine - f.frequency) / f.radial_sd;
    const double along = (up * f.cosine - right * f.sine) / f.angular_sd;
    const double squares = across * across + along * along;
    return (up == 0 && right == 0) || squares > 100 ? 0 : 2 * exp(-squares / 2);
}

static bool passes(const pc_energy *e, filter_shape shape, double least, int row, int column) {
    const double gain = gain_at(e, shape, row, column);
    return gain > least || (gain > least_gain && cabs(frequency_at(e, row, column)) < well_below * shape.frequency);
}

static pc_energy_filter box_above(const pc_energy *e, filter_shape shape, double least) {
    int top = e->window.rows, bottom = 0, left = e->window.columns, right = 0;
    for (int row = 0; row < e->window.rows; row++)
        for (int column = 0; column < e->window.columns; column++)
            if (passes(e, shape, least, row, column)) {
                top = row < top ? row : top;
                left = column < left ? column : left;
                bottom = row + 1;
                right = column >= right ? column + 1 : right;
            }
    if (bottom == 0)
        return (pc_energy_filter){0};
    return (pc_energy_filter){.top = top,
                              .left = left,
                              .rows = bottom - top,
                              .columns = right - left,
                              .padded_rows = round_up(bottom - top, PC_ENERGY_ROWS),
                              .pitch = round_up((size_t)2 * (right - left), PC_ENERGY_PITCH)};
}

static pc_energy_filter make_filter(const pc_energy *e, filter_shape shape, pc_arena *arena) {
    pc_energy_filter filter = box_above(e, shape, least_gain);
    if (filter.rows * filter.columns > LARGE_BOX * LARGE_BOX)
        filter = box_above(e, shape, least_gain_of_large);
    float *gains = PC_NEW(arena, float, (size_t)filter.padded_rows *filter.pitch);
    for (int row = 0; gains && row < filter.rows; row++)
        for (int at = 0; at < 2 * filter.columns; at++)
            gains[row * filter.pitch + at] =
                gain_at(e, shape, filter.top + row, filter.left + at / 2) / (double)pc_shape_size(e->window);
    filter.gains = gains;
    return filter;
}

/* At one lag, the transform of a Gaussian on a ring of `side` pixels, `offset` from the middle one, whose weights sum
 * to 1. */
static double complex pool_transform(int side, double offset, double width, int lag) {
    const int middle = side / 2;
    double complex total = 0;
    double sum = 0;
    for (int i = 0; i < side; i++) {
        const double weight = exp(-4 * M_LN2 * pow(remainder(i - middle - offset, side) / width, 2)) + 1e-300;
        total += weight * cexp(2 * M_PI * I * (lag * i % side) / side);
        sum += weight;
    }
    return total / sum;
}

/* Lengths are in pixels. */
static pc_pool_lines make_pool_lines(int count, int side, double spacing, double width, bool across, pc_arena *arena) {
    const int reach = side + PC_ENERGY_PITCH, copies = across ? 2 : 1;
    pc_pool_lines lines = {.count = count};
    for (int line = 0; line < count; line++) {
        float *table = PC_NEW(arena, float, (2 * reach + 1) * copies);
        if (!table)
            break;
        table += reach * copies;
        lines.tables[line] = table;
        const double offset = -fabs(line - (count - 1) / 2.0) * spacing;
        for (int lag = across ? -reach : 0; lag <= reach; lag++) {
            const double complex whole = pool_transform(side, offset, width, lag);
            const double complex wanted = across ? conj(whole) : lag > 0 ? 2 * whole : whole;
            const double part = 2 * line < count ? creal(wanted) : cimag(wanted);
            for (int copy = 0; copy < copies; copy++)
                table[lag * copies + copy] = fabs(part) > 1e-10 ? (float)part : 0; /* subnormal numbers are slow */
        }
    }
    return lines;
}

static void make_pools(pc_energy *e, pc_arena *arena) {
    const pc_energy_settings *s = &e->settings;
    const double scale = s->pixels_per_degree, width = s->pools.width * scale;
    e->pools.down = make_pool_lines(s->pools.rows, e->window.rows, s->pools.y_spacing * scale, width, false, arena);
    e->pools.across =
        make_pool_lines(s->pools.columns, e->window.columns, s->pools.x_spacing * scale, width, true, arena);
}

/* Gives the working memory that the largest needs. */
static size_t make_filters(pc_energy *e, pc_arena *arena) {
    const pc_energy_settings *s = &e->settings;
    const int count = s->frequencies.count * s->angles.count;
    size_t most = 0;
    for (int set = 0; set <= s->has_invariant; set++) {
        pc_energy_filter *filters = e->filters[set] = PC_NEW(arena, pc_energy_filter, count);
        for (int i = 0; filters && i < count; i++) {
            const filter_shape shape =
                shape_of(set ? s->invariant : s->specific, s->frequencies.values[i / s->angles.count],
                         s->angles.values[i % s->angles.count]);
            filters[i] = make_filter(e, shape, arena);
            most = (size_t)fmax((double)most, (double)pc_energy_scratch_size(&filters[i], &e->pools));
        }
    }
    return most;
}

percept_status pc_energy_make(const pc_energy_settings *settings, pc_shape window, pc_arena *arena,
                              const pc_energy **energy, percept_error *err) {
    pc_energy *e = PC_NEW(arena, pc_energy, 1);
    if (!(*energy = e))
        return pc_no_memory(err);
    *e = (pc_energy){.settings = *settings,
                     .window = window,
                     .kernels = PC_KERNEL_FOR(pc_energy, pc_cpu_isa()),
                     .pitch = round_up((size_t)2 * window.columns, PC_ENERGY_PITCH) + PC_ENERGY_PITCH};
    make_pools(e, arena);
    e->half_at = round_up(pc_shape_size(window), PC_ENERGY_PITCH);
    e->whole_at = e->half_at + round_up((size_t)2 * window.rows * (window.columns / 2 + 1), PC_ENERGY_PITCH);
    e->work_at = e->whole_at + (size_t)(window.rows + PC_ENERGY_ROWS) * e->pitch;
    e->scratch_size = e->work_at + make_filters(e, arena);
    float *scratch = pc_energy_scratch(e, arena);
    if (arena->failed)
        return pc_no_memory(err);
    pc_numerics_prepare();
    e->transform = pc_fft_keep(arena, fftwf_plan_dft_r2c_2d(window.rows, window.columns, scratch,
                                                            (fftwf_complex *)(scratch + e->half_at), FFTW_ESTIMATE));
    return e->transform ? PERCEPT_OK : pc_no_memory(err);
}

float *pc_energy_scratch(const pc_energy *energy, pc_arena *arena) {
    return PC_NEW(arena, float, energy->scratch_size);
}

/* FFTW gives the bins on the right. Those on the left are their mirror images' conjugates. */
static pc_energy_spectrum transform(const pc_energy *e, float *scratch) {
    const int rows = e->window.rows, columns = e->window.columns, half = columns / 2 + 1, middle = columns / 2;
    float *bins = scratch + e->half_at, *whole = scratch + e->whole_at;
    fftwf_execute_dft_r2c(e->transform, scratch, (fftwf_complex *)bins);
    for (int row = 0; row < rows; row++) {
        const float *own = bins + 2 * half * ((row + rows / 2) % rows);
        const float *mirrored = bins + 2 * half * ((rows / 2 - row + rows) % rows);
        float *centre = whole + row * e->pitch + 2 * middle;
        memcpy(centre, own, (size_t)2 * middle * sizeof *own);
        for (int i = 1; i <= middle; i++) {
            centre[-2 * i] = mirrored[2 * i];
            centre[-2 * i + 1] = -mirrored[2 * i + 1];
        }
    }
    return (pc_energy_spectrum){.bins = whole, .pitch = e->pitch};
}

/* The mean energy at a frequency and its neighbours, weighted by their distance in steps. */
static double neighbourhood(const pc_energy_settings *s, const double *means, int frequency) {
    double sum = 0, weights = 0;
    for (int other = 0; other < s->frequencies.count; other++) {
        const int steps = abs(other - frequency);
        const double weight = steps < s->neighbours.count ? s->neighbours.values[steps] : 0;
        sum += weight * means[other];
        weights += weight;
    }
    return weights > 0 ? sum / weights : 0;
}

static void apply_set(const pc_energy *e, const pc_energy_filter *filters, pc_energy_spectrum spectrum, float *work,
                      float *drives) {
    const pc_energy_settings *s = &e->settings;
    const int angles = s->angles.count, channels = s->frequencies.count * angles,
              pools = s->pools.rows * s->pools.columns;
    double means[PC_MOST_ENERGY_FREQUENCIES] = {0};
    for (int channel = 0; channel < channels; channel++) {
        float pooled[PC_MOST_POOL_LINES * PC_MOST_POOL_LINES];
        means[channel / angles] += e->kernels->pool(&filters[channel], spectrum, &e->pools, work, pooled) / angles;
        for (int pool = 0; pool < pools; pool++)
            drives[pool * channels + channel] = pooled[pool];
    }
    for (int frequency = 0; frequency < s->frequencies.count; frequency++) {
        const double divisor = s->saturation + neighbourhood(s, means, frequency);
        const float scale = divisor > 1e-20 ? (float)(1 / divisor) : 0;
        for (int pool = 0; pool < pools; pool++)
            for (int angle = 0; angle < angles; angle++)
                drives[pool * channels + frequency * angles + angle] *= scale;
    }
}

void pc_energy_apply(const pc_energy *energy, float *scratch, float *specific, float *invariant) {
    const pc_energy_spectrum spectrum = transform(energy, scratch);
    apply_set(energy, energy->filters[0], spectrum, scratch + energy->work_at, specific);
    if (energy->settings.has_invariant)
        apply_set(energy, energy->filters[1], spectrum, scratch + energy->work_at, invariant);
}
