#include "analysis/curves/trial_by_trial.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#include "analysis/fits/model.h"
#include "analysis/fits/search.h"

/* Thresholds are in the units of `unit` below. SHAPE is ln beta or, for a curve that sharpens, its midpoint. */
enum { START, ASYMPTOTE, LOG_RATE, SHAPE, LAPSE, GUESS, SIZE };
enum { RATE_STARTS = 6 };

typedef struct {
    double place, elapsed, yes, no; /* the level on the fit's axis, and the time as the decay counts it */
} timed_block;

typedef struct {
    const percept_fit_settings *settings;
    pc_curve_motion motion;
    double sign;         /* of the curve's slope */
    double centre, unit; /* of the axis */
    timed_block *blocks;
    int count;
    double duration; /* the last elapsed time */
    int moving;      /* the parameters after so many are fixed, and need no derivatives */
    pc_summit_search search;
} model;

typedef struct {
    double v[SIZE], height;
} solution;

pc_curve_motion pc_motion_for(const percept_fit_settings *settings) {
    if (settings->log_axis || settings->sigmoid == PERCEPT_WEIBULL)
        return PC_SCALING;
    return settings->guess <= PERCEPT_MAX_SIGNED_GUESS ? PC_SHARPENING : PC_SHIFTING;
}

/* What all trials share. */
typedef struct {
    double guess, lapse, span, rate, beta;
    double criterion_z, middle_z;
    double criterion_by_guess, criterion_by_lapse;
} constants;

static constants constants_at(const model *m, const double *v) {
    const percept_fit_settings *s = m->settings;
    constants c = {.guess = v[s->guess == PERCEPT_EQUAL ? LAPSE : GUESS],
                   .lapse = v[LAPSE],
                   .rate = exp(v[LOG_RATE]),
                   .beta = m->sign * exp(v[SHAPE]),
                   .middle_z = pc_sigmoid_quantile(s->sigmoid, 0.5)};
    c.span = 1 - c.guess - c.lapse;
    const double share = s->criterion == PERCEPT_MIDPOINT ? 0.5 : (s->criterion - c.guess) / c.span;
    c.criterion_z = pc_sigmoid_quantile(s->sigmoid, share);
    if (s->criterion != PERCEPT_MIDPOINT) {
        const double steepness = c.span * pc_sigmoid(s->sigmoid, c.criterion_z).density;
        c.criterion_by_guess = (share - 1) / steepness;
        c.criterion_by_lapse = share / steepness;
    }
    return c;
}

/* The sigmoid's argument, and its derivatives. */
typedef struct {
    double z, by_threshold, by_shape, by_criterion;
} argument;

static argument argument_at(const model *m, const constants *c, const double *v, double place, double threshold) {
    if (m->motion == PC_SHARPENING) {
        const double reach = c->criterion_z - c->middle_z, distance = m->sign * (place - v[SHAPE]) / threshold;
        return (argument){.z = c->middle_z + fabs(reach) * distance,
                          .by_threshold = -fabs(reach) * distance / threshold,
                          .by_shape = -fabs(reach) * m->sign / threshold,
                          .by_criterion = reach < 0 ? -distance : distance};
    }
    if (isinf(place))
        return (argument){.z = -m->sign * 1e3};
    const double above = c->beta * (place - (m->motion == PC_SCALING ? log(threshold) : threshold));
    return (argument){.z = c->criterion_z + above,
                      .by_threshold = m->motion == PC_SCALING ? -c->beta / threshold : -c->beta,
                      .by_shape = above,
                      .by_criterion = 1};
}

