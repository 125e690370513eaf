/* The trial-by-trial fits of a study's learning curves. */
#ifndef PERCEPT_ANALYSIS_CURVES_TRIAL_CURVES_H
#define PERCEPT_ANALYSIS_CURVES_TRIAL_CURVES_H

#include "analysis/curves/transfer.h"
#include "analysis/curves/trial_by_trial.h"

typedef struct {
    const pc_learning_curve *curve;
    double *session_times; /* the mean time of each session's trials */
    double duration;       /* the time of the last trial */
    int trials;
    pc_trial_fit fits[PC_DECAY_KINDS];
} pc_trial_curve;

typedef struct {
    pc_trial_curve *items;
    int count;
} pc_trial_curves;

/* Time counts a curve's trials from 0, through its sessions. Where they have numbers, it follows those, and runs on
 * when they start afresh. Untrained conditions are left out: their own trials are not what they learn from. */
percept_status pc_trial_curves_fit(const pc_learning *learning, const pc_transfers *transfers, pc_arena *arena,
                                   pc_trial_curves *curves, percept_error *err);

/* A number of trials that cuts a typical group of the set into about ten blocks. */
int pc_trial_curves_bin(const pc_trial_set *set);

#endif
