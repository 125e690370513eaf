/* The feature stages of experiments, for the caller's own images. Public. docs/keys.md lists their settings. */
#ifndef PERCEPT_FEATURES_FILTERS_H
#define PERCEPT_FEATURES_FILTERS_H

#include "core/status.h"

/* For grey images of one size, stored row by row. It serves one thread at a time. */
typedef struct percept_stage percept_stage;

/* `type` is "gabor-bank" or "energy". `settings` is NULL, or a list of "KEY=VALUE" that ends with NULL. `black` and
 * `white` are the images' values for those, from which the energy channels take contrast. */
percept_status percept_stage_new(const char *type, const char *const *settings, int rows, int columns, double black,
                                 double white, percept_stage **stage, percept_error *err);

/* The size of an image's features. */
void percept_stage_shape(const percept_stage *stage, int *rows, int *columns);

/* The energy channels look at the middle of the image. Values that are not finite are refused. */
percept_status percept_stage_apply(percept_stage *stage, const float *image, float *features, percept_error *err);

void percept_stage_free(percept_stage *stage);

#endif
