/* Tests on ranks, with two-sided p values. Tied values share the mean of their ranks.
 * Samples must be free of NaN. If memory runs out, these give NaN and mark the arena. */
#ifndef PERCEPT_ANALYSIS_STATISTICS_RANKS_H
#define PERCEPT_ANALYSIS_STATISTICS_RANKS_H

#include "analysis/statistics/stats.h"

/* Makes values equal, or zero, where only rounding keeps them from it: 0.85 - 0.8 must tie with 0.75 - 0.7. The
 * exact tests below do this themselves. */
void pc_settle_ties(double *values, int count, pc_arena *arena);

/* Wilcoxon's rank-sum test: Mann and Whitney's U for `a`, with the rank-biserial correlation. The p is exact over all
 * ways to share the ranks, ties included, while both samples have fewer than 50 values. Above that it is normal, with
 * the corrections for ties and continuity. */
pc_test pc_rank_sum(pc_reals a, pc_reals b, pc_arena *arena);
/* The same as a plain z, with neither correction, for analyses that were published so. */
pc_test pc_rank_sum_z(pc_reals a, pc_reals b, pc_arena *arena);

/* Wilcoxon's signed-rank test: the smaller rank sum, zeros dropped, with the rank-biserial correlation. The p is exact
 * over all sign patterns, ties included, up to 200 differences, and normal with the tie correction above that. */
pc_test pc_signed_rank(pc_reals differences, pc_arena *arena);

#endif
