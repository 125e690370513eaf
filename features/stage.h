/* The interface that every feature stage stands behind. A stage turns an image into a learner's input. */
#ifndef PERCEPT_FEATURES_STAGE_H
#define PERCEPT_FEATURES_STAGE_H

#include "core/channels.h"
#include "core/param.h"
#include "core/random.h"
#include "core/shape.h"

/* Every stage's settings start with these. */
typedef struct {
    bool normalise;
} pc_stage_settings;

#define PC_NORMALISE_PARAM(fallback)                                                                                   \
    {                                                                                                                  \
        "normalise", PC_BOOL, offsetof(pc_stage_settings, normalise), fallback, 0, 0, "",                              \
            "give each trial's features mean 0 and sd 1"                                                               \
    }

typedef struct {
    pc_cue cue;
    const char *question; /* NULL if it has no name */
} pc_example;

/* All that a stage may know of an experiment. */
typedef struct {
    pc_shape shape;
    double black, white;
    double pixels_per_degree; /* 0 if there is no such scale */
    int locations;
    /* Draws the i-th of some noiseless examples of what will be shown. There are none for a saved observer. */
    percept_status (*draw_example)(const void *context, int index, float *image, percept_error *err);
    const void *context;
    const pc_example *examples;
    int example_count;
} pc_stage_display;

typedef struct pc_stage_type pc_stage_type;

/* Read-only once made, so threads may share it. */
typedef struct {
    const pc_stage_type *type;
    void *settings; /* a copy, in which `make` has settled what depends on the display */
    pc_shape output;
    pc_channel_layout layout;
    double low, high; /* the output's usual range */
    const void *state;
} pc_stage;

/* What a stage makes of the difference between two answers' images. */
typedef struct {
    double passed;      /* the share of its amplitude that gets through */
    const char *advice; /* on what the stage does see */
    double column;      /* where it lies across the image, for a stage that cannot tell; otherwise NaN */
    double column_tolerance;
} pc_stage_view;

struct pc_stage_type {
    const char *name, *help;
    const pc_param *params;
    size_t settings_size;
    bool linear;
    bool attends; /* it looks only about the cue, so it is shown only the tile that holds that */

    /* For a picture of its output, with an x axis from 0 to `x_span`; or NULL for no picture. */
    const char *title, *x_label, *y_label;
    double x_span;

    /* Fills in the output's shape and range and the state, or refuses the display. */
    percept_status (*make)(const pc_stage_display *display, pc_arena *arena, pc_stage *stage, percept_error *err);
    /* One thread's working memory, or NULL. Optional. */
    float *(*scratch)(const pc_stage *stage, pc_arena *arena);
    /* NULL if the output is the image itself. */
    void (*apply)(const pc_stage *stage, const float *image, pc_cue cue, float *scratch, float *out);

    /* Optional, for a linear stage: its exact response to white noise of sd 1, drawn without an image. The first leaves
     * `*sampler` NULL, and says why in `err`, where it cannot. The last fills a block of lanes (core/lanes.h). */
    percept_status (*make_sampler)(const pc_stage *stage, pc_arena *arena, const void **sampler, percept_error *err);
    float *(*sampler_scratch)(const void *sampler, pc_arena *arena);
    void (*sample)(const void *sampler, pc_rng *rng, float *scratch, float *lanes);

    /* Optional, for warnings. The first says why a parameter that was given has no effect once `make` has settled it,
     * in words that follow "since"; or NULL. */
    const char *(*why_idle)(const void *given, const void *settled, const char *parameter);
    pc_stage_view (*view)(const pc_stage *stage, const float *difference, pc_arena *work);
};

percept_status pc_stage_make(const pc_stage_type *type, const void *settings, const pc_stage_display *display,
                             pc_arena *arena, pc_stage *stage, percept_error *err);

/* The arena is marked if memory runs out. */
float *pc_stage_scratch(const pc_stage *stage, pc_arena *arena);

/* Does not normalise. */
void pc_stage_apply(const pc_stage *stage, const float *image, pc_cue cue, float *scratch, float *out);

static inline bool pc_stage_normalises(const pc_stage *stage) {
    return ((const pc_stage_settings *)stage->settings)->normalise;
}

#endif
