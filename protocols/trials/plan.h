/* A group, ready to run: its design with the stimuli open and every level and size checked. Read-only once made. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PLAN_H
#define PERCEPT_PROTOCOLS_TRIALS_PLAN_H

#include "core/memo.h"
#include "protocols/experiment/experiment.h"
#include "protocols/trials/schedule.h"

/* One test of one condition. */
typedef struct {
    const pc_test_design *test;
    int condition; /* the position after the last, for a test of the observer as a whole */
    const char *condition_name;
    const char *label;   /* CONDITION/TEST, which its records go under */
    int first_of_series; /* the measurement whose first threshold its improvement is counted from */
    pc_item_set items;
    pc_reals levels;
    int trial_count;
    pc_threshold_bounds bounds;
    const pc_threshold_grid *grid;
} pc_measurement;

typedef struct {
    pc_stream_plan active, exposure;
} pc_phase_plan;

typedef struct {
    const pc_design *design;
    const pc_inputs *inputs;
    const pc_study *study;
    int group;
    const char *inputs_key; /* equal for groups with the same stimuli and features */
    bool first_with_inputs;
    const char *label; /* of the group */
    uint64_t seed, key;
    pc_learner_setup setup;
    pc_phase_plan *phases;
    pc_measurement *measurements;
    int measurement_count;
} pc_plan;

/* Makes a plan for each group, and gives the experiment its stimulus's level unit if it names none. */
percept_status pc_plans_make(pc_experiment *experiment, int threads, pc_arena *arena, pc_plan **plans,
                             percept_error *err);

/* Does the work that the learner shares among observers, unless the memo has it. Needed before any observer runs. */
percept_status pc_plan_prepare(pc_plan *plan, pc_memo *memo, pc_arena *arena, percept_error *err);

#endif
