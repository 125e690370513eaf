/* Learning curves: a threshold or an accuracy for each session, and what follows. See docs/curve.md. */
#ifndef PERCEPT_ANALYSIS_CURVES_LEARNING_CURVE_H
#define PERCEPT_ANALYSIS_CURVES_LEARNING_CURVE_H

#include "analysis/curves/sessions.h"
#include "analysis/curves/trend.h"
#include "analysis/fits/group_fits.h"
#include "analysis/statistics/averages.h"

typedef enum {
    PC_ACCURACY,
    PC_FITTED,  /* the threshold of a psychometric curve */
    PC_MEASURED /* the mean of the blocks' levels, each of which is a measurement */
} pc_session_measure;

typedef enum { PC_BETTER_AS_SHOWN, PC_HIGHER_BETTER, PC_LOWER_BETTER } pc_better;

typedef struct {
    pc_session_plan sessions;
    pc_session_measure measure;
    bool of_staircases; /* the measurements are */
    bool follows_jnd;   /* in place of the threshold of a fitted curve */
    pc_fit_plan fit;    /* its confidence is that of every interval; what it shares, it shares across sessions too */
    pc_better better;
    pc_mean_kind mean;
    double target; /* NaN for none */
    double at;     /* the step at which the line is read; NaN for the last of all */
    int window;    /* how many sessions count as early, and as late */
} pc_learning_plan;

/* One subject or condition over time. What cannot be computed is NaN. */
typedef struct {
    const char *const *labels;
    int first, count; /* its sessions */
    pc_reals steps;   /* of the sessions that have a value */
    const double *values;
    int doubtful; /* how many of those are extrapolated */
    bool higher_is_better;

    double improvement; /* in percent, from the first session to the last */
    double early, late; /* means */
    pc_line line;
    double line_at;
    double steps_to_target; /* infinite if the line leads away from it */
    pc_decay decays[PC_DECAY_KINDS];
} pc_learning_curve;

typedef struct {
    pc_learning_plan plan;
    pc_sessions sessions;
    percept_estimate *values; /* accuracies have Wilson's limits, and means Student's */
    int *value_counts;        /* how many measurements each mean has; NULL for the other measures */
    pc_group_fits fits;       /* of fitted thresholds */
    pc_learning_curve *curves;
    int count;
    int higher_better_count; /* of the curves */
    bool geometric;          /* the means of measurements and of people are */
} pc_learning;

percept_status pc_learning_measure(const pc_learning_plan *plan, const pc_trial_set *set, pc_arena *arena,
                                   pc_learning *learning, percept_error *err);

/* True if the line is read more than a quarter of the curve's span after its last session, as for a dropout. */
bool pc_line_is_extrapolated(const pc_learning *learning, const pc_learning_curve *curve);

/* The change for the better, in percent of `before`. */
double pc_improvement(const pc_learning_curve *curve, double before, double after);

/* Sets every curve's `higher_is_better`, and adds a line to the notes, after a newline, for what is in doubt. */
void pc_learning_find_directions(pc_learning *learning, pc_text *notes);

#endif
