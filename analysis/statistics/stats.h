/* Descriptive statistics and tests. All p values are two-sided.
 * Samples must be free of NaN. What cannot be computed, for want of data or of variance, comes back as NaN. */
#ifndef PERCEPT_ANALYSIS_STATISTICS_STATS_H
#define PERCEPT_ANALYSIS_STATISTICS_STATS_H

#include "core/number.h"
#include "core/random.h"

typedef struct {
    double statistic, df, df2, p;
    double effect; /* the effect size that each test names */
} pc_test;

extern const pc_test pc_no_test;

double pc_mean(pc_reals sample);
/* With the divisor n - 1. */
double pc_sd(pc_reals sample);
double pc_standard_error(pc_reals sample);

/* Student's t against a mean of zero; on differences it is the paired test. The effect is Cohen's d. */
pc_test pc_t_test_one(pc_reals sample);
/* Welch's t, or Student's with pooled variance. The effect is Cohen's d with the pooled sd. */
pc_test pc_t_test(pc_reals a, pc_reals b, bool pooled);
/* One-way ANOVA: F, with eta squared. */
pc_test pc_anova(const pc_reals *groups, int count);
/* Pearson's r as both statistic and effect. The samples have the same length. */
pc_test pc_correlation(pc_reals x, pc_reals y);

/* The rest need scratch memory. If that fails they give NaN and mark the arena. */

/* Interpolates between order statistics, as NumPy does by default. */
double pc_quantile(pc_reals sample, double share, pc_arena *arena);
/* One-way repeated-measures ANOVA: F, with partial eta squared. Each level lists the same subjects in the same order.
 * `corrected_p` allows for unequal variances of the differences, as Greenhouse and Geisser (1959) do. */
pc_test pc_repeated_anova(const pc_reals *levels, int count, double *corrected_p, pc_arena *arena);
/* Holm's step-down adjustment of a family of p values, in place. NaN is no member of the family. */
void pc_holm_adjust(double *p, int count, pc_arena *arena);

typedef struct {
    double low, high;
} pc_interval;

/* The 95 % percentile bootstrap interval of the mean or the median. */
pc_interval pc_bootstrap_interval(pc_reals sample, bool median, int resamples, pc_rng *rng, pc_arena *arena);

#endif
