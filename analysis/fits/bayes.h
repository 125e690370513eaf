/* Limits from the posterior. */
#ifndef PERCEPT_ANALYSIS_FITS_BAYES_H
#define PERCEPT_ANALYSIS_FITS_BAYES_H

#include "analysis/fits/profile.h"

/* This also replaces `best` by the posterior's mode. */
percept_status pc_bayes_limits(const pc_model *model, percept_trials trials, double confidence, pc_arena *arena,
                               pc_curve *best, double *overdispersion, pc_limits *limits, percept_error *err);

#endif