/* The Hessian is the expected one, which makes the climb Fisher's scoring. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the type is that of pc_summit_search */
static double evaluate(const void *context, double *v, pc_derivatives *d) {
    const model *m = context;
    const constants c = constants_at(m, v);
    const bool tied = m->settings->guess == PERCEPT_EQUAL;
    const double least = m->motion == PC_SHIFTING ? -INFINITY : 1e-9;
    double height = 0;
    *d = (pc_derivatives){0};
    for (const timed_block *b = m->blocks; b < m->blocks + m->count; b++) {
        const double left = exp(-c.rate * b->elapsed), excess = (v[START] - v[ASYMPTOTE]) * left;
        const argument a = argument_at(m, &c, v, b->place, fmax(least, v[ASYMPTOTE] + excess));
        const pc_sigmoid_value f = pc_sigmoid(m->settings->sigmoid, a.z);
        const double yes = c.guess + c.span * f.cdf + 1e-100, no = c.lapse + c.span * f.tail + 1e-100;
        height += (b->yes ? b->yes * log(yes) : 0) + (b->no ? b->no * log(no) : 0);

        const double rise = c.span * f.density, by_threshold = rise * a.by_threshold;
        const double by_guess = f.tail + rise * a.by_criterion * c.criterion_by_guess;
        const double by_lapse = -f.cdf + rise * a.by_criterion * c.criterion_by_lapse;
        const double slopes[SIZE] = {[START] = by_threshold * left,
                                     [ASYMPTOTE] = by_threshold * (1 - left),
                                     [LOG_RATE] = -by_threshold * excess * c.rate * b->elapsed,
                                     [SHAPE] = rise * a.by_shape,
                                     [LAPSE] = by_lapse + (tied ? by_guess : 0),
                                     [GUESS] = by_guess};
        const double score = b->yes / yes - b->no / no, information = (b->yes + b->no) / fmax(yes * no, 1e-8);
        for (int i = 0; i < m->moving; i++) {
            d->gradient[i] += score * slopes[i];
            for (int j = 0; j <= i; j++)
                d->hessian[i][j] -= information * slopes[i] * slopes[j];
        }
    }
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < i; j++)
            d->hessian[j][i] = d->hessian[i][j];
    return height;
}

/* `still` has a bit for each parameter that keeps its value. */
static solution climb(const model *m, solution from, unsigned still, double enough) {
    pc_summit_search search = m->search;
    search.enough = enough;
    for (int i = 0; i < SIZE; i++)
        if (still >> i & 1)
            search.low[i] = search.high[i] = from.v[i];
    pc_derivatives top;
    from.height = pc_newton_climb(&search, from.v, &top);
    return from;
}

static void set_range(model *m, int parameter, double low, double high) {
    m->search.low[parameter] = low;
    m->search.high[parameter] = high;
}

/* The fastest decay is over within a few trials; the slowest hardly starts. */
static void set_ranges(model *m, const pc_model *pooled, double beta, pc_decay_kind kind) {
    const percept_fit_settings *s = m->settings;
    const double most = m->motion == PC_SCALING ? 100 * exp(fabs(pooled->scale)) : 21;
    set_range(m, START, m->motion == PC_SHIFTING ? -most : 1e-3 / most, most);
    set_range(m, ASYMPTOTE, m->motion == PC_SHIFTING ? -most : 0, most);
    set_range(m, LOG_RATE, log(0.01 / m->duration), log(kind == PC_POWER ? 2 : 0.2));
    const double per_unit = m->motion == PC_SCALING ? 1 : m->unit;
    const double over_levels = m->motion == PC_SCALING ? -log(fabs(pooled->scale)) : 0;
    if (m->motion == PC_SHARPENING)
        set_range(m, SHAPE, -most, most);
    else if (beta)
        set_range(m, SHAPE, log(beta * per_unit), log(beta * per_unit));
    else
        set_range(m, SHAPE, over_levels + log(0.01), over_levels + log(300));
    /* The asymptotes must stay on either side of the criterion. */
    const double below = s->criterion == PERCEPT_MIDPOINT ? 1 : s->criterion * (1 - 1e-6);
    const double above = s->criterion == PERCEPT_MIDPOINT ? 1 : (1 - s->criterion) * (1 - 1e-6);
    set_range(m, LAPSE, pooled->low[PC_LAPSE], fmin(pooled->high[PC_LAPSE], pooled->tied ? fmin(above, below) : above));
    set_range(m, GUESS, pooled->low[PC_GUESS], fmin(pooled->high[PC_GUESS], below));
    m->moving = s->guess == PERCEPT_FREE ? SIZE : s->lapse == PERCEPT_FREE ? GUESS : LAPSE;
}

