/* The noise on an image, for experiments and for stimulus sets alike. */
#ifndef PERCEPT_STIMULI_NOISE_H
#define PERCEPT_STIMULI_NOISE_H

#include "core/arena.h"
#include "core/random.h"
#include "core/shape.h"

#define PC_NOISE_KINDS "white|filtered|replacing"

typedef enum {
    PC_WHITE_NOISE,
    /* White noise through the gain 1 / (1 + (tan(d) / tan(bandwidth))^2), where d is a component's angle from the
     * noise's own, and then scaled back to its sd. */
    PC_FILTERED_NOISE,
    PC_REPLACING_NOISE /* an element keeps its signal, without noise, or else is the background plus noise */
} pc_noise_kind;

/* A circle outside which there is only background. Lengths are in pixels, from the image's top left pixel. */
typedef struct {
    double row, column;
    double diameter; /* 0 for none */
} pc_aperture;

static inline bool pc_aperture_shows(pc_aperture aperture, int row, int column) {
    const double down = row - aperture.row, across = column - aperture.column;
    return aperture.diameter == 0 || 4 * (down * down + across * across) <= aperture.diameter * aperture.diameter;
}

/* With only its sd set, it is Gaussian, white and on every value. */
typedef struct {
    double sd;
    int kind;                /* a pc_noise_kind */
    int element;             /* the side, in pixels, of the squares that share a sample; 0 is 1 */
    double angle, bandwidth; /* of filtered noise, in degrees */
    double signal_share;     /* of replacing noise: the chance that an element keeps its signal */
    double background;       /* of replacing noise */
    pc_aperture aperture;
} pc_noise;

static inline bool pc_noise_is_absent(const pc_noise *noise) {
    return noise->sd == 0 && (noise->kind != PC_REPLACING_NOISE || noise->signal_share >= 1);
}

/* True if it is independent and alike on every value, which a linear stage can draw without an image. */
static inline bool pc_noise_is_plain(const pc_noise *noise) {
    return pc_noise_is_absent(noise) ||
           (noise->kind == PC_WHITE_NOISE && noise->element <= 1 && !noise->aperture.diameter);
}

/* `out` becomes `clean` plus Gaussian noise, and may be the same. `scales`, unless NULL, multiplies each value's sd. */
void pc_add_white_noise(const float *clean, size_t size, double sd, const float *scales, pc_rng *rng, float *out);

/* One thread's working memory for images of a shape. Start from zeros, with the shape and the arena. */
typedef struct {
    pc_shape shape;
    pc_arena *arena;
    float *field, *spectrum;
    void *forward, *backward;
} pc_noise_maker;

/* Adds noise to an image, which must be grey unless the noise is plain. False if memory ran out. */
bool pc_add_noise(pc_noise_maker *maker, const pc_noise *noise, pc_rng *rng, float *image);

#endif
