/* Several groups of trials fitted at once, with a beta or a lapse in common, and tests of what else they share. */
#ifndef PERCEPT_ANALYSIS_FITS_JOINT_H
#define PERCEPT_ANALYSIS_FITS_JOINT_H

#include "analysis/fits/climb.h"
#include "analysis/fits/model.h"

enum { PC_SHARED_BETA, PC_SHARED_LAPSE, PC_SHAREABLE };
enum { PC_MOST_SHARING = 500 }; /* groups; the time for their limits grows with the square */

typedef struct {
    double beta; /* its size, or 0 if it is fitted */
    bool shares[PC_SHAREABLE];
} pc_constraints;

typedef struct {
    pc_model model;
    pc_curve best;
    const char *reason; /* why it has no estimate, or NULL */
} pc_member;

typedef struct {
    pc_member *members;
    int count;
    bool shares[PC_SHAREABLE];
    double at[PC_SHAREABLE], low[PC_SHAREABLE], high[PC_SHAREABLE]; /* ln |beta|, and the lapse */
    double log_likelihood;
} pc_joint;

/* With nothing shared, each group gets its own fit. Otherwise all rise or all fall. */
percept_status pc_joint_fit(const percept_fit_settings *settings, pc_constraints constraints,
                            const percept_trials *groups, int count, pc_arena *arena, pc_joint *joint,
                            percept_error *err);

enum { PC_ALL_MEMBERS = -1 };

/* The highest joint likelihood with a hold on one member or on all. Members map their axes differently, so its value
 * is a place on the axis of the levels, or ln |beta|. */
double pc_joint_height(const pc_joint *joint, pc_hold hold, int member);

/* From a member's own terms to those. */
double pc_joint_value(const pc_model *model, pc_hold hold, double own_value);

typedef struct {
    percept_estimate of[PC_SHAREABLE]; /* NaN for what is not shared */
} pc_shared_estimates;

pc_shared_estimates pc_joint_estimates(const pc_joint *joint, double confidence);

/* One member's fit, with limits from the joint profile likelihood. */
void pc_joint_describe(const percept_fit_settings *settings, const pc_joint *joint, const pc_shared_estimates *shared,
                       int index, percept_fit *fit);

/* percept_fit_compare, with constraints that hold under both hypotheses. */
percept_status pc_fit_compare(const percept_fit_settings *settings, pc_constraints constraints,
                              const percept_trials *groups, int count, percept_hypothesis hypothesis,
                              percept_ratio_test *test, percept_error *err);

#endif
