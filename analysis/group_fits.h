/* Fitting many groups of trials at once, and comparing them. */
#ifndef PERCEPT_ANALYSIS_GROUP_FITS_H
#define PERCEPT_ANALYSIS_GROUP_FITS_H

#include "analysis/threshold.h"
#include "analysis/trials.h"

/* The last two are those of analysis/threshold.h, and give only a threshold. */
typedef enum { PC_BY_CURVE, PC_BY_POSTERIOR, PC_BY_LEAST_SQUARES } pc_group_estimator;

typedef struct {
    percept_fit_settings settings;
    pc_group_estimator estimator;
    pc_threshold_bounds bounds;
    int threads; /* 0 for every core */
} pc_fit_plan;

percept_status pc_fit_plan_check(const pc_fit_plan *plan, percept_error *err);

/* A fit for each group. One that fails is not identifiable, with the cause as its reason, unless all fail. */
percept_status pc_fit_groups(const pc_fit_plan *plan, const pc_trial_group *groups, int count, pc_arena *arena,
                             percept_fit **fits, percept_error *err);

/* Groups whose labels differ in one column only. */
typedef struct {
    int *members, count;
    percept_ratio_test tests[PERCEPT_SAME_WIDTH + 1]; /* NaN for a group alone */
} pc_comparison;

typedef struct {
    int column; /* of the labels */
    pc_comparison *items;
    int count;
    int *of_group; /* the item that each group is in */
} pc_comparisons;

percept_status pc_compare_groups(const pc_fit_plan *plan, const pc_trial_set *set, int column, pc_arena *arena,
                                 pc_comparisons *comparisons, percept_error *err);

#endif
