/* Learning curves from trials: a threshold or an accuracy for each session, and what follows. See docs/curve.md. */
#ifndef PERCEPT_ANALYSIS_LEARNING_CURVE_H
#define PERCEPT_ANALYSIS_LEARNING_CURVE_H

#include "analysis/group_fits.h"
#include "analysis/trend.h"

typedef struct {
    const pc_fit_plan *fit; /* NULL to measure accuracy */
    double confidence;
    bool has_sessions; /* the last column of the labels is the session */
    int bin;           /* how many session numbers, or without sessions how many trials, make one step; 0 for one */
    double target;     /* NaN for none */
    double at;         /* the step at which the line is read; NaN for the last of all */
    int window;        /* how many sessions count as early, and as late */
    pc_names order;    /* the sessions' labels in order; empty to work it out */
    int condition;     /* the column of labels whose values share a time axis, or -1 */
} pc_learning_plan;

/* One subject or condition over time. What cannot be computed is NaN. */
typedef struct {
    const char *const *labels;
    int first, count; /* its sessions */
    pc_reals steps;   /* of the sessions that have a value */
    const double *values;
    int doubtful; /* how many of those are extrapolated */

    double improvement; /* in percent, from the first session to the last */
    double early, late; /* means */
    pc_line line;
    double line_at;
    double steps_to_target; /* infinite if the line leads away from it */
    pc_decay decays[PC_DECAY_KINDS];
} pc_learning_curve;

typedef struct {
    pc_learning_plan plan;
    pc_names by;           /* the curves' label columns */
    pc_trial_set sessions; /* by curve and then by step, with one more label: the session's */
    double *steps;
    percept_estimate *values; /* accuracies have Wilson's limits */
    percept_fit *fits;        /* NULL for accuracies */
    pc_learning_curve *curves;
    int count;
} pc_learning;

/* True if higher is better: for accuracies, and for thresholds of curves that were declared to fall. */
static inline bool pc_learning_rises(const pc_learning *learning) {
    return !learning->plan.fit || learning->plan.fit->settings.direction == PERCEPT_FALLING;
}

percept_status pc_learning_measure(const pc_learning_plan *plan, const pc_trial_set *set, pc_arena *arena,
                                   pc_learning *learning, percept_error *err);

/* An untrained condition beside the trained one. `before` is its first value, if that was measured before training
 * ended, and `after` its first from then on. */
typedef struct {
    const pc_learning_curve *trained, *untrained;
    double before, after, improvement;
    double transfer;    /* its improvement over that of the trained condition */
    double specificity; /* (after - trained last) / (trained first - trained last) */
} pc_transfer;

typedef struct {
    int column;          /* of the labels */
    const char *trained; /* the label there */
    pc_transfer *items;
    int count;
} pc_transfers;

/* Fills in the items of `transfers`. */
percept_status pc_learning_transfer(const pc_learning *learning, pc_arena *arena, pc_transfers *transfers,
                                    percept_error *err);

#endif
