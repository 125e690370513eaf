/* A group, ready to run: its design with the stimuli open and every level and size checked. Read-only once made. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PLAN_H
#define PERCEPT_PROTOCOLS_TRIALS_PLAN_H

#include "protocols/trials/level_axis.h"
#include "protocols/trials/schedule.h"

/* One test of one condition. */
typedef struct {
    const pc_test_design *test;
    int condition; /* the position after the last, for a test of the observer as a whole */
    const char *condition_name;
    const char *label;   /* CONDITION/TEST, which its records go under */
    int first_of_series; /* the measurement whose first threshold its improvement is counted from */
    pc_item_set items;
    pc_level_axis axis;
    pc_reals levels, places; /* along the axis */
    int trial_count;         /* in a block of a method that shows a set number */
    pc_threshold_bounds bounds;
    const void *prepared; /* by its method */
    uint64_t fingerprint; /* of what that read from files; 0 if it read none */
} pc_measurement;

typedef struct {
    pc_schedule_plan active, exposure;
    const pc_measurement *procedure; /* one for each condition trained, or NULL without a procedure */
    int rounds;                      /* in a session: its batches, or the rounds of its procedure */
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
    pc_measurement *measurements; /* test by test */
    int measurement_count;
} pc_plan;

#endif
