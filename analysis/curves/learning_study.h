/* Everything that `percept curve` works out from a set of trials. */
#ifndef PERCEPT_ANALYSIS_CURVES_LEARNING_STUDY_H
#define PERCEPT_ANALYSIS_CURVES_LEARNING_STUDY_H

#include "analysis/curves/cohorts.h"
#include "analysis/curves/group_learning.h"
#include "analysis/curves/reversals.h"
#include "analysis/curves/trial_curves.h"

typedef struct {
    pc_learning_plan learning;  /* its sessions' condition is the column of `trained`, or -1 for no transfer */
    pc_reversal_rule reversals; /* if the measurements are of staircases */
    const char *trained;        /* the trained condition's label; NULL for each person's with the most trials */
    unsigned person_columns;    /* see pc_group_plan */
    int cohort_column;
    bool trial_by_trial;
} pc_study_plan;

/* What was not asked for is left zero. */
typedef struct {
    pc_staircases staircases;
    pc_learning learning;
    pc_transfers transfers;
    pc_group_learning group;
    pc_cohorts cohorts;
    pc_trial_curves trial_curves;
    const char *account; /* the set's, with lines for what had to be guessed */
} pc_learning_study;

percept_status pc_learning_study_make(const pc_study_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                      pc_learning_study *study, percept_error *err);

#endif
