/* Noiseless frames, as images or as a feature stage's outputs, from the patterns and terms that were lately used. A
 * staircase's levels recur, and a linear stage is linear in a term's weight, so few are rendered or filtered twice.
 * What it gives does not depend on what it holds. One thread uses one cache. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_FRAME_CACHE_H
#define PERCEPT_PROTOCOLS_TRIALS_FRAME_CACHE_H

#include "protocols/trials/inputs.h"

typedef struct pc_frame_cache pc_frame_cache;

/* It grows in the arena. NULL if memory ran out. */
pc_frame_cache *pc_frame_cache_make(const pc_inputs *inputs, bool filtered, pc_arena *arena);

/* Points `clean` at the frame's values, which are in `room`, among the inputs' own, or in the cache until its next use.
 * A filtered cache takes a frame of terms only if the stage is linear. */
percept_status pc_frame_cache_get(pc_frame_cache *cache, const pc_frame *frame, float *room, const float **clean,
                                  percept_error *err);

#endif
