/* The fit as its users see it: checked settings in, estimates in the units of the levels out. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "analysis/fits/bayes.h"
#include "analysis/fits/bootstrap.h"
#include "analysis/fits/fit.h"
#include "analysis/fits/search.h"
#include "core/numerics.h"

percept_fit_settings percept_fit_defaults(void) {
    return (percept_fit_settings){.guess = 0.5,
                                  .max_guess = 0.5,
                                  .max_lapse = 0.1,
                                  .criterion = 0.8,
                                  .confidence = 0.95,
                                  .resamples = 2000,
                                  .seed = 1};
}

const char *percept_fit_status_name(percept_fit_status status) {
    static const char *const names[] = {"ok", "at a bound", "extrapolated", "not identifiable"};
    return names[(unsigned)status < PERCEPT_FIT_NOT_IDENTIFIABLE ? status : PERCEPT_FIT_NOT_IDENTIFIABLE];
}

static percept_status check_asymptotes(const percept_fit_settings *s, percept_error *err) {
    const bool tied = s->guess == PERCEPT_EQUAL;
    const double top_lapse = s->lapse == PERCEPT_FREE ? s->max_lapse : s->lapse;
    const double top_guess = tied ? top_lapse : s->guess == PERCEPT_FREE ? s->max_guess : s->guess;
    if (!(top_guess >= 0 && top_lapse >= 0 && top_guess + top_lapse < 1))
        return pc_refuse(err, "the guess (%g) and the lapse (%g) must be at least 0 and sum to less than 1", top_guess,
                         top_lapse);
    const double floor = fmax(0, tied ? s->lapse : s->guess), ceiling = 1 - fmax(0, s->lapse);
    if (s->criterion != PERCEPT_MIDPOINT && !(s->criterion > floor + 1e-8 && s->criterion < ceiling - 1e-8))
        return pc_refuse(err, "the criterion (%g) must lie between the curve's asymptotes, %g and %g", s->criterion,
                         floor, ceiling);
    return PERCEPT_OK;
}

percept_status percept_fit_check(const percept_fit_settings *settings, percept_error *err) {
    if (!settings || (unsigned)settings->sigmoid > PERCEPT_GUMBEL || (unsigned)settings->direction > PERCEPT_FALLING ||
        (unsigned)settings->method > PERCEPT_NO_LIMITS)
        return pc_refuse(err, "the settings need a known sigmoid, direction and method");
    if (!(settings->confidence >= 0.5 && settings->confidence <= 0.9999))
        return pc_refuse(err, "the confidence (%g) must be from 0.5 to 0.9999", settings->confidence);
    if (settings->method == PERCEPT_BOOTSTRAP && (settings->resamples < 100 || settings->resamples > 1000000))
        return pc_refuse(err, "the bootstrap takes 100 to 1000000 resamples, not %d", settings->resamples);
    return check_asymptotes(settings, err);
}

/* Deviance is chi-square only when levels have several trials. With fewer than five on average, neighbours are pooled
 * into ten groups of equal size, as Hosmer and Lemeshow do. */
static double goodness_p(const pc_model *model, const pc_curve *curve) {
    const bool sparse = model->trials < 5 * model->points.count;
    double statistic = 0, done = 0, yes = 0, no = 0, expected_yes = 0, expected_no = 0;
    int groups = 0;
    for (int i = 0; i < model->points.count; i++) {
        const pc_point point = model->points.at[i];
        const pc_chances p = pc_curve_chances(model, curve, point.u);
        const double trials = point.yes + point.no;
        yes += point.yes;
        no += point.no;
        expected_yes += trials * p.yes;
        expected_no += trials * p.no;
        done += trials;
        if (sparse && done < model->trials && yes + no < fmax(5, model->trials / 10))
            continue;
        statistic += 2 * ((yes ? yes * log(yes / expected_yes) : 0) + (no ? no * log(no / expected_no) : 0));
        yes = no = expected_yes = expected_no = 0;
        groups++;
    }
    const int df = groups - pc_model_free_count(model);
    return df > 0 ? gsl_cdf_chisq_Q(fmax(0, statistic), df) : NAN;
}