static void place_blocks(model *m, percept_trials trials, const double *times, pc_decay_kind kind) {
    for (int i = 0; i < trials.count; i++) {
        const percept_block block = trials.blocks[i];
        const double place = m->motion == PC_SCALING ? log(block.level / m->unit) : (block.level - m->centre) / m->unit;
        const double elapsed = kind == PC_POWER ? log1p(times[i]) : times[i];
        m->blocks[m->count++] =
            (timed_block){.place = place, .elapsed = elapsed, .yes = block.yes, .no = block.total - block.yes};
        m->duration = fmax(m->duration, elapsed);
    }
}

/* The best curve that does not change, from a few starts about the middle of the levels. */
static solution fit_constant(model m) {
    m.search.context = &m;
    m.search.low[LOG_RATE] = -INFINITY;
    solution best = {.height = -INFINITY};
    for (int i = -1; i <= 1; i++) {
        const double threshold = m.motion == PC_SHIFTING  ? 0.5 * i
                                 : m.motion == PC_SCALING ? exp(0.7 * i)
                                                          : 0.3 * exp(i);
        const double shape = m.motion == PC_SHARPENING ? 0 : (m.search.low[SHAPE] + m.search.high[SHAPE]) / 2;
        const solution from = {{[START] = threshold,
                                [ASYMPTOTE] = threshold,
                                [LOG_RATE] = -INFINITY,
                                [SHAPE] = shape,
                                [LAPSE] = m.search.low[LAPSE] + 0.2 * (m.search.high[LAPSE] - m.search.low[LAPSE]),
                                [GUESS] = (m.search.low[GUESS] + m.search.high[GUESS]) / 2}};
        const solution found = climb(&m, from, 1u << ASYMPTOTE | 1u << LOG_RATE, 1e-9);
        best = found.height > best.height ? found : best;
    }
    return best;
}

/* The likelihood may have several peaks along the rate. Each start first settles the rest at its own rate. */
static solution fit_changing(const model *m, solution constant, solution *along_rates) {
    const double slowest = m->search.low[LOG_RATE] + log(30), fastest = m->search.high[LOG_RATE];
    solution best = {.height = -INFINITY};
    constant.v[ASYMPTOTE] = constant.v[START];
    for (int i = 0; i < RATE_STARTS; i++) {
        constant.v[LOG_RATE] = fmin(fastest, slowest + (fastest - slowest) * i / (RATE_STARTS - 1));
        along_rates[i] = climb(m, constant, 1u << LOG_RATE, 1e-3);
        const solution found = climb(m, along_rates[i], 0, 1e-4);
        best = found.height > best.height ? found : best;
    }
    return climb(m, best, 0, 1e-9);
}

typedef struct {
    const model *m;
    int parameter;
    solution best, latest;
    const solution *along_rates;
    double rejected_below;
} profiler;

static solution climb_with(const profiler *p, solution from, double value) {
    from.v[p->parameter] = value;
    return climb(p->m, from, 1u << p->parameter, 1e-4);
}

/* Follows the ridge from the last point that was not rejected. */
static double height_with(double value, void *context) {
    profiler *p = context;
    const solution found = climb_with(p, p->latest, value);
    p->latest = found.height > p->rejected_below - 0.1 ? found : p->latest;
    return found.height;
}

/* True if a climb from another plausible rate shows that the value is not rejected after all. */
static bool finds_higher_ridge(profiler *p, double value) {
    for (int i = -1; i < RATE_STARTS; i++) {
        const solution from = i < 0 ? p->best : p->along_rates[i];
        const solution found = from.height < p->rejected_below - 1 ? from : climb_with(p, from, value);
        if (found.height > p->rejected_below + 0.01) {
            p->latest = found;
            return true;
        }
    }
    return false;
}

static bool is_at_an_end(const model *m, solution s, int threshold) {
    return s.v[threshold] >= m->search.high[threshold] ||
           (m->motion == PC_SHIFTING && s.v[threshold] <= m->search.low[threshold]);
}

/* True if the likelihood falls there only because the search's range has ended for the parameter that it trades with:
 * a start against a fast rate, or an asymptote against a slow one. */
