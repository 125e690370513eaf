/* The trials of a phase, or of its exposures, batch after batch, in the order that the phase asks for. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_SCHEDULE_H
#define PERCEPT_PROTOCOLS_TRIALS_SCHEDULE_H

#include "protocols/trials/presenter.h"

typedef struct {
    const pc_stream_settings *settings;
    const pc_item_set *conditions_items; /* one for each condition listed */
    int condition_count, batch;
    double batches;         /* in the whole phase */
    const pc_trial *listed; /* every item, for the orders that go through them */
    int listed_count;
} pc_stream_plan;

/* What the order takes turns among: the conditions or, for the orders that go through them, the items. */
static inline int pc_stream_entries(const pc_stream_plan *plan) {
    return plan->listed ? plan->listed_count : plan->condition_count;
}

/* A pool is shared among those entries, so that the order holds, and has at least one trial for each. 0 for none. */
static inline int pc_stream_pool(const pc_stream_plan *plan) {
    const int pool = plan->settings->pool;
    return pool && pool < pc_stream_entries(plan) ? pc_stream_entries(plan) : pool;
}

/* How many of the entries the order can reach before the phase ends. */
int pc_stream_reach(const pc_stream_plan *plan);

typedef struct pc_stream pc_stream;

/* The presenter must take the plan's batches. */
percept_status pc_stream_open(const pc_stream_plan *plan, pc_presenter *presenter, pc_rng rng, pc_arena *arena,
                              pc_stream **stream, percept_error *err);

/* The batch lasts until the presenter is next used. */
percept_status pc_stream_next(pc_stream *stream, pc_batch *batch, percept_error *err);

#endif
