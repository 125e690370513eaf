/* Climbing to a local maximum of a psychometric likelihood. */
#ifndef PERCEPT_ANALYSIS_FITS_CLIMB_H
#define PERCEPT_ANALYSIS_FITS_CLIMB_H

#include "analysis/fits/model.h"

/* What a search holds still: nothing, the u where p is the criterion, or ln b. */
typedef struct {
    enum { PC_HOLD_NOTHING, PC_HOLD_LEVEL, PC_HOLD_GAIN } kind;
    double criterion, value;
} pc_hold;

/* Moves a curve within the bounds and makes it obey the hold. */
void pc_curve_constrain(const pc_model *model, pc_hold hold, pc_curve *curve);

/* Changes the gain, turning the curve about the middle of its data. */
void pc_curve_turn(pc_curve *curve, double gain);

/* Climbs to a local maximum of the likelihood. Gives its derivative by the value held. */
double pc_curve_climb(const pc_model *model, pc_points points, pc_hold hold, pc_curve *curve);

/* The same, giving the derivatives of that maximum by the parameters that the model fixes. */
void pc_curve_climb_for_profile(const pc_model *model, pc_hold hold, pc_curve *curve, pc_derivatives *profile);

#endif
