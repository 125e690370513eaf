/* Limits from the profile likelihood. */
#ifndef PERCEPT_ANALYSIS_FITS_PROFILE_H
#define PERCEPT_ANALYSIS_FITS_PROFILE_H

#include "analysis/fits/climb.h"

/* The quantities that get limits, as holds, and their limits in the holds' terms. */
typedef struct {
    pc_hold holds[3];
    double low[3], high[3];
    int count;
} pc_limits;

enum { PC_THRESHOLD_HOLD, PC_GAIN_HOLD, PC_PSE_HOLD }; /* their order */

/* The value of a hold's quantity on a curve. */
double pc_hold_value(const pc_model *model, pc_hold hold, const pc_curve *curve);

void pc_profile_limits(const pc_model *model, const pc_curve *best, double confidence, pc_limits *limits);

#endif
