#include "analysis/curves/trend.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { GRID = 200 };

pc_line pc_line_fit(pc_reals steps, const double *values) {
    pc_line line = {NAN, NAN};
    double unused[4];
    if (steps.count > 1)
        gsl_fit_linear(steps.values, 1, values, 1, steps.count, &line.intercept, &line.slope, unused, unused + 1,
                       unused + 2, unused + 3);
    return line;
}

static double elapsed(pc_decay_kind kind, double time) {
    return kind == PC_POWER ? log1p(time) : time;
}

static double remaining(const pc_decay *decay, double step) {
    return exp(-decay->rate.value * elapsed(decay->kind, step - decay->first_step));
}

double pc_decay_value(const pc_decay *decay, double step) {
    return decay->asymptote + (decay->start - decay->asymptote) * remaining(decay, step);
}

typedef struct {
    pc_reals steps;
    const double *values;
    double least, most;
    pc_decay decay;
} problem;

/* For a given rate the start and the asymptote are a linear regression, so only the rate needs a search. */
static double squared_error(problem *p, double log_rate) {
    pc_decay *decay = &p->decay;
    decay->rate.value = exp(log_rate);
    double dd = 0, dg = 0, gg = 0, dy = 0, gy = 0, error = 0;
    for (int i = 0; i < p->steps.count; i++) {
        const double d = remaining(decay, p->steps.values[i]), gone = 1 - d;
        dd += d * d;
        dg += d * gone;
        gg += gone * gone;
        dy += d * p->values[i];
        gy += gone * p->values[i];
    }
    decay->asymptote = fmin(p->most, fmax(p->least, (dd * gy - dg * dy) / (dd * gg - dg * dg)));
    decay->start = (dy - dg * decay->asymptote) / dd;
    for (int i = 0; i < p->steps.count; i++)
        error += pow(p->values[i] - pc_decay_value(decay, p->steps.values[i]), 2);
    return error;
}

static double refine(problem *p, double log_rate, double spacing) {
    for (int round = 0; round < 30; round++) {
        spacing /= 2;
        const double here = squared_error(p, log_rate), below = squared_error(p, log_rate - spacing);
        const double above = squared_error(p, log_rate + spacing);
        log_rate += fmin(below, above) >= here ? 0 : below < above ? -spacing : spacing;
    }
    return log_rate;
}

/* The outermost rate towards `end` whose error is allowed; 0 or infinity if the end's own is. */
static double rate_limit(problem *p, double best, double end, double allowed) {
    if (squared_error(p, end) <= allowed)
        return end < best ? 0 : INFINITY;
    double step = (best - end) / GRID;
    for (int i = 1; i < GRID && squared_error(p, end + step) > allowed; i++)
        end += step;
    for (int round = 0; round < 30; round++) {
        step /= 2;
        end += squared_error(p, end + step) > allowed ? step : 0;
    }
    return exp(end);
}

pc_decay pc_decay_fit(pc_decay_kind kind, pc_reals steps, const double *values, double least, double most,
                      double confidence) {
    const pc_decay none = {.kind = kind,
                           .status = PERCEPT_FIT_NOT_IDENTIFIABLE,
                           .first_step = NAN,
                           .start = NAN,
                           .asymptote = NAN,
                           .rate = {NAN, NAN, NAN},
                           .r_squared = NAN};
    if (steps.count < PC_FEWEST_DECAY_STEPS)
        return none;
    const double first = steps.values[0], variation = gsl_stats_tss(values, 1, steps.count);
    problem p = {
        .steps = steps, .values = values, .least = least, .most = most, .decay = {.kind = kind, .first_step = first}};
    /* From a curve that is straight over the data to one that is over by the second step. */
    const double slowest = log(1e-4 / elapsed(kind, steps.values[steps.count - 1] - first));
    const double fastest = log(12 / elapsed(kind, steps.values[1] - first)), spacing = (fastest - slowest) / GRID;
    int place = 0;
    double lowest = INFINITY;
    for (int i = 0; i <= GRID; i++) {
        const double error = squared_error(&p, slowest + i * spacing);
        place = error < lowest ? i : place;
        lowest = fmin(lowest, error);
    }
    if (place == 0 || place == GRID || !(variation > 1e-20 * values[0] * values[0]))
        return none;
    const double best = refine(&p, slowest + place * spacing, spacing), error = squared_error(&p, best);
    pc_decay decay = p.decay;
    const int df = steps.count - 3;
    const double allowed = error * (1 + pow(gsl_cdf_tdist_Qinv((1 - confidence) / 2, df), 2) / df);
    decay.rate.low = rate_limit(&p, best, slowest, allowed);
    decay.rate.high = rate_limit(&p, best, fastest, allowed);
    decay.r_squared = 1 - error / variation;
    const bool open = decay.rate.low == 0 || isinf(decay.rate.high);
    decay.status = open || decay.asymptote == least || decay.asymptote == most ? PERCEPT_FIT_AT_BOUND : PERCEPT_FIT_OK;
    return decay;
}
