/* Comparing cohorts of learners, after Schmid et al., eLife 12:RP88406. Each learning curve is one subject. */
#ifndef PERCEPT_ANALYSIS_CURVES_COHORTS_H
#define PERCEPT_ANALYSIS_CURVES_COHORTS_H

#include "analysis/curves/transfer.h"
#include "analysis/statistics/mixture.h"
#include "analysis/statistics/stats.h"

typedef struct {
    const char *name;
    int *members, count; /* curves that have a line */
    pc_mixture mixture;  /* of the lines' values at the chosen step */
    int fast_count;
} pc_cohort;

typedef struct {
    const char *measure;
    bool only_fast;
    const pc_cohort *first, *second; /* without a second, the signed-rank test of late against early */
    int counts[2];
    pc_test test;
} pc_cohort_test;

typedef struct {
    pc_cohort *items;
    int count;
    int *fast; /* for each curve: 1 on the better side of its cohort's boundary, 0 on the other, -1 without one */
    pc_cohort_test *tests;
    int test_count;
} pc_cohorts;

enum { PC_MAX_COHORTS = 100 };

/* `column` is the label that names the cohort, or -1 for one cohort. With transfer, only the trained condition counts.
 */
percept_status pc_cohorts_compare(const pc_learning *learning, int column, const pc_transfers *transfers,
                                  pc_arena *arena, pc_cohorts *cohorts, percept_error *err);

#endif
