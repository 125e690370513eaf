#include "analysis/statistics/stats.h"

#include <cblas.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "core/numerics.h"

const pc_test pc_no_test = {.statistic = NAN, .df = NAN, .df2 = NAN, .p = NAN, .effect = NAN};

double pc_mean(pc_reals sample) {
    return sample.count > 0 ? gsl_stats_mean(sample.values, 1, sample.count) : NAN;
}

double pc_sd(pc_reals sample) {
    return sample.count > 1 ? gsl_stats_sd(sample.values, 1, sample.count) : NAN;
}

double pc_standard_error(pc_reals sample) {
    return pc_sd(sample) / sqrt(sample.count);
}

static pc_test t_result(double t, double df, double effect) {
    if (!isfinite(t) || !(df > 0))
        return pc_no_test;
    pc_numerics_prepare();
    return (pc_test){.statistic = t, .df = df, .df2 = NAN, .p = 2 * gsl_cdf_tdist_Q(fabs(t), df), .effect = effect};
}

/* Values that differ only by rounding would make any gap significant. */
static bool is_rounding(double sd, double size) {
    return sd <= 1e-8 * fabs(size);
}

pc_test pc_t_test_one(pc_reals sample) {
    if (is_rounding(pc_sd(sample), pc_mean(sample)))
        return pc_no_test;
    return t_result(pc_mean(sample) / pc_standard_error(sample), sample.count - 1, pc_mean(sample) / pc_sd(sample));
}

pc_test pc_t_test(pc_reals a, pc_reals b, bool pooled) {
    const double gap = pc_mean(a) - pc_mean(b), df = a.count + b.count - 2;
    const double sd = sqrt(((a.count - 1) * pow(pc_sd(a), 2) + (b.count - 1) * pow(pc_sd(b), 2)) / df);
    if (is_rounding(sd, pc_mean(a)))
        return pc_no_test;
    if (pooled)
        return t_result(gap / (sd * sqrt(1.0 / a.count + 1.0 / b.count)), df, gap / sd);
    const double va = pow(pc_standard_error(a), 2), vb = pow(pc_standard_error(b), 2);
    return t_result(gap / sqrt(va + vb), pow(va + vb, 2) / (va * va / (a.count - 1) + vb * vb / (b.count - 1)),
                    gap / sd);
}

pc_test pc_anova(const pc_reals *groups, int count) {
    double total = 0, n = 0, between = 0, within = 0;
    for (int g = 0; g < count; g++) {
        total += groups[g].count * pc_mean(groups[g]);
        n += groups[g].count;
    }
    for (int g = 0; g < count; g++) {
        between += groups[g].count * pow(pc_mean(groups[g]) - total / n, 2);
        within += gsl_stats_tss(groups[g].values, 1, groups[g].count);
    }
    const double df = count - 1, df2 = n - count, f = between / df / (within / df2);
    if (count < 2 || df2 < 1 || !isfinite(f) || is_rounding(sqrt(within / df2), total / n))
        return pc_no_test;
    pc_numerics_prepare();
    return (pc_test){
        .statistic = f, .df = df, .df2 = df2, .p = gsl_cdf_fdist_Q(f, df, df2), .effect = between / (between + within)};
}

pc_test pc_correlation(pc_reals x, pc_reals y) {
    const double r = x.count > 1 ? gsl_stats_correlation(x.values, 1, y.values, 1, x.count) : NAN, df = x.count - 2;
    if (isnan(r))
        return pc_no_test;
    const double p = fabs(r) >= 1 && df > 0 ? 0 : t_result(r * sqrt(df / (1 - r * r)), df, r).p;
    return (pc_test){.statistic = r, .df = df, .df2 = NAN, .p = p, .effect = r};
}

double pc_quantile(pc_reals sample, double share, pc_arena *arena) {
    double *sorted = pc_arena_copy(arena, sample.values, sample.count * sizeof *sorted);
    if (!sorted || sample.count == 0)
        return NAN;
    gsl_sort(sorted, 1, sample.count);
    return gsl_stats_quantile_from_sorted_data(sorted, 1, sample.count, share);
}

