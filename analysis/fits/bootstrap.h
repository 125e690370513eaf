/* Limits from a parametric bootstrap. */
#ifndef PERCEPT_ANALYSIS_FITS_BOOTSTRAP_H
#define PERCEPT_ANALYSIS_FITS_BOOTSTRAP_H

#include "analysis/fits/profile.h"
#include "core/cancel.h"

/* This also gives the share of resamples whose deviance is at least that of the data. */
percept_status pc_bootstrap_limits(const pc_model *model, const pc_curve *best, const percept_fit_settings *settings,
                                   pc_cancel cancel, pc_arena *arena, pc_limits *limits, double *goodness_p,
                                   percept_error *err);

#endif
