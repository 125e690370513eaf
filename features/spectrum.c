#include "features/spectrum.h"

#include <math.h>

#include "core/fft.h"
#include "core/numerics.h"

static double centre_of_peak(const double *power, pc_shape shape) {
    const int half = shape.columns / 2 + 1;
    double peak = 0, sum = 0, moment = 0;
    for (int i = 1; i < shape.rows * half; i++)
        peak = fmax(peak, power[i]);
    for (int i = 1; peak > 1e-9 && i < shape.rows * half; i++) {
        const int row = i / half, column = i % half;
        const double weight = power[i] >= peak / 2 ? (column ? 2 : 1) * power[i] : 0;
        sum += weight;
        moment += weight * hypot(fmin(row, shape.rows - row) / shape.rows, (double)column / shape.columns);
    }
    return moment / sum;
}

static percept_status measure(const pc_stage_display *display, pc_arena *work, double *frequency, percept_error *err) {
    const pc_shape shape = display->shape;
    const size_t bins = (size_t)shape.rows * (shape.columns / 2 + 1);
    float *image = PC_NEW(work, float, pc_shape_size(shape)), *spectrum = PC_NEW(work, float, 2 * bins);
    double *power = PC_NEW(work, double, bins);
    pc_numerics_prepare();
    fftwf_plan plan = work->failed ? NULL
                                   : pc_fft_keep(work, fftwf_plan_dft_r2c_2d(shape.rows, shape.columns, image,
                                                                             (fftwf_complex *)spectrum, FFTW_ESTIMATE));
    if (!plan)
        return pc_no_memory(err);
    for (int example = 0; example < display->example_count; example++) {
        if (display->draw_example(display->context, example, image, err))
            return pc_failed(err);
        fftwf_execute(plan);
        for (size_t i = 0; i < bins; i++)
            power[i] += pow(spectrum[2 * i], 2) + pow(spectrum[2 * i + 1], 2);
    }
    *frequency = centre_of_peak(power, shape);
    return *frequency > 0 ? PERCEPT_OK
                          : pc_refuse(err, "the stimuli are blank, so the filters cannot be matched to them");
}

percept_status pc_examples_frequency(const pc_stage_display *display, double *frequency, percept_error *err) {
    pc_arena work = {0};
    const percept_status status = measure(display, &work, frequency, err);
    pc_arena_free(&work);
    return status;
}
