/* Fitting many groups of trials at once, and comparing them. */
#ifndef PERCEPT_ANALYSIS_FITS_GROUP_FITS_H
#define PERCEPT_ANALYSIS_FITS_GROUP_FITS_H

#include "analysis/fits/joint.h"
#include "analysis/procedures/threshold.h"
#include "analysis/trials/trials.h"
#include "core/cancel.h"

/* The last two are those of analysis/procedures/threshold.h, and give only a threshold. */
typedef enum { PC_BY_CURVE, PC_BY_POSTERIOR, PC_BY_LEAST_SQUARES } pc_group_estimator;

typedef struct {
    percept_fit_settings settings;
    pc_group_estimator estimator;
    pc_threshold_bounds bounds;
    pc_constraints constraints;
    unsigned across;  /* a bit for each column of labels in which the groups that share a parameter may differ */
    int threads;      /* 0 for every core */
    pc_cancel cancel; /* the groups that are left then get no estimate */
} pc_fit_plan;

percept_status pc_fit_plan_check(const pc_fit_plan *plan, percept_error *err);

static inline bool pc_plan_shares(const pc_fit_plan *plan) {
    return plan->constraints.shares[PC_SHARED_BETA] || plan->constraints.shares[PC_SHARED_LAPSE];
}

/* One of each for each group. */
typedef struct {
    percept_fit *items;
    pc_shared_estimates *shared; /* NULL if nothing is shared */
    const char *warning;         /* a line after a newline, or "" */
} pc_group_fits;

static inline bool pc_fit_is_poor(const percept_fit *fit) {
    return fit->goodness_p < 0.01;
}

/* A group that fails is not identifiable, with the cause as its reason, unless all fail. */
percept_status pc_fit_groups(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena, pc_group_fits *fits,
                             percept_error *err);

/* How many threads to use for so many jobs. */
int pc_plan_threads(const pc_fit_plan *plan, int jobs);

/* Groups whose labels differ in one column only. */
typedef struct {
    int *members, count;
    percept_ratio_test tests[PERCEPT_SAME_WIDTH + 1]; /* NaN for a group alone */
} pc_curve_comparison;

typedef struct {
    int column; /* of the labels */
    pc_curve_comparison *items;
    int count;
    int *of_group; /* the item that each group is in */
} pc_curve_comparisons;

percept_status pc_compare_groups(const pc_fit_plan *plan, const pc_trial_set *set, int column, pc_arena *arena,
                                 pc_curve_comparisons *comparisons, percept_error *err);

#endif
