/* A design's stimuli, opened and taken through its feature stage. Read-only once made. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_INPUTS_H
#define PERCEPT_PROTOCOLS_TRIALS_INPUTS_H

#include "protocols/experiment/design.h"

enum { PC_MAX_KEPT_VALUES = 1 << 29 /* floats of noiseless inputs in a run, or of pooled trials in an observer */ };

typedef struct {
    pc_source source;
    pc_stage stage;
    const void *sampler; /* the stage's, if the features engine is in use */
    size_t size;         /* of one input */
    int intervals;       /* the most that a trial has */
    const float *clean;  /* each listed pattern's input without noise, before normalising */
} pc_inputs;

/* `kept` counts the floats that the run's inputs take. */
percept_status pc_inputs_make(const pc_design *design, int threads, size_t *kept, pc_arena *arena, pc_inputs *inputs,
                              percept_error *err);

static inline int pc_item_intervals(const pc_inputs *inputs, const pc_item *item) {
    return inputs->source.conditions[item->condition].intervals;
}

#endif
