/* A psychometric fit from its parts. Other code needs only analysis/psychometric.h. */
#ifndef PERCEPT_ANALYSIS_FITS_FIT_H
#define PERCEPT_ANALYSIS_FITS_FIT_H

#include "analysis/fits/profile.h"
#include "core/cancel.h"

/* Not identifiable, with NaN throughout. */
percept_fit pc_fit_without_estimate(const char *reason);

/* The holds that a curve's fit has limits for, which are NaN so far. */
pc_limits pc_limits_wanted(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve);

/* Fills in the estimates and the status. If the curve is no estimate, `reason` says why and `limits` may be NULL. */
void pc_fit_describe(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve,
                     const pc_limits *limits, const char *reason, percept_fit *fit);

/* percept_fit_curve, with the size of beta fixed unless it is 0. */
percept_status pc_fit_curve(const percept_fit_settings *settings, double beta, percept_trials trials, pc_cancel cancel,
                            percept_fit *fit, percept_error *err);

#endif