static percept_estimate level_estimate(const pc_model *model, const pc_curve *curve, const pc_limits *limits, int i) {
    const double u = pc_hold_value(model, limits->holds[i], curve);
    const double from = pc_model_level(model, limits->low[i]), to = pc_model_level(model, limits->high[i]);
    if (!isfinite(u))
        return (percept_estimate){NAN, NAN, NAN};
    return (percept_estimate){pc_model_level(model, u), fmin(from, to), fmax(from, to)};
}

/* `times` the distance from F = share to F = 1 - share. */
static percept_estimate spread_estimate(const pc_model *model, const pc_curve *curve, const pc_limits *limits,
                                        double share, double times) {
    const double z = pc_sigmoid_quantile(model->sigmoid, 1 - share) - pc_sigmoid_quantile(model->sigmoid, share);
    const double unit = times * z * fabs(model->scale);
    return (percept_estimate){unit / curve->v[PC_GAIN], unit * exp(-limits->high[PC_GAIN_HOLD]),
                              unit * exp(-limits->low[PC_GAIN_HOLD])};
}

static bool is_signed(const percept_fit_settings *settings) {
    return settings->guess <= PERCEPT_MAX_SIGNED_GUESS;
}

static void describe(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve,
                     const pc_limits *limits, percept_fit *fit) {
    const double *v = curve->v;
    fit->threshold = level_estimate(model, curve, limits, PC_THRESHOLD_HOLD);
    fit->width = spread_estimate(model, curve, limits, 0.05, 1);
    if (is_signed(settings)) {
        fit->pse = limits->count > PC_PSE_HOLD ? level_estimate(model, curve, limits, PC_PSE_HOLD) : fit->pse;
        fit->jnd = spread_estimate(model, curve, limits, 0.25, 0.5);
    }
    fit->alpha = pc_model_level(model, -v[PC_OFFSET] / v[PC_GAIN]);
    fit->beta = v[PC_GAIN] / model->scale;
    fit->guess = v[PC_GUESS];
    fit->lapse = v[PC_LAPSE];
    const double z = pc_sigmoid_quantile(model->sigmoid, pc_curve_share(curve, settings->criterion));
    fit->slope = (1 - fit->guess - fit->lapse) * pc_sigmoid(model->sigmoid, z).density * fit->beta /
                 (model->log_axis ? fit->threshold.value : 1);
}

static bool at_bound(const pc_model *model, const pc_curve *curve, int i) {
    return model->low[i] < model->high[i] &&
           (curve->v[i] < model->low[i] + 1e-9 || curve->v[i] > model->high[i] - 1e-9);
}

static void judge(const pc_model *model, const pc_curve *curve, const pc_limits *limits, bool bayes, percept_fit *fit) {
    const double u = pc_hold_value(model, limits->holds[PC_THRESHOLD_HOLD], curve);
    const double low = limits->low[PC_THRESHOLD_HOLD], high = limits->high[PC_THRESHOLD_HOLD];
    fit->status = PERCEPT_FIT_AT_BOUND;
    if (fabs(u) > model->points.at[model->last].u + 1e-9) {
        fit->status = PERCEPT_FIT_EXTRAPOLATED;
        fit->reason = u * model->scale > 0 ? "the threshold is above the tested levels"
                                           : "the threshold is below the tested levels";
    } else if (low < -11 || high > 11) { /* five spans beyond the tested levels */
        fit->reason = isinf(high - low) ? "the data leave the threshold's interval open"
                                        : "the threshold's interval runs far beyond the tested levels";
    } else if (u < low || u > high) {
        fit->reason = "the threshold is outside its own interval";
    } else if (!bayes && at_bound(model, curve, PC_LAPSE)) { /* a posterior's mode is usually there, to no harm */
        fit->reason = curve->v[PC_LAPSE] < 1e-9 ? "the lapse is at 0" : "the lapse is at its upper bound";
    } else if (!bayes && at_bound(model, curve, PC_GUESS)) {
        fit->reason = curve->v[PC_GUESS] < 1e-9 ? "the guess is at 0" : "the guess is at its upper bound";
    } else {
        fit->status = PERCEPT_FIT_OK;
    }
}

