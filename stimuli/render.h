/* Drawing stimuli into the caller's memory. Public.
 *
 * Images are stored row by row from the top, with 1 to 8192 rows and columns. Lengths are in pixels and may be
 * fractions. Positions count rightwards and upwards from the image's centre. Angles are in degrees, anticlockwise as
 * seen. Every function is safe from several threads at once, and refuses values that are not finite. */
#ifndef PERCEPT_STIMULI_RENDER_H
#define PERCEPT_STIMULI_RENDER_H

#include <stddef.h>

#include "core/status.h"

/* amplitude exp(-(u^2 + w^2) / (2 sigma^2)) cos(2 pi frequency u + phase), sampled at pixel centres, where u runs
 * across the bars and w along them. At angle 0 the bars are vertical, u runs right and w down. */
typedef struct {
    double x, y; /* from the pixel in row rows / 2 and column columns / 2 */
    double angle;
    double frequency; /* cycles per pixel */
    double phase;     /* degrees; 0 puts a bright bar at the centre */
    double sigma;     /* the sd of the envelope; positive */
    double amplitude; /* on a background of 1, the Michelson contrast of the carrier */
    double window;    /* zero outside -window / 2 <= u + 0.5, w + 0.5 < window / 2; 0 for no window */
} percept_gabor;

/* Adds the patch to a grey image. */
percept_status percept_gabor_add(const percept_gabor *patch, float *image, int rows, int columns, percept_error *err);

/* Adds two copies of the patch either side of its position, `separation` apart along the bars and `offset` apart
 * across them. At angle 0 a positive offset puts the lower patch to the right of the upper. */
percept_status percept_vernier_add(const percept_gabor *patch, double offset, double separation, float *image, int rows,
                                   int columns, percept_error *err);

typedef enum {
    PERCEPT_RECTANGLE,
    PERCEPT_ELLIPSE,
    PERCEPT_TRIANGLE /* the lower left half of the rectangle */
} percept_outline;

typedef struct {
    percept_outline outline;
    double x, y; /* from the exact middle of the image */
    double angle;
    double width, height; /* positive */
    double colour[3], background[3];
} percept_shape;

/* Fills an image of red, green and blue triples. A pixel mixes the two colours by the share of its 8 x 8 sample
 * points that lie inside the shape. */
percept_status percept_shape_draw(const percept_shape *shape, float *image, int rows, int columns, percept_error *err);

/* A tone that starts at sine phase 0 and glides from one frequency to another. */
typedef struct {
    double start, end; /* Hz; positive */
    double ramp;       /* seconds of linear rise and of linear fall; at most half the sound */
    double amplitude;
    int logarithmic; /* 0 glides evenly in Hz, 1 evenly in octaves */
} percept_sweep;

/* Fills `count` samples, taken `rate` times a second; the sweep lasts count / rate seconds. */
percept_status percept_sweep_draw(const percept_sweep *sweep, double rate, float *samples, size_t count,
                                  percept_error *err);

#endif
