#include "analysis/statistics/mixture.h"

#include <gsl/gsl_sort.h>
#include <math.h>

enum { MOST_CUTS = 50, MOST_STEPS = 2000 };

static double log_density(pc_gaussian part, double x) {
    return log(part.weight) - (log(2 * M_PI * part.variance) + (x - part.mean) * (x - part.mean) / part.variance) / 2;
}

/* The M step for the upper part, which has these shares of the values, or for the lower, which has the rest. */
static pc_gaussian moments(pc_reals x, const double *shares, bool upper, double added_variance) {
    double weight = 1e-300, sum = 0, squares = 0;
    for (int i = 0; i < x.count; i++) {
        weight += upper ? shares[i] : 1 - shares[i];
        sum += (upper ? shares[i] : 1 - shares[i]) * x.values[i];
    }
    for (int i = 0; i < x.count; i++)
        squares += (upper ? shares[i] : 1 - shares[i]) * pow(x.values[i] - sum / weight, 2);
    return (pc_gaussian){
        .weight = weight / x.count, .mean = sum / weight, .variance = squares / weight + added_variance};
}

/* EM from a cut of the sorted values; a cut at 0 is one Gaussian. Gives the log-likelihood. */
static double climb(pc_reals x, int cut, double added_variance, double *shares, pc_gaussian *parts) {
    for (int i = 0; i < x.count; i++)
        shares[i] = i >= cut;
    double before = -INFINITY, log_likelihood = 0;
    for (int step = 0; step < MOST_STEPS && fabs(log_likelihood - before) > 1e-11; step++) {
        for (int upper = 0; upper <= 1; upper++)
            parts[upper] = moments(x, shares, upper, added_variance);
        before = step ? log_likelihood : before;
        log_likelihood = 0;
        for (int i = 0; i < x.count; i++) {
            const double low = cut ? log_density(parts[0], x.values[i]) : -INFINITY,
                         high = log_density(parts[1], x.values[i]);
            const double both = fmax(low, high) + log1p(exp(-fabs(low - high)));
            shares[i] = exp(high - both);
            log_likelihood += both;
        }
    }
    return log_likelihood;
}

static bool is_upper(const pc_gaussian *parts, double x) {
    return log_density(parts[1], x) > log_density(parts[0], x);
}

static double boundary_of(const pc_gaussian *parts) {
    double low = parts[0].mean, high = parts[1].mean;
    if (is_upper(parts, low) || !is_upper(parts, high))
        return NAN;
    for (int round = 0; round < 60; round++)
        *(is_upper(parts, (low + high) / 2) ? &high : &low) = (low + high) / 2;
    return low;
}

pc_mixture pc_mixture_fit(pc_reals sample, double added_variance, pc_arena *arena) {
    pc_mixture best = {
        .bic_one = NAN,
        .bic_two = NAN,
        .parts = {{.weight = NAN, .mean = NAN, .variance = NAN}, {.weight = NAN, .mean = NAN, .variance = NAN}},
        .boundary = NAN};
    const int n = sample.count, cuts = n - 3 < MOST_CUTS ? n - 3 : MOST_CUTS;
    double *sorted = pc_arena_copy(arena, sample.values, n * sizeof *sorted), *shares = PC_NEW(arena, double, n);
    if (n < 4 || !sorted || !shares)
        return best;
    gsl_sort(sorted, 1, n);
    const pc_reals x = {sorted, n};
    pc_gaussian parts[2];
    best.bic_one = 2 * log(n) - 2 * climb(x, 0, added_variance, shares, parts);
    for (int i = 0; i < cuts; i++) {
        const double bic = 5 * log(n) - 2 * climb(x, 2 + i * (n - 3) / cuts, added_variance, shares, parts);
        const bool crossed = parts[0].mean > parts[1].mean;
        if (i == 0 || bic < best.bic_two)
            best = (pc_mixture){.bic_one = best.bic_one, .bic_two = bic, .parts = {parts[crossed], parts[!crossed]}};
    }
    best.boundary = boundary_of(best.parts);
    return best;
}
