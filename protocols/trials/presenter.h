/* Turning trials into a learner's inputs, one for each interval, with fresh noise. One thread uses one presenter, which
 * holds nothing that could pass from one observer to the next. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PRESENTER_H
#define PERCEPT_PROTOCOLS_TRIALS_PRESENTER_H

#include "protocols/trials/inputs.h"
#include "protocols/trials/items.h"

/* A random stream of trials. The sampler draws noise a block at a time, and what one trial leaves is kept for the next.
 * Start from the stream and an arena. */
typedef struct {
    pc_rng rng;
    pc_arena *arena;
    float *spare_noise;
    int spare_count;
} pc_draws;

typedef struct pc_presenter pc_presenter;

/* `internal_noise` is the sd of white noise on every image, beside the stimulus's own. NULL if memory ran out. */
pc_presenter *pc_presenter_make(const pc_inputs *inputs, double internal_noise, int most_trials, pc_arena *arena);

/* The batch lasts until the presenter is next used. It has rows unless `may_use_lanes` is set. Either all of the trials
 * are ready, or none. */
percept_status pc_present(pc_presenter *presenter, const pc_trial *trials, int count, bool may_use_lanes,
                          pc_draws *draws, pc_batch *batch, percept_error *err);

/* Draws any number of trials' inputs now, into the arena, and makes the trials ready. */
percept_status pc_present_ahead(pc_presenter *presenter, pc_trial *trials, int count, pc_draws *draws, pc_arena *arena,
                                percept_error *err);

/* Batches are drawn there from now on. It must hold the largest, in whole blocks of lanes. */
void pc_presenter_draw_in(pc_presenter *presenter, float *room);

#endif
