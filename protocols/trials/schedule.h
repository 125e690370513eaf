/* The trials of a phase, or of its exposures, batch after batch, in the order that the phase asks for. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_SCHEDULE_H
#define PERCEPT_PROTOCOLS_TRIALS_SCHEDULE_H

#include "protocols/trials/presenter.h"

typedef struct {
    const pc_schedule_settings *settings;
    const pc_item_set *item_sets; /* one for each condition listed */
    int condition_count, batch;
    double batches;         /* in the whole phase */
    const pc_trial *listed; /* every item, for the orders that go through them */
    int listed_count;
} pc_schedule_plan;

/* What the order takes turns among: the conditions or, for the orders that go through them, the items. */
static inline int pc_schedule_entries(const pc_schedule_plan *plan) {
    return plan->listed ? plan->listed_count : plan->condition_count;
}

/* A pool is shared among those entries, so that the order holds, and has at least one trial for each. 0 for none. */
static inline int pc_schedule_pool(const pc_schedule_plan *plan) {
    const int pool = plan->settings->pool;
    return pool && pool < pc_schedule_entries(plan) ? pc_schedule_entries(plan) : pool;
}

/* How many of the entries the order can reach before the phase ends. */
int pc_schedule_reach(const pc_schedule_plan *plan);

typedef struct pc_schedule pc_schedule;

/* A pool is drawn at once. The draws are used for as long as the schedule is, and it lives in their arena. */
percept_status pc_schedule_open(const pc_schedule_plan *plan, pc_presenter *presenter, pc_draws *draws,
                                pc_schedule **schedule, percept_error *err);

/* The next batch's trials, which last until the next call. */
const pc_trial *pc_schedule_next(pc_schedule *schedule);

#endif
