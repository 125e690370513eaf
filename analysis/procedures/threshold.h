/* Bounded threshold estimators for two-alternative accuracy, p = 0.5 + 0.5 Phi((level - mu) / sigma).
 *
 * Unlike maximum likelihood they always give a number, even for an observer at chance, because mu and sigma are
 * bounded. A threshold outside the tested levels owes more to those bounds than to the data. */
#ifndef PERCEPT_ANALYSIS_PROCEDURES_THRESHOLD_H
#define PERCEPT_ANALYSIS_PROCEDURES_THRESHOLD_H

#include "analysis/procedures/posterior.h"
#include "core/cpu.h"

enum { PC_MAX_THRESHOLD_LEVELS = 1000 };

typedef struct {
    double mu_min, mu_max, sigma_max; /* sigma runs from 0 */
    double criterion;                 /* the accuracy at threshold, between 0.5 and 1 */
    bool gumbel;                      /* for the posterior; see pc_posterior_prior */
} pc_threshold_bounds;

/* What the posterior needs for one set of rising levels. Read-only once made. */
typedef struct {
    pc_reals levels;
    const pc_posterior_model *model;
    /* The likelihood's terms on an even grid of mu and sigma, which is many times faster where it is fine enough. They
     * are NULL if the levels are too close for that. By block of 16 cells, then level, then cell. */
    const float *log_right, *log_wrong;
    const float *thresholds;
    pc_isa isa;
} pc_threshold_grid;

percept_status pc_threshold_grid_make(pc_threshold_bounds bounds, pc_reals levels, pc_arena *arena,
                                      pc_threshold_grid *grid, percept_error *err);

/* The mean threshold under a uniform prior on the bounds and a binomial likelihood, with p kept in [0.001, 0.999].
 * The counts are by level. */
percept_status pc_threshold_posterior(const pc_threshold_grid *grid, const int *correct, const int *total,
                                      double *threshold, percept_error *err);

/* The least-squares fit to the proportions correct at rising levels: the best one, if its threshold is among the
 * levels, and otherwise the local one from the centre of the bounds. Levels without trials are passed over. */
percept_status pc_threshold_least_squares(pc_threshold_bounds bounds, pc_reals levels, const int *correct,
                                          const int *total, double *threshold, percept_error *err);

#endif