static bool is_held_by_a_bound(const profiler *p, double value, int side) {
    const solution there = climb_with(p, p->latest, value);
    if (p->parameter == LOG_RATE)
        return is_at_an_end(p->m, there, side < 0 ? ASYMPTOTE : START);
    return p->parameter == START ? there.v[LOG_RATE] >= p->m->search.high[LOG_RATE]
                                 : there.v[LOG_RATE] <= p->m->search.low[LOG_RATE];
}

static double find_limit(profiler context, pc_profile profile, int side) {
    profile.context = &context;
    for (int ridge = 0; ridge < RATE_STARTS; ridge++) {
        profile.best = pc_profile_limit(&profile, context.m->settings->confidence, side);
        if (!isfinite(profile.best) || !finds_higher_ridge(&context, profile.best))
            break;
    }
    if (isfinite(profile.best) && is_held_by_a_bound(&context, profile.best, side))
        return side < 0 ? -INFINITY : INFINITY;
    return profile.best;
}

/* If a constant threshold is not rejected, a decay that is fast or slow enough allows any start or asymptote. */
static percept_estimate estimate_of(const model *m, int parameter, solution best, double constant_height,
                                    const solution *along_rates) {
    const double confidence = m->settings->confidence;
    const profiler context = {.m = m,
                              .parameter = parameter,
                              .best = best,
                              .latest = best,
                              .along_rates = along_rates,
                              .rejected_below = best.height - gsl_cdf_chisq_Pinv(confidence, 1) / 2};
    if (constant_height >= context.rejected_below)
        return (percept_estimate){best.v[parameter], -INFINITY, INFINITY};
    const bool relative = m->motion != PC_SHIFTING && parameter != LOG_RATE;
    const pc_profile profile = {.height = height_with,

                                .best = best.v[parameter],
                                .top = best.height,
                                .low = m->search.low[parameter],
                                .high = m->search.high[parameter],
                                .first_step = parameter == LOG_RATE ? 0.4
                                              : relative            ? 0.1 * fmax(best.v[parameter], 0.1 * best.v[START])
                                                                    : 0.1};
    return (percept_estimate){profile.best, find_limit(context, profile, -1), find_limit(context, profile, 1)};
}

static percept_estimate in_units_of_levels(const model *m, percept_estimate threshold) {
    const double origin = m->motion == PC_SHIFTING ? m->centre : 0, least = m->motion == PC_SHIFTING ? -INFINITY : 0;
    return (percept_estimate){origin + m->unit * threshold.value, fmax(least, origin + m->unit * threshold.low),
                              origin + m->unit * threshold.high};
}

static bool is_open(const model *m, percept_estimate threshold) {
    return isinf(threshold.high - threshold.low) || (m->motion != PC_SHIFTING && threshold.low == 0);
}

static void judge(const model *m, solution best, pc_trial_fit *fit) {
    fit->status = PERCEPT_FIT_AT_BOUND;
    if (fit->p_change > 1 - m->settings->confidence)
        fit->reason = "the threshold does not clearly change, so these mean little";
    else if (m->motion != PC_SHARPENING && best.v[SHAPE] > m->search.low[SHAPE] &&
             best.v[SHAPE] >= m->search.high[SHAPE])
        fit->reason = "beta is at its bound: fix it with --beta";
    else if (fit->rate.low == 0 || isinf(fit->rate.high))
        fit->reason = "the data leave the rate's interval open";
    else if (is_open(m, fit->asymptote))
        fit->reason = "the curve may not have levelled off, which leaves the asymptote open";
    else if (is_open(m, fit->start))
        fit->reason = "the data leave the start's interval open";
    else
        fit->status = PERCEPT_FIT_OK;
}

