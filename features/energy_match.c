/* Setting the energy channels from noiseless examples, as a person's attention would be. */
#include <math.h>
#include <string.h>

#include "features/energy.h"
#include "features/spectrum.h"

/* That of the Gabor for which the settings' lengths and frequencies are written. */
static const double usual_frequency = 2;

/* How the examples' contrast lies about their cues, in pixels. */
typedef struct {
    double reach;                 /* of all */
    double weight, xx, yy, slant; /* moments of the Verniers' energy; the slant is summed without its sign */
    bool others;                  /* there are other tasks than Verniers */
} extent;

static void add_example(const pc_stage_display *display, const float *image, pc_example example, extent *all) {
    const double faintest = 0.002;
    const float background = image[0];
    double peak = 0, energy = 0, xx = 0, yy = 0, xy = 0;
    for (size_t i = 0; i < pc_shape_size(display->shape); i++)
        peak = fmax(peak, fabsf(image[i] - background));
    for (int row = 0; peak > 0 && row < display->shape.rows; row++)
        for (int column = 0; column < display->shape.columns; column++) {
            const double value = image[row * display->shape.columns + column] - background;
            const double x = column - example.cue.column, y = row - example.cue.row;
            if (fabs(value) > faintest * peak)
                all->reach = fmax(all->reach, fmax(fabs(x), fabs(y)));
            energy += value * value;
            xx += value * value * x * x;
            yy += value * value * y * y;
            xy += value * value * x * y;
        }
    const bool is_vernier = example.question && !strcmp(example.question, "vernier");
    all->others |= !is_vernier;
    if (!is_vernier || energy == 0)
        return;
    all->weight++;
    all->xx += xx / energy;
    all->yy += yy / energy;
    all->slant += fabs(xy) / energy;
}

static double to_thousandths(double value) {
    return round(1e3 * value) / 1e3;
}

/* One pool can hardly tell a Vernier's answers apart. Four small ones, either side of each patch, can. An oblique pair,
 * or another task's patch in the middle, needs the lines between them too. */
static void lay_pools_on_verniers(const extent *all, pc_energy_settings *s) {
    const double wavelength = 1 / usual_frequency, least_reach = 0.75 * wavelength;
    const bool oblique = all->slant > 0.3 * sqrt(all->xx * all->yy);
    const double x = fmax(least_reach, sqrt(all->xx / all->weight) / s->pixels_per_degree);
    const double y = fmax(least_reach, sqrt(all->yy / all->weight) / s->pixels_per_degree);
    s->pools.columns = oblique || (all->others && x >= y) ? 3 : 2;
    s->pools.rows = oblique || (all->others && y >= x) ? 3 : 2;
    s->pools.x_spacing = to_thousandths(2 * x / (s->pools.columns - 1));
    s->pools.y_spacing = to_thousandths(2 * y / (s->pools.rows - 1));
    s->pools.width = 1.5 * wavelength;
}

percept_status pc_energy_match(const pc_stage_display *display, pc_energy_settings *settings, percept_error *err) {
    double frequency;
    if (pc_examples_frequency(display, &frequency, err))
        return pc_failed(err);
    /* The estimate is only good to some percent, so a near match is taken for an exact one. */
    if (fabs(log(frequency * settings->pixels_per_degree / usual_frequency)) > 0.1)
        settings->pixels_per_degree = to_thousandths(usual_frequency / frequency);
    pc_arena work = {0};
    float *image = PC_NEW(&work, float, pc_shape_size(display->shape));
    percept_status status = image ? PERCEPT_OK : pc_no_memory(err);
    extent all = {0};
    for (int i = 0; image && !status && i < display->example_count; i++)
        if (!(status = display->draw_example(display->context, i, image, err)))
            add_example(display, image, display->examples[i], &all);
    pc_arena_free(&work);
    if (settings->field == 0)
        settings->field = to_thousandths(16 * ceil(all.reach / 8) / settings->pixels_per_degree);
    if (all.weight > 0 && settings->pools.rows * settings->pools.columns == 1)
        lay_pools_on_verniers(&all, settings);
    return status;
}
