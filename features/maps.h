/* A full two-dimensional Gabor bank: the response of each filter at every pixel of a grey image.
 *
 * The image less its mean is correlated with 2 G exp(i (2 pi frequency u + phase)), where G is a round Gaussian of sum
 * 1 and u runs across the bars. The response is the real part, so a matching grating of amplitude A gives A. The
 * energy is the squared magnitude. Angles are as in stimuli/render.h: degrees anticlockwise from vertical bars. */
#ifndef PERCEPT_FEATURES_MAPS_H
#define PERCEPT_FEATURES_MAPS_H

#include "core/param.h"
#include "core/shape.h"

enum { PC_MAPS_MAX_SIGMA = 1024, PC_MAPS_MAX_FREQUENCIES = 32 };

typedef enum { PC_EDGE_MIRROR, PC_EDGE_MEAN, PC_EDGE_WRAP } pc_edge; /* what lies beyond the image */

typedef struct {
    double frequency; /* cycles per pixel */
    double sigma;     /* pixels */
    double angle, phase;
    bool energy;
} pc_filter;

typedef struct {
    pc_reals frequencies;
    int orientations;
    double sigma, bandwidth, phase;
    int edge; /* a pc_edge */
} pc_maps_settings;

extern const pc_param pc_maps_params[];

/* Filters are numbered by frequency, then orientation. */
pc_filter pc_maps_filter(const pc_maps_settings *settings, int index, bool energy);

/* An image's spectrum and working memory, for one thread. */
typedef struct pc_maps pc_maps;

/* Transforms the image, with margins wide enough for the settings' filters. */
percept_status pc_maps_make(const pc_maps_settings *settings, const float *image, pc_shape shape, pc_arena *arena,
                            pc_maps **maps, percept_error *err);

/* Writes a value for each pixel. */
void pc_maps_apply(pc_maps *maps, const pc_filter *filter, float *out);

#endif
