/* A threshold that changes from trial to trial, fitted to single trials by likelihood (Kattner, Cochrane & Green 2017).
 *
 *     threshold(t) = asymptote + (start - asymptote) d,   d = exp(-rate t) or (1 + t)^-rate
 *
 * where t counts trials from the first. docs/curve.md says how the psychometric curve follows its threshold. */
#ifndef PERCEPT_ANALYSIS_CURVES_TRIAL_BY_TRIAL_H
#define PERCEPT_ANALYSIS_CURVES_TRIAL_BY_TRIAL_H

#include "analysis/curves/trend.h"

typedef enum {
    PC_SCALING,   /* on a log axis: the curve keeps its beta */
    PC_SHIFTING,  /* on a linear axis, likewise */
    PC_SHARPENING /* a signed task on a linear axis: it keeps its midpoint, and the threshold is the distance from that
                   */
} pc_curve_motion;

pc_curve_motion pc_motion_for(const percept_fit_settings *settings);

typedef struct {
    pc_decay_kind kind;
    percept_fit_status status;
    const char *reason;
    percept_estimate start, asymptote, rate; /* with profile limits, which are infinite, or 0, where they are open */
    double last;                             /* the threshold on the last trial */
    double beta, midpoint, guess, lapse;     /* one of the first two is NaN */
    double side, jnd_ratio; /* if it sharpens: 1 if the threshold lies above the midpoint, or -1; and the JND over it */
    double log_likelihood;
    double p_change; /* the likelihood-ratio test against a constant threshold, with two degrees of freedom */
} pc_trial_fit;

/* `times` has each block's t. `beta` is its size, or 0 if it is fitted. */
percept_status pc_trial_by_trial_fit(const percept_fit_settings *settings, double beta, pc_decay_kind kind,
                                     percept_trials trials, const double *times, pc_trial_fit *fit, percept_error *err);

double pc_trial_fit_threshold(const pc_trial_fit *fit, double time);

#endif