/* Greenhouse and Geisser's epsilon, from residuals that sum to zero over each level and each subject. */
static double sphericity(const double *residuals, int levels, int subjects) {
    /* Products over either index have the same trace and the same sum of squares, so the cheaper is taken. */
    const bool by_level = levels <= subjects;
    const int size = by_level ? levels : subjects, length = by_level ? subjects : levels;
    const size_t across = by_level ? subjects : 1, along = by_level ? 1 : subjects;
    double trace = 0, squares = 0;
    for (int a = 0; a < size; a++)
        for (int b = 0; b <= a; b++) {
            const double product =
                cblas_ddot(length, residuals + a * across, (int)along, residuals + b * across, (int)along);
            trace += a == b ? product : 0;
            squares += (a == b ? 1 : 2) * product * product;
        }
    return trace * trace / ((levels - 1) * squares);
}

pc_test pc_repeated_anova(const pc_reals *levels, int count, double *corrected_p, pc_arena *arena) {
    *corrected_p = NAN;
    if (count < 2 || levels[0].count < 2)
        return pc_no_test;
    const int subjects = levels[0].count;
    double *subject_means = PC_NEW(arena, double, subjects),
           *residuals = PC_NEW(arena, double, (size_t)count *subjects);
    if (!subject_means || !residuals)
        return pc_no_test;
    for (int level = 0; level < count; level++)
        for (int k = 0; k < subjects; k++)
            subject_means[k] += levels[level].values[k] / count;
    const double grand_mean = pc_mean((pc_reals){subject_means, subjects});
    double between = 0, error = 0;
    for (int level = 0; level < count; level++) {
        const double shift = pc_mean(levels[level]) - grand_mean;
        between += subjects * shift * shift;
        for (int k = 0; k < subjects; k++) {
            const double residual = levels[level].values[k] - subject_means[k] - shift;
            residuals[(size_t)level * subjects + k] = residual;
            error += residual * residual;
        }
    }
    const double df = count - 1, df2 = df * (subjects - 1), f = between / df / (error / df2);
    if (!isfinite(f) || is_rounding(sqrt(error / df2), grand_mean))
        return pc_no_test;
    pc_numerics_prepare();
    const double epsilon = sphericity(residuals, count, subjects);
    *corrected_p = gsl_cdf_fdist_Q(f, epsilon * df, epsilon * df2);
    return (pc_test){
        .statistic = f, .df = df, .df2 = df2, .p = gsl_cdf_fdist_Q(f, df, df2), .effect = between / (between + error)};
}

void pc_holm_adjust(double *p, int count, pc_arena *arena) {
    size_t *order = PC_NEW(arena, size_t, count);
    double *keys = PC_NEW(arena, double, count);
    if (!order || !keys)
        return;
    int family = 0;
    for (int i = 0; i < count; i++) {
        keys[i] = isnan(p[i]) ? INFINITY : p[i];
        family += !isnan(p[i]);
    }
    gsl_sort_index(order, keys, 1, count);
    double floor_so_far = 0;
    for (int i = 0; i < family; i++) {
        floor_so_far = fmax(floor_so_far, fmin(1, (family - i) * p[order[i]]));
        p[order[i]] = floor_so_far;
    }
}

pc_interval pc_bootstrap_interval(pc_reals sample, bool median, int resamples, pc_rng *rng, pc_arena *arena) {
    double *drawn = PC_NEW(arena, double, sample.count), *estimates = PC_NEW(arena, double, resamples);
    if (!drawn || !estimates || sample.count < 2)
        return (pc_interval){NAN, NAN};
    for (int r = 0; r < resamples; r++) {
        double sum = 0;
        for (int i = 0; i < sample.count; i++)
            sum += drawn[i] = sample.values[pc_rng_below(rng, sample.count)];
        estimates[r] = median ? gsl_stats_median(drawn, 1, sample.count) : sum / sample.count;
    }
    const pc_reals all = {estimates, resamples};
    return (pc_interval){pc_quantile(all, 0.025, arena), pc_quantile(all, 0.975, arena)};
}
