/* The one loop that every trial goes through, in training and in tests: show it, take the answer, give the feedback,
 * let the observer learn, and log it. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_LOOP_H
#define PERCEPT_PROTOCOLS_TRIALS_LOOP_H

#include "protocols/trials/observer.h"

/* Start from one with the fields down to `arena`. */
typedef struct {
    pc_observer *observer;
    const pc_test_design *test; /* for the log; NULL for a phase without a procedure */
    bool learns;
    int feedback; /* a pc_feedback */
    int batch;    /* trials after which a learner that learns in batches does so */
    unsigned frozen;
    pc_rng rng; /* for random feedback and the observer's internal noise */
    pc_arena *arena;

    double reward, rewarded_trials; /* sums over the trials that it learnt from, until the caller clears them */
    double block_trials, block_correct;
    struct pc_waiting_trials *waiting; /* for their batch to fill */
} pc_loop;

/* Trials that do not depend on one another's answers. */
typedef struct {
    const pc_trial *trials;
    int count;
    pc_draws *draws;
    pc_rng *learner_rng;
    const pc_measurement *measurement; /* whose condition the log gives; NULL for each item's own */
    int block;                         /* for the log, of track 0 */
} pc_turn;

/* The most trials that a turn may now have. */
int pc_loop_room(const pc_loop *loop);

/* PERCEPT_FAILED says that the observer's weights have diverged. */
percept_status pc_loop_run(pc_loop *loop, const pc_turn *turn, int *answers, percept_error *err);

/* The observer only looks, and nothing is logged. */
percept_status pc_loop_expose(pc_loop *loop, const pc_turn *turn, percept_error *err);

/* Gives feedback by block. */
void pc_loop_end_block(pc_loop *loop);

/* Has the observer learn from the trials of a batch that is not full. */
percept_status pc_loop_flush(pc_loop *loop, pc_rng *learner_rng, percept_error *err);

#endif
