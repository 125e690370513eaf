#include "stimuli/render.h"

#include <math.h>
#include <stdbool.h>

#include "core/error.h"
#include "core/shape.h"

static const double radians_per_degree = M_PI / 180;

static percept_status check_image(const void *stimulus, const float *image, int rows, int columns, percept_error *err) {
    if (!stimulus || !image)
        return pc_refuse(err, "the stimulus or the image is NULL");
    if (rows < 1 || columns < 1 || rows > PC_MAX_SIDE || columns > PC_MAX_SIDE)
        return pc_refuse(err, "an image has 1 to %d rows and columns, not %d and %d", PC_MAX_SIDE, rows, columns);
    return PERCEPT_OK;
}

enum { STRIP = 512 }; /* columns whose profiles are kept at once */

/* cos(a + b) = cos a cos b - sin a sin b makes the patch two products of a profile across and a profile down. */
static void add_strip(const percept_gabor *g, double left, double top, float *image, int rows, int count, int pitch) {
    const double cosine = cos(g->angle * radians_per_degree), sine = sin(g->angle * radians_per_degree);
    const double wave = 2 * M_PI * g->frequency, half = g->window > 0 ? g->window / 2 : INFINITY;
    double even[STRIP], odd[STRIP];
    for (int c = 0; c < count; c++) {
        const double x = left + c, envelope = g->amplitude * exp(-0.5 * pow(x / g->sigma, 2));
        even[c] = envelope * cos(wave * x * cosine + g->phase * radians_per_degree);
        odd[c] = envelope * sin(wave * x * cosine + g->phase * radians_per_degree);
    }
    for (int r = 0; r < rows; r++, image += pitch) {
        const double y = top + r, envelope = exp(-0.5 * pow(y / g->sigma, 2));
        const double even_down = envelope * cos(wave * y * sine), odd_down = envelope * sin(wave * y * sine);
        for (int c = 0; c < count; c++) {
            const double u = (left + c) * cosine - y * sine + 0.5, w = (left + c) * sine + y * cosine + 0.5;
            if (u >= -half && u < half && w >= -half && w < half)
                image[c] += even[c] * even_down + odd[c] * odd_down;
        }
    }
}

percept_status percept_gabor_add(const percept_gabor *patch, float *image, int rows, int columns, percept_error *err) {
    if (check_image(patch, image, rows, columns, err))
        return pc_failed(err);
    if (!isfinite(patch->x + patch->y + patch->angle + patch->frequency + patch->phase + patch->sigma +
                  patch->amplitude + patch->window) ||
        patch->sigma <= 0 || patch->window < 0)
        return pc_refuse(err, "a Gabor patch needs finite values, a positive sigma and a window of 0 or more");
    const int centre_row = rows / 2, centre_column = columns / 2;
    for (int first = 0; first < columns; first += STRIP)
        add_strip(patch, first - centre_column - patch->x, patch->y - centre_row, image + first, rows,
                  columns - first < STRIP ? columns - first : STRIP, columns);
    return PERCEPT_OK;
}

percept_status percept_vernier_add(const percept_gabor *patch, double offset, double separation, float *image, int rows,
                                   int columns, percept_error *err) {
    if (check_image(patch, image, rows, columns, err))
        return pc_failed(err);
    const double cosine = cos(patch->angle * radians_per_degree), sine = sin(patch->angle * radians_per_degree);
    for (int side = -1; side <= 1; side += 2) {
        percept_gabor half = *patch;
        half.x += side * (offset * cosine + separation * sine) / 2;
        half.y += side * (offset * sine - separation * cosine) / 2;
        if (percept_gabor_add(&half, image, rows, columns, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

/* u and w are -1 to 1 across the shape's rectangle, rightwards and downwards. */
static bool is_inside(percept_outline outline, double u, double w) {
    if (outline == PERCEPT_ELLIPSE)
        return u * u + w * w <= 1;
    return fabs(u) <= 1 && fabs(w) <= 1 && (outline == PERCEPT_RECTANGLE || w >= u);
}

/* `left` and `top` place the pixel's corner relative to the shape's centre, with y running down. */
static double coverage(const percept_shape *shape, double cosine, double sine, double left, double top) {
    enum { SAMPLES = 8 };
    int inside = 0;
    for (int i = 0; i < SAMPLES; i++)
        for (int k = 0; k < SAMPLES; k++) {
            const double x = left + (k + 0.5) / SAMPLES, y = top + (i + 0.5) / SAMPLES;
            inside += is_inside(shape->outline, 2 * (x * cosine - y * sine) / shape->width,
                                2 * (x * sine + y * cosine) / shape->height);
        }
    return (double)inside / (SAMPLES * SAMPLES);
}

percept_status percept_shape_draw(const percept_shape *shape, float *image, int rows, int columns, percept_error *err) {
    if (check_image(shape, image, rows, columns, err))
        return pc_failed(err);
    double sum = shape->x + shape->y + shape->angle + shape->width + shape->height;
    for (int k = 0; k < 3; k++)
        sum += shape->colour[k] + shape->background[k];
    if (!isfinite(sum) || shape->width <= 0 || shape->height <= 0 || (unsigned)shape->outline > PERCEPT_TRIANGLE)
        return pc_refuse(err, "a shape needs finite values, a positive width and height and a known outline");
    const double cosine = cos(shape->angle * radians_per_degree), sine = sin(shape->angle * radians_per_degree);
    const double reach = hypot(shape->width, shape->height) / 2 + 2;
    for (int r = 0; r < rows; r++)
        for (int c = 0; c < columns; c++, image += 3) {
            const double left = c - columns / 2.0 - shape->x, top = r - rows / 2.0 + shape->y;
            const double share = hypot(left, top) < reach ? coverage(shape, cosine, sine, left, top) : 0;
            for (int k = 0; k < 3; k++)
                image[k] = shape->background[k] + (shape->colour[k] - shape->background[k]) * share;
        }
    return PERCEPT_OK;
}

/* The integral of the frequency up to time t. */
static double cycles_by(const percept_sweep *sweep, double duration, double t) {
    const double growth = log(sweep->end / sweep->start) / duration;
    if (sweep->logarithmic && growth != 0)
        return sweep->start * expm1(growth * t) / growth;
    return sweep->start * t + (sweep->end - sweep->start) * t * t / (2 * duration);
}

percept_status percept_sweep_draw(const percept_sweep *sweep, double rate, float *samples, size_t count,
                                  percept_error *err) {
    if (!sweep || !samples || !count)
        return pc_refuse(err, "the sweep or its samples are missing");
    if (!isfinite(sweep->start + sweep->end + sweep->ramp + sweep->amplitude + rate) || sweep->start <= 0 ||
        sweep->end <= 0 || rate <= 0)
        return pc_refuse(err, "a sweep needs finite values, and positive frequencies and rate");
    const double duration = (double)count / rate;
    if (sweep->ramp < 0 || 2 * sweep->ramp > duration + 1 / rate)
        return pc_refuse(err, "two ramps of %g s do not fit in a sound of %g s", sweep->ramp, duration);
    for (size_t i = 0; i < count; i++) {
        const double t = (double)i / rate, from_end = fmin(t, (double)(count - 1 - i) / rate);
        const double gain = from_end < sweep->ramp ? from_end / sweep->ramp : 1;
        samples[i] = sweep->amplitude * gain * sin(2 * M_PI * cycles_by(sweep, duration, t));
    }
    return PERCEPT_OK;
}
