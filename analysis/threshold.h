/* Bounded threshold estimators for two-alternative accuracy, p = 0.5 + 0.5 Phi((level - mu) / sigma).
 *
 * Unlike maximum likelihood they always give a number, even for an observer at chance, because mu and sigma are
 * bounded. A threshold outside the tested levels owes more to those bounds than to the data. */
#ifndef PERCEPT_ANALYSIS_THRESHOLD_H
#define PERCEPT_ANALYSIS_THRESHOLD_H

#include "core/cpu.h"
#include "core/number.h"

enum { PC_MAX_THRESHOLD_LEVELS = 1000 };

typedef struct {
    double mu_min, mu_max, sigma_max; /* sigma runs from 0 */
    double criterion;                 /* the accuracy at threshold, between 0.5 and 1 */
} pc_threshold_bounds;

/* The likelihood's terms on a grid of mu and sigma, for one set of levels. Read-only once made. */
typedef struct {
    int level_count;
    const float *log_right, *log_wrong; /* by block of 16 cells, then level, then cell */
    const float *thresholds;
    pc_isa isa;
} pc_threshold_grid;

percept_status pc_threshold_grid_make(pc_threshold_bounds bounds, pc_reals levels, pc_arena *arena,
                                      pc_threshold_grid *grid, percept_error *err);

/* The mean threshold under a uniform prior on the bounds and a binomial likelihood, with p kept in [0.001, 0.999].
 * The counts are by level. */
double pc_threshold_posterior(const pc_threshold_grid *grid, const int *correct, const int *total);

/* The local least-squares fit to the proportions correct, started from the centre of the bounds. Levels without
 * trials are passed over. */
percept_status pc_threshold_least_squares(pc_threshold_bounds bounds, pc_reals levels, const int *correct,
                                          const int *total, double *threshold, percept_error *err);

#endif
