/* A design's stimuli, opened and taken through its feature stage. Read-only once made. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_INPUTS_H
#define PERCEPT_PROTOCOLS_TRIALS_INPUTS_H

#include "features/sampler.h"
#include "protocols/experiment/design.h"

enum { PC_MAX_KEPT_VALUES = 1 << 29 /* floats of noiseless inputs in a run, or of pooled trials in an observer */ };

typedef struct {
    pc_source source;
    pc_feature_settings features;
    pc_bank bank;
    bool sampled; /* the features engine is in use */
    pc_sampler sampler;
    pc_shape input; /* what the learner sees */
    size_t size;
    double low, high;   /* the usual range of that */
    const float *clean; /* each pattern's input without noise, before normalising */
} pc_inputs;

/* Fills in everything from `features` to `high`, given the source's shape, black and white. */
percept_status pc_inputs_shape(pc_inputs *inputs, const pc_feature_settings *features, pc_arena *arena,
                               percept_error *err);

/* `kept` counts the floats that the run's inputs take. */
percept_status pc_inputs_make(const pc_design *design, int threads, size_t *kept, pc_arena *arena, pc_inputs *inputs,
                              percept_error *err);

#endif
