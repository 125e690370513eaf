/* A kernel as wide as the image leaves nothing to convolve across, so each row is projected on the profiles across,
 * and FFTW correlates the results with the profiles down. */
#include "features/bank.h"

#include <cblas.h>
#include <math.h>

#include "core/fft.h"
#include "core/numerics.h"

const pc_param pc_bank_params[] = {PC_BANK_PARAMS(0), {NULL}};

struct pc_bank_plan {
    float *across;
    fftwf_complex *filters; /* the spectra of the profiles down, reversed and shifted */
    fftwf_plan forward, backward;
    int terms, pitch; /* `pitch` floats hold one term's rows, or their spectrum, and keep the next aligned */
};

static void fill_profiles(const pc_bank *bank, double *across, double *down) {
    const pc_bank_settings *s = &bank->settings;
    const int columns = bank->image.columns, centre_column = columns / 2, centre_row = s->height / 2;
    for (int k = 0; k < s->orientations; k++, across += 2 * columns, down += 2 * s->height) {
        const double theta = M_PI * k / s->orientations, wave = 2 * M_PI * s->frequency;
        for (int c = 0; c < columns; c++) {
            const double x = c - centre_column, envelope = 0.5 * exp(-x * x / (2 * s->sigma * s->sigma));
            const double angle = wave * x * cos(theta) + s->phase * M_PI / 180;
            across[c] = envelope * cos(angle);
            across[columns + c] = -envelope * sin(angle);
        }
        for (int r = 0; r < s->height; r++) {
            const double y = r - centre_row, envelope = exp(-y * y / (2 * s->sigma * s->sigma));
            down[r] = envelope * cos(wave * y * sin(theta));
            down[s->height + r] = envelope * sin(wave * y * sin(theta));
        }
    }
}

float *pc_bank_scratch(const pc_bank *bank, pc_arena *arena) {
    return PC_NEW(arena, float, 2 * bank->plan->terms * bank->plan->pitch);
}

static percept_status make_plan(pc_bank *bank, struct pc_bank_plan *plan, pc_arena *arena, percept_error *err) {
    const pc_bank_settings *s = &bank->settings;
    const int rows = bank->image.rows, terms = 2 * s->orientations, pitch = (rows + 2 + 15) / 16 * 16;
    *plan = (struct pc_bank_plan){.across = PC_NEW(arena, float, terms * bank->image.columns),
                                  .filters = PC_NEW(arena, fftwf_complex, terms * pitch / 2),
                                  .terms = terms,
                                  .pitch = pitch};
    bank->plan = plan;
    float *signals = pc_bank_scratch(bank, arena);
    if (!plan->across || !plan->filters || !signals)
        return pc_no_memory(err);
    pc_numerics_prepare();
    plan->forward = pc_fft_keep(arena, fftwf_plan_many_dft_r2c(1, &rows, terms, signals, NULL, 1, pitch, plan->filters,
                                                               NULL, 1, pitch / 2, FFTW_ESTIMATE));
    plan->backward = pc_fft_keep(arena, fftwf_plan_many_dft_c2r(1, &rows, s->orientations, plan->filters, NULL, 1,
                                                                pitch, signals, NULL, 1, pitch, FFTW_ESTIMATE));
    if (!plan->forward || !plan->backward)
        return pc_no_memory(err);
    for (int i = 0; i < terms * bank->image.columns; i++)
        plan->across[i] = bank->across[i];
    for (int term = 0; term < terms; term++)
        for (int r = 0; r < s->height; r++) {
            const int lag = s->stride + r - s->height / 2;
            signals[term * pitch + (2 * rows - lag) % rows] = bank->down[term * s->height + r] / rows;
        }
    fftwf_execute(plan->forward);
    return PERCEPT_OK;
}

percept_status pc_bank_make(const pc_bank_settings *settings, pc_shape image, pc_arena *arena, pc_bank *bank,
                            percept_error *err) {
    if (image.channels != 1)
        return pc_refuse(err, "the Gabor bank takes grey images, and these have %d channels", image.channels);
    if (image.rows < settings->height || image.rows < settings->stride)
        return pc_refuse(err, "the images have %d rows, fewer than the Gabor bank's height (%d) or stride (%d)",
                         image.rows, settings->height, settings->stride);
    double *across = PC_NEW(arena, double, 2 * settings->orientations * image.columns);
    double *down = PC_NEW(arena, double, 2 * settings->orientations * settings->height);
    struct pc_bank_plan *plan = PC_NEW(arena, struct pc_bank_plan, 1);
    if (!across || !down || !plan)
        return pc_no_memory(err);
    *bank = (pc_bank){.settings = *settings,
                      .image = image,
                      .map = {image.rows / settings->stride, settings->orientations, 1},
                      .across = across,
                      .down = down};
    fill_profiles(bank, across, down);
    return make_plan(bank, plan, arena, err);
}

void pc_bank_apply(const pc_bank *bank, const float *image, float *scratch, float *map) {
    const struct pc_bank_plan *plan = bank->plan;
    const int rows = bank->image.rows, columns = bank->image.columns, pitch = plan->pitch;
    float *signals = scratch, *spectra = scratch + plan->terms * pitch;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, plan->terms, rows, columns, 1, plan->across, columns, image,
                columns, 0, signals, pitch);
    fftwf_execute_dft_r2c(plan->forward, signals, (fftwf_complex *)spectra);
    for (int k = 0; k < bank->map.columns; k++) {
        float *a = spectra + 2 * k * pitch;
        const float *b = a + pitch, *f = (const float *)plan->filters + 2 * k * pitch, *g = f + pitch;
        for (int i = 0; i <= rows; i += 2) {
            const float real = a[i] * f[i] - a[i + 1] * f[i + 1] + b[i] * g[i] - b[i + 1] * g[i + 1];
            a[i + 1] = a[i] * f[i + 1] + a[i + 1] * f[i] + b[i] * g[i + 1] + b[i + 1] * g[i];
            a[i] = real;
        }
    }
    fftwf_execute_dft_c2r(plan->backward, (fftwf_complex *)spectra, signals);
    for (int p = 0; p < bank->map.rows; p++)
        for (int k = 0; k < bank->map.columns; k++)
            map[p * bank->map.columns + k] = signals[k * pitch + p * bank->settings.stride];
}
