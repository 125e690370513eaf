/* The trials of a phase, or of its exposures, batch after batch, in the order that the phase asks for. */
#ifndef PERCEPT_PROTOCOLS_STREAM_H
#define PERCEPT_PROTOCOLS_STREAM_H

#include "protocols/presenter.h"

typedef struct {
    const pc_stream_settings *settings;
    const pc_hand *hands; /* one for each condition listed */
    int hand_count, batch;
    double batches;         /* in the whole phase */
    const pc_trial *listed; /* every item, for the orders that go through them */
    int listed_count;
} pc_stream_plan;

typedef struct pc_stream pc_stream;

/* The presenter must take the plan's batches. */
percept_status pc_stream_open(const pc_stream_plan *plan, pc_presenter *presenter, pc_rng rng, pc_arena *arena,
                              pc_stream **stream, percept_error *err);

/* The batch lasts until the presenter is next used. */
percept_status pc_stream_next(pc_stream *stream, pc_batch *batch, percept_error *err);

#endif
