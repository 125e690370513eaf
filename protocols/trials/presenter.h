/* Turning trials into a learner's inputs, with fresh noise, by either engine. One thread uses one presenter. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PRESENTER_H
#define PERCEPT_PROTOCOLS_TRIALS_PRESENTER_H

#include "core/lanes.h"
#include "protocols/trials/inputs.h"
#include "protocols/trials/items.h"

enum { PC_KEPT_IMAGES = 8 };

typedef struct {
    const pc_inputs *inputs;
    bool as_lanes;
    const pc_lane_kernels *kernels;
    float *lanes, *storage, *image, *scratch;
    /* The pixels engine keeps the last few noiseless images, since a batch shows few patterns. */
    float *kept_images;
    int kept_count, kept_patterns[PC_KEPT_IMAGES]; /* the patterns count from 1 */
    const float *rows[PC_MAX_BATCH];
    int labels[PC_MAX_BATCH], networks[PC_MAX_BATCH], patterns[PC_MAX_BATCH];
} pc_presenter;

/* NULL if memory ran out. */
pc_presenter *pc_presenter_make(const pc_inputs *inputs, bool as_lanes, int largest_batch, pc_arena *arena);

/* The batch lasts until the presenter is next used. Either all of the trials are ready, or none. */
percept_status pc_present(pc_presenter *presenter, const pc_trial *trials, int count, pc_rng *rng, pc_batch *batch,
                          percept_error *err);

/* Room for the inputs of so many trials, or NULL. */
float *pc_presenter_storage(const pc_presenter *presenter, int count, pc_arena *arena);

/* Draws any number of trials' inputs now, into such storage, and makes the trials ready. */
percept_status pc_present_ahead(pc_presenter *presenter, pc_trial *trials, int count, pc_rng *rng, float *storage,
                                percept_error *err);

/* Writes `clean` plus the source's noise for a condition to `noisy`, which may be the same. */
void pc_add_noise(const pc_source *source, int condition, pc_rng *rng, const float *clean, float *noisy);

#endif