static bool reaches(const pc_model *model, const pc_curve *curve, double criterion) {
    const double level = pc_model_level(model, pc_curve_u(model, curve, criterion));
    return isfinite(level) && !(model->log_axis && level == 0);
}

pc_limits pc_limits_wanted(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve) {
    return (pc_limits){.holds = {{.kind = PC_HOLD_LEVEL, .criterion = settings->criterion},
                                 {.kind = PC_HOLD_GAIN},
                                 {.kind = PC_HOLD_LEVEL, .criterion = 0.5}},
                       .low = {NAN, NAN, NAN},
                       .high = {NAN, NAN, NAN},
                       .count = 2 + (is_signed(settings) && isfinite(pc_curve_u(model, curve, 0.5)))};
}

void pc_fit_describe(const percept_fit_settings *settings, const pc_model *model, const pc_curve *curve,
                     const pc_limits *limits, const char *reason, percept_fit *fit) {
    fit->levels = model->points.count;
    fit->trials = (int64_t)model->trials;
    fit->log_likelihood = curve->log_likelihood;
    fit->deviance = pc_deviance(model->points, curve->log_likelihood);
    if (reason || !reaches(model, curve, settings->criterion)) {
        fit->reason = reason ? reason : PC_NEVER_REACHED;
        return;
    }
    if (isnan(fit->goodness_p))
        fit->goodness_p = goodness_p(model, curve);
    describe(settings, model, curve, limits, fit);
    judge(model, curve, limits, settings->method == PERCEPT_BAYES, fit);
}

static percept_status fit_by_likelihood(const percept_fit_settings *settings, pc_model *model, pc_cancel cancel,
                                        pc_arena *arena, percept_fit *fit, percept_error *err) {
    pc_curve curve;
    const char *reason = pc_curve_fit(model, settings->direction, &curve);
    pc_limits limits = pc_limits_wanted(settings, model, &curve);
    const bool has_estimate = !reason && reaches(model, &curve, settings->criterion);
    if (has_estimate && settings->method == PERCEPT_PROFILE)
        pc_profile_limits(model, &curve, settings->confidence, &limits);
    if (has_estimate && settings->method == PERCEPT_BOOTSTRAP &&
        pc_bootstrap_limits(model, &curve, settings, cancel, arena, &limits, &fit->goodness_p, err))
        return pc_failed(err);
    pc_fit_describe(settings, model, &curve, &limits, reason, fit);
    return PERCEPT_OK;
}

/* Data that fix no curve hardly fix its direction either, so there it rises unless a likelihood-ratio test says no. */
static const char *prefer_rising(pc_model *model, const pc_curve *falling, const char *reason) {
    const double half_of_chi_square = 1.92;
    pc_curve rising;
    pc_model_reverse(model);
    const char *rising_reason = pc_curve_maximise(model, &rising);
    if (rising.log_likelihood > falling->log_likelihood - half_of_chi_square)
        return rising_reason ? rising_reason : reason;
    pc_model_reverse(model);
    return reason;
}

/* What the prior decides, given the reason why the likelihood has no maximum; NULL if the data decide. */
static const char *part_of_the_prior(const percept_fit_settings *settings, const pc_model *model, const char *reason) {
    if (reason)
        return strcmp(reason, PC_STEP_FITS) ? "the prior decides the estimate, since the answers fix no curve"
                                            : "the prior decides the slope, since a step fits the answers best";
    /* The prior all but rules out large lapses, which would leave almost any threshold's interval open. */
    pc_model plausible = *model;
    plausible.high[PC_LAPSE] = fmax(model->low[PC_LAPSE], fmin(model->high[PC_LAPSE], 0.1));
    pc_curve curve;
    if (pc_curve_maximise(&plausible, &curve) || !reaches(&plausible, &curve, settings->criterion))
        return NULL;
    pc_limits limits = pc_limits_wanted(settings, &plausible, &curve);
    limits.count = 1;
    pc_profile_limits(&plausible, &curve, settings->confidence, &limits);
    return isinf(limits.high[0] - limits.low[0]) ? "the prior decides a limit, which the answers leave open" : NULL;
}