static void fit_model(const model *m, pc_trial_fit *fit) {
    solution along_rates[RATE_STARTS];
    const solution constant = fit_constant(*m), best = fit_changing(m, constant, along_rates);
    const constants c = constants_at(m, best.v);
    const percept_estimate log_rate = estimate_of(m, LOG_RATE, best, constant.height, along_rates);
    fit->start = in_units_of_levels(m, estimate_of(m, START, best, constant.height, along_rates));
    fit->asymptote = in_units_of_levels(m, estimate_of(m, ASYMPTOTE, best, constant.height, along_rates));
    fit->rate = (percept_estimate){exp(log_rate.value), exp(log_rate.low), exp(log_rate.high)};
    fit->last = fit->asymptote.value + (fit->start.value - fit->asymptote.value) * exp(-c.rate * m->duration);
    if (m->motion == PC_SHARPENING) {
        const percept_sigmoid sigmoid = m->settings->sigmoid;
        const double reach = c.criterion_z - c.middle_z;
        fit->midpoint = m->centre + m->unit * best.v[SHAPE];
        fit->side = copysign(1, m->sign * reach);
        fit->jnd_ratio = (pc_sigmoid_quantile(sigmoid, 0.75) - pc_sigmoid_quantile(sigmoid, 0.25)) / 2 / fabs(reach);
    } else {
        fit->beta = m->motion == PC_SCALING ? c.beta : c.beta / m->unit;
    }
    fit->guess = c.guess;
    fit->lapse = c.lapse;
    fit->log_likelihood = best.height;
    fit->p_change = gsl_cdf_chisq_Q(2 * fmax(0, best.height - constant.height), 2);
    judge(m, best, fit);
}

static percept_status fit_trials(const percept_fit_settings *settings, double beta, percept_trials trials,
                                 const double *times, pc_arena *arena, pc_trial_fit *fit, percept_error *err) {
    enum { FEWEST_TRIALS = 20 };
    pc_model pooled;
    pc_curve curve;
    model m = {
        .settings = settings, .motion = pc_motion_for(settings), .blocks = PC_NEW(arena, timed_block, trials.count)};
    if (!m.blocks)
        return pc_no_memory(err);
    if (pc_model_make(settings, trials, arena, &pooled, err))
        return pc_failed(err);
    if (beta)
        pc_model_fix_beta(&pooled, beta);
    const char *reason = pc_curve_fit(&pooled, settings->direction, &curve);
    m.sign = pooled.scale > 0 ? 1 : -1;
    m.centre = pooled.centre;
    m.unit = m.motion == PC_SCALING ? exp(pooled.centre) : fabs(pooled.scale);
    place_blocks(&m, trials, times, fit->kind);
    if (pooled.trials < FEWEST_TRIALS || m.duration == 0)
        reason = "there are too few trials";
    if (reason && strcmp(reason, PC_STEP_FITS) != 0) {
        fit->reason = reason;
        return PERCEPT_OK;
    }
    m.search = (pc_summit_search){.size = SIZE, .evaluate = evaluate, .context = &m};
    set_ranges(&m, &pooled, beta, fit->kind);
    fit_model(&m, fit);
    return PERCEPT_OK;
}

percept_status pc_trial_by_trial_fit(const percept_fit_settings *settings, double beta, pc_decay_kind kind,
                                     percept_trials trials, const double *times, pc_trial_fit *fit,
                                     percept_error *err) {
    const percept_estimate none = {NAN, NAN, NAN};
    *fit = (pc_trial_fit){.kind = kind,
                          .status = PERCEPT_FIT_NOT_IDENTIFIABLE,
                          .reason = "",
                          .start = none,
                          .asymptote = none,
                          .rate = none};
    fit->last = fit->beta = fit->midpoint = fit->guess = fit->lapse = fit->log_likelihood = fit->p_change = NAN;
    const bool at_midpoint = settings->criterion == PERCEPT_MIDPOINT || settings->criterion == 0.5;
    if (pc_motion_for(settings) == PC_SHARPENING && (beta || at_midpoint))
        return pc_refuse(err,
                         "in a signed task the trial-by-trial fit lets the slope change about a fixed midpoint, so "
                         "it takes no --beta, and needs a --criterion away from that midpoint");
    pc_arena arena = {0};
    const percept_status status = fit_trials(settings, beta, trials, times, &arena, fit, err);
    pc_arena_free(&arena);
    return status;
}

double pc_trial_fit_threshold(const pc_trial_fit *fit, double time) {
    const pc_decay decay = {
        .kind = fit->kind, .start = fit->start.value, .asymptote = fit->asymptote.value, .rate = fit->rate};
    return pc_decay_value(&decay, time);
}
