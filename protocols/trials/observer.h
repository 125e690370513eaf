/* One simulated observer, while it runs. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_OBSERVER_H
#define PERCEPT_PROTOCOLS_TRIALS_OBSERVER_H

#include "protocols/storage/record.h"
#include "protocols/storage/trial_log.h"
#include "protocols/trials/plan.h"

/* What a measurement remembers from one time to the next. */
typedef struct {
    bool has_baseline;
    double baseline; /* its first threshold */
    int goal_step;   /* in this phase, plus 1; 0 until the goal is reached */
    pc_trial *fixed; /* the trials of a test that is not fresh */
    struct percept_quest *quest;
    double *last_levels; /* where each of its staircases ended, or NULL */
} pc_measurement_memory;

typedef struct {
    const pc_plan *plan;
    const pc_learner_type *learner;
    int index; /* from 0 */
    void *state;
    pc_presenter *presenter;
    pc_measurement_memory *memories;
    pc_names history;        /* the phases that it went through before it was saved */
    uint32_t saved_checksum; /* of the file that it started from */
    int phase;               /* the current one */
    uint64_t phase_key;      /* keys the current phase's random streams */
    bool ends_phase;         /* the current step is the phase's last */
    int blocks;              /* so far, in all phases */
    double last_block_accuracy;
    int64_t trusted[PC_MAX_CLASSES]; /* how often feedback by block has had each answer taken for right */
    pc_record *record;
    pc_trial_log *log; /* NULL if trials are not logged */
    pc_arena *arena;
} pc_observer;

/* The stream that this observer uses for a purpose, within a part of the experiment. */
pc_rng pc_observer_rng(const pc_observer *observer, const char *purpose, uint64_t part);

#endif
