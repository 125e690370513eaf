/* Fitting psychometric curves. Public.
 *
 *     p(x) = guess + (1 - guess - lapse) F(x)
 *
 *     normal    F = Phi(beta (x - alpha))
 *     logistic  F = 1 / (1 + exp(-beta (x - alpha)))
 *     Gumbel    F = 1 - exp(-exp(beta (x - alpha)))
 *     Weibull   F = 1 - exp(-(x / alpha)^beta), which is the Gumbel on a log axis
 *
 * On a log axis ln(x / alpha) takes the place of x - alpha, and trials at level 0 inform only the asymptote. A falling
 * curve has a negative beta. docs/fit.md gives the methods. Every function may be called from several threads at once.
 */
#ifndef PERCEPT_ANALYSIS_PSYCHOMETRIC_H
#define PERCEPT_ANALYSIS_PSYCHOMETRIC_H

#include <stdbool.h>
#include <stdint.h>

#include "core/status.h"

/* A trial, or a block of them. Blocks may come in any order and may share a level. */
typedef struct {
    double level;
    int yes, total;
} percept_block;

typedef struct {
    const percept_block *blocks;
    int count;
} percept_trials;

typedef enum { PERCEPT_NORMAL, PERCEPT_LOGISTIC, PERCEPT_WEIBULL, PERCEPT_GUMBEL } percept_sigmoid;
typedef enum { PERCEPT_EITHER_WAY, PERCEPT_RISING, PERCEPT_FALLING } percept_direction;

typedef enum {
    PERCEPT_PROFILE,   /* maximum likelihood, with profile-likelihood limits */
    PERCEPT_BOOTSTRAP, /* the same, with percentile limits from a parametric bootstrap */
    PERCEPT_BAYES,     /* the posterior's mode under a beta-binomial model, with equal-tailed credible intervals */
    PERCEPT_NO_LIMITS  /* maximum likelihood alone, which is fastest */
} percept_fit_method;

#define PERCEPT_FREE (-1.0)          /* a guess or lapse that is fitted */
#define PERCEPT_EQUAL (-2.0)         /* a guess that is tied to the lapse */
#define PERCEPT_MIDPOINT (-1.0)      /* the criterion that lies halfway between the asymptotes */
#define PERCEPT_MAX_SIGNED_GUESS 0.1 /* a task is signed if its guess is at most this, free or tied */

typedef struct {
    percept_sigmoid sigmoid;
    bool log_axis;
    percept_direction direction;
    double guess, lapse;
    double max_guess, max_lapse; /* when they are free */
    double criterion;            /* p at the threshold */
    percept_fit_method method;
    double confidence;
    int resamples;
    uint64_t seed;
} percept_fit_settings;

/* A normal curve either way on a linear axis, guess 0.5, lapse 0, criterion 0.8 and 95 % profile limits. A free guess
 * may reach 0.5 and a free lapse 0.1. The bootstrap draws 2000 resamples. */
percept_fit_settings percept_fit_defaults(void);

/* In order of gravity; the gravest that applies is given. */
typedef enum {
    PERCEPT_FIT_OK,
    PERCEPT_FIT_AT_BOUND,     /* a free asymptote is at an end of its range, or the data barely limit the threshold */
    PERCEPT_FIT_EXTRAPOLATED, /* the threshold is outside the tested levels */
    PERCEPT_FIT_NOT_IDENTIFIABLE /* there is no estimate */
} percept_fit_status;

/* NaN where there is none. A limit that the data do not set is infinite, or 0 for what cannot be negative. */
typedef struct {
    double value, low, high;
} percept_estimate;

typedef struct {
    percept_fit_status status;
    const char *reason; /* a constant text; "" when the status is ok */

    percept_estimate threshold;
    percept_estimate width; /* from F = 0.05 to 0.95; on a log axis, in natural-log units */
    /* Only for signed tasks: the level where p = 0.5, and half the way from F = 0.25 to 0.75 in the units of the width.
     */
    percept_estimate pse, jnd;
    double slope; /* dp/dx at the threshold */
    double alpha, beta, guess, lapse;
    double overdispersion; /* the Bayesian fit's eta, from 0 to 1; otherwise NaN */

    /* Binomial, pooled by level and without the binomial coefficients. Without a finite maximum, the supremum. */
    double log_likelihood, deviance;
    double goodness_p;
    int levels;
    int64_t trials;
} percept_fit;

/* Refuses settings that contradict each other, such as a criterion below the guess. */
percept_status percept_fit_check(const percept_fit_settings *settings, percept_error *err);

/* Data that fix no curve are not a failure: the fit's status says so. Negative levels on a log axis are refused. */
percept_status percept_fit_curve(const percept_fit_settings *settings, percept_trials trials, percept_fit *fit,
                                 percept_error *err);

/* The fitted p at a level, or NaN if there is no curve. */
double percept_fit_predict(const percept_fit_settings *settings, const percept_fit *fit, double level);

/* "ok", "at a bound", "extrapolated" or "not identifiable". */
const char *percept_fit_status_name(percept_fit_status status);

typedef enum { PERCEPT_SAME_CURVE, PERCEPT_SAME_THRESHOLD, PERCEPT_SAME_WIDTH } percept_hypothesis;

typedef struct {
    double chi_square, p;
    int df;
} percept_ratio_test;

/* The likelihood-ratio test of whether two or more groups share their whole curve, or only their threshold or width.
 * The last two give NaN unless every group has an estimate. The settings' method plays no part. */
percept_status percept_fit_compare(const percept_fit_settings *settings, const percept_trials *groups, int count,
                                   percept_hypothesis hypothesis, percept_ratio_test *test, percept_error *err);

#endif
