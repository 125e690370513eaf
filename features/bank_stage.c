/* The Gabor bank as a feature stage, with its noise sampler. */
#include <cblas.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "features/sampler.h"
#include "features/spectrum.h"

typedef struct {
    pc_stage_settings common;
    pc_bank_settings bank;
    bool match;
} settings;

static const pc_param params[] = {
    PC_NORMALISE_PARAM("true"),
    PC_BANK_PARAMS(offsetof(settings, bank)),
    {"match", PC_BOOL, offsetof(settings, match), "false", 0, 0, "",
     "scale the kernels and the stride by the stimuli's wavelength, as if these settings were for 50 pixels", PC_LATER},
    {NULL}};

/* The stride is the nearest that divides the image's rows, which the sampler needs. */
static void rescale(pc_bank_settings *bank, double factor, int rows) {
    const double wanted = bank->stride * factor;
    bank->frequency = fmin(0.5, round(1e6 * bank->frequency / factor) / 1e6);
    bank->sigma = fmin(PC_MAX_SIDE, fmax(0.1, round(1e3 * bank->sigma * factor) / 1e3));
    bank->height = (int)fmin(rows, fmax(1, round(bank->height * factor)));
    bank->stride = 1;
    for (int stride = 2; stride <= rows / 8; stride++)
        if (rows % stride == 0 && fabs(log(stride / wanted)) < fabs(log(bank->stride / wanted)))
            bank->stride = stride;
}

static percept_status make(const pc_stage_display *display, pc_arena *arena, pc_stage *stage, percept_error *err) {
    const double published_frequency = 0.02;
    settings *s = stage->settings;
    pc_bank *bank = PC_NEW(arena, pc_bank, 1);
    if (!bank)
        return pc_no_memory(err);
    if (s->match && display->shape.channels == 1 && display->shape.rows > 1) {
        double frequency = 0;
        if (pc_examples_frequency(display, &frequency, err))
            return pc_failed(err);
        /* The estimate is only good to some percent, so a near match is taken for an exact one. */
        if (fabs(log(frequency / published_frequency)) > 0.2 || display->shape.rows < s->bank.height)
            rescale(&s->bank, published_frequency / frequency, display->shape.rows);
        s->match = false;
    }
    if (pc_bank_make(&s->bank, display->shape, arena, bank, err))
        return pc_failed(err);
    stage->state = bank;
    stage->output = bank->map;
    /* A kernel's response to a faint full-size grating is of the order of its area. */
    stage->high = 0.2 * pow(s->bank.sigma, 2) * (display->white - display->black);
    stage->low = -stage->high;
    return PERCEPT_OK;
}

static float *make_scratch(const pc_stage *stage, pc_arena *arena) {
    return pc_bank_scratch(stage->state, arena);
}

static void apply(const pc_stage *stage, const float *image, pc_cue cue, float *scratch, float *out) {
    (void)cue;
    pc_bank_apply(stage->state, image, scratch, out);
}

static percept_status make_sampler(const pc_stage *stage, pc_arena *arena, const void **made, percept_error *err) {
    const pc_bank *bank = stage->state;
    if (!pc_sampler_applies(bank)) {
        pc_error_set(err, PERCEPT_BAD_INPUT,
                     "the features engine needs the image's rows (%d) to be a multiple of the stride (%d), and a bank "
                     "of moderate size",
                     bank->image.rows, bank->settings.stride);
        return PERCEPT_OK;
    }
    pc_sampler *sampler = PC_NEW(arena, pc_sampler, 1);
    *made = sampler;
    return sampler ? pc_sampler_make(bank, arena, sampler, err) : pc_no_memory(err);
}

static float *sampler_scratch(const void *sampler, pc_arena *arena) {
    return pc_sampler_scratch(sampler, arena);
}

static void sample(const void *sampler, pc_rng *rng, float *scratch, float *lanes) {
    pc_sampler_draw(sampler, rng, scratch, lanes);
}

/* Pixels are first summed in squares, too small to hide what the bank sees, which leaves little of their noise. */
static double centre_column(const float *image, const pc_bank *bank, pc_arena *work) {
    const int side = (int)fmax(1, fmin(bank->settings.sigma / 4, 0.2 / bank->settings.frequency));
    const int rows = bank->image.rows / side, columns = bank->image.columns / side;
    double *squares = PC_NEW(work, double, rows *columns), *sorted = PC_NEW(work, double, rows *columns);
    if (!squares || !sorted || rows * columns == 0)
        return NAN;
    for (int row = 0; row < rows * side; row++)
        for (int column = 0; column < columns * side; column++)
            squares[row / side * columns + column / side] += image[row * bank->image.columns + column];
    for (int i = 0; i < rows * columns; i++)
        sorted[i] = squares[i] * squares[i];
    /* Most squares are background, and noise passes 30 times its median energy in about 1 of 5000. */
    const double noise_limit = 30 * gsl_stats_median(sorted, 1, rows * columns);
    double sum = 0, moment = 0;
    for (int i = 0; i < rows * columns; i++) {
        const double excess = fmax(0, squares[i] * squares[i] - noise_limit);
        sum += excess;
        moment += excess * (i % columns) * side;
    }
    return sum > 2 * noise_limit ? moment / sum : NAN;
}

static pc_stage_view view(const pc_stage *stage, const float *difference, pc_arena *work) {
    const pc_bank *bank = stage->state;
    const int size = (int)pc_shape_size(bank->map);
    float *map = PC_NEW(work, float, size), *scratch = pc_bank_scratch(bank, work);
    if (!map || !scratch)
        return (pc_stage_view){0};
    pc_bank_apply(bank, difference, scratch, map);
    /* A kernel's norm, which by Cauchy and Schwarz bounds its response to an image of norm 1. */
    const double kernel_norm = 0.5 * bank->settings.sigma * sqrt(M_PI / 2);
    const double strongest = fabsf(map[cblas_isamax(size, map, 1)]);
    return (pc_stage_view){
        .passed = strongest / (kernel_norm * cblas_snrm2((int)pc_shape_size(bank->image), difference, 1)),
        .advice = pc_arena_printf(
            work, "the Gabor bank sees about %g cycles/pixel (features.frequency), near the middle column",
            bank->settings.frequency),
        .column = centre_column(difference, bank, work),
        .column_tolerance = 0.25 * bank->settings.sigma};
}

const pc_stage_type pc_bank_stage = {.name = "gabor-bank",
                                     .help = "a map of vertical position by orientation",
                                     .params = params,
                                     .settings_size = sizeof(settings),
                                     .linear = true,
                                     .title = "the Gabor bank",
                                     .x_label = "orientation (degrees)",
                                     .y_label = "position",
                                     .x_span = 180,
                                     .make = make,
                                     .scratch = make_scratch,
                                     .apply = apply,
                                     .make_sampler = make_sampler,
                                     .sampler_scratch = sampler_scratch,
                                     .sample = sample,
                                     .view = view};
