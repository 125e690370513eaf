/* One simulated observer, taken through its group's phases and tests. */
#ifndef PERCEPT_PROTOCOLS_OBSERVER_H
#define PERCEPT_PROTOCOLS_OBSERVER_H

#include "protocols/plan.h"
#include "protocols/record.h"

/* What a probe remembers from one time to the next. */
typedef struct {
    bool has_baseline;
    double baseline; /* its first threshold */
    int goal_step;   /* in this phase, plus 1; 0 until the goal is reached */
    pc_trial *fixed; /* the trials of a test that is not fresh */
    struct percept_quest *quest;
} pc_probe_memory;

typedef struct {
    const pc_plan *plan;
    const pc_learner_type *learner;
    int index; /* from 0 */
    void *state;
    pc_presenter *presenter;
    pc_probe_memory *memories;
    pc_names history;        /* the phases that it went through before it was saved */
    uint32_t saved_checksum; /* of the file that it started from */
    uint64_t phase_key;      /* keys the current phase's random streams */
    bool ends_phase;         /* the current step is the phase's last */
    pc_record *record;
    pc_arena *arena;
} pc_observer;

/* Runs observer `index` and fills the record. Weights that diverge stop the observer, which the record then says; that
 * is no failure. If the experiment saves observers, this one goes under `folder`. */
percept_status pc_observer_run(const pc_plan *plan, int index, const char *folder, pc_record *record,
                               percept_error *err);

/* The stream that this observer uses for a purpose, within a part of the experiment. */
pc_rng pc_observer_rng(const pc_observer *observer, const char *purpose, uint64_t part);

/* Records pictures of each condition's stimuli and inputs. */
percept_status pc_record_samples(pc_observer *observer, pc_arena *work, percept_error *err);

#endif