static percept_status fit_by_posterior(const percept_fit_settings *settings, percept_trials trials, pc_model *model,
                                       pc_arena *arena, percept_fit *fit, percept_error *err) {
    pc_curve curve;
    const char *reason = pc_curve_fit(model, settings->direction, &curve);
    if (isnan(curve.log_likelihood)) { /* the priors take their scale from the levels' span */
        pc_fit_describe(settings, model, &curve, &(pc_limits){0}, reason, fit);
        return PERCEPT_OK;
    }
    pc_limits limits = pc_limits_wanted(settings, model, &curve);
    if (reason && settings->direction == PERCEPT_EITHER_WAY && model->scale < 0)
        reason = prefer_rising(model, &curve, reason);
    if (reason)
        limits.count = 2 + is_signed(settings);
    if (pc_bayes_limits(model, trials, settings->confidence, arena, &curve, &fit->overdispersion, &limits, err))
        return pc_failed(err);
    if (pc_model_has_fixed_gain(model))
        limits.low[PC_GAIN_HOLD] = limits.high[PC_GAIN_HOLD] = NAN;
    pc_fit_describe(settings, model, &curve, &limits, NULL, fit);
    const char *by_prior =
        fit->status == PERCEPT_FIT_NOT_IDENTIFIABLE ? NULL : part_of_the_prior(settings, model, reason);
    if (by_prior) {
        fit->reason = by_prior;
        fit->status = fit->status == PERCEPT_FIT_OK ? PERCEPT_FIT_AT_BOUND : fit->status;
    }
    return PERCEPT_OK;
}

percept_fit pc_fit_without_estimate(const char *reason) {
    const percept_estimate none = {NAN, NAN, NAN};
    return (percept_fit){.status = PERCEPT_FIT_NOT_IDENTIFIABLE,
                         .reason = reason,
                         .threshold = none,
                         .width = none,
                         .pse = none,
                         .jnd = none,
                         .slope = NAN,
                         .alpha = NAN,
                         .beta = NAN,
                         .guess = NAN,
                         .lapse = NAN,
                         .overdispersion = NAN,
                         .log_likelihood = NAN,
                         .deviance = NAN,
                         .goodness_p = NAN};
}

percept_status pc_fit_curve(const percept_fit_settings *settings, double beta, percept_trials trials, pc_cancel cancel,
                            percept_fit *fit, percept_error *err) {
    if (!fit)
        return pc_refuse(err, "the fit needs a place for its result");
    *fit = pc_fit_without_estimate("");
    if (percept_fit_check(settings, err))
        return pc_failed(err);
    pc_numerics_prepare();
    pc_arena arena = {0};
    pc_model model;
    percept_status status = pc_model_make(settings, trials, &arena, &model, err);
    if (!status && beta)
        pc_model_fix_beta(&model, beta);
    if (!status)
        status = settings->method == PERCEPT_BAYES ? fit_by_posterior(settings, trials, &model, &arena, fit, err)
                                                   : fit_by_likelihood(settings, &model, cancel, &arena, fit, err);
    pc_arena_free(&arena);
    return status;
}

percept_status percept_fit_curve(const percept_fit_settings *settings, percept_trials trials, percept_fit *fit,
                                 percept_error *err) {
    return pc_fit_curve(settings, 0, trials, NULL, fit, err);
}

double percept_fit_predict(const percept_fit_settings *settings, const percept_fit *fit, double level) {
    if (!settings || !fit)
        return NAN;
    const bool log_axis = settings->log_axis || settings->sigmoid == PERCEPT_WEIBULL;
    const double z = fit->beta * (log_axis ? log(level / fit->alpha) : level - fit->alpha);
    return isnan(z) ? NAN : fit->guess + (1 - fit->guess - fit->lapse) * pc_sigmoid(settings->sigmoid, z).cdf;
}
