#include "analysis/stats.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "core/numerics.h"

static const pc_test no_test = {NAN, NAN, NAN, NAN, NAN};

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
        return no_test;
    pc_numerics_prepare();
    return (pc_test){t, df, NAN, 2 * gsl_cdf_tdist_Q(fabs(t), df), effect};
}

pc_test pc_t_test_one(pc_reals sample) {
    return t_result(pc_mean(sample) / pc_standard_error(sample), sample.count - 1, pc_mean(sample) / pc_sd(sample));
}

pc_test pc_t_test(pc_reals a, pc_reals b, bool pooled) {
    const double gap = pc_mean(a) - pc_mean(b), df = a.count + b.count - 2;
    const double sd = sqrt(((a.count - 1) * pow(pc_sd(a), 2) + (b.count - 1) * pow(pc_sd(b), 2)) / df);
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
    if (count < 2 || df2 < 1 || !isfinite(f))
        return no_test;
    pc_numerics_prepare();
    return (pc_test){f, df, df2, gsl_cdf_fdist_Q(f, df, df2), between / (between + within)};
}

pc_test pc_correlation(pc_reals x, pc_reals y) {
    const double r = x.count > 1 ? gsl_stats_correlation(x.values, 1, y.values, 1, x.count) : NAN, df = x.count - 2;
    if (isnan(r))
        return no_test;
    const double p = fabs(r) >= 1 && df > 0 ? 0 : t_result(r * sqrt(df / (1 - r * r)), df, r).p;
    return (pc_test){r, df, NAN, p, r};
}

double pc_quantile(pc_reals sample, double share, pc_arena *arena) {
    double *sorted = pc_arena_copy(arena, sample.values, sample.count * sizeof *sorted);
    if (!sorted || sample.count == 0)
        return NAN;
    gsl_sort(sorted, 1, sample.count);
    return gsl_stats_quantile_from_sorted_data(sorted, 1, sample.count, share);
}

/* Ranks from 1; tied values share the mean of their ranks. */
static const double *mid_ranks(const double *values, int count, pc_arena *arena) {
    size_t *order = PC_NEW(arena, size_t, count);
    double *ranks = PC_NEW(arena, double, count);
    if (!values || !order || !ranks)
        return NULL;
    gsl_sort_index(order, values, 1, count);
    for (int first = 0, end = 0; first < count; first = end) {
        do
            end++;
        while (end < count && values[order[end]] == values[order[first]]);
        for (int i = first; i < end; i++)
            ranks[order[i]] = (first + end + 1) / 2.0;
    }
    return ranks;
}

static double normal_p(double z) {
    return erfc(fabs(z) / M_SQRT2);
}

pc_test pc_rank_sum(pc_reals a, pc_reals b, pc_arena *arena) {
    const int n = a.count + b.count;
    double *both = PC_NEW(arena, double, n);
    for (int i = 0; both && i < n; i++)
        both[i] = i < a.count ? a.values[i] : b.values[i - a.count];
    const double *ranks = mid_ranks(both, n, arena), pairs = (double)a.count * b.count;
    if (!ranks || pairs == 0)
        return no_test;
    const double excess = a.count * (pc_mean((pc_reals){ranks, a.count}) - (n + 1) / 2.0);
    const double z = excess / sqrt(pairs * (n + 1) / 12);
    return (pc_test){z, NAN, NAN, normal_p(z), 2 * excess / pairs};
}

/* The chance that ranks given random signs have a positive sum of at most `sum`. Doubled mid-ranks are whole. */
static double signed_rank_tail(const double *ranks, int count, double sum, pc_arena *arena) {
    const int limit = (int)lround(2 * sum);
    double *chance = PC_NEW(arena, double, limit + 1), tail = 0;
    if (!chance)
        return NAN;
    chance[0] = 1;
    for (int i = 0; i < count; i++) {
        const int rank = (int)lround(2 * ranks[i]);
        for (int s = limit; s >= 0; s--)
            chance[s] = (chance[s] + (s >= rank ? chance[s - rank] : 0)) / 2;
    }
    for (int s = 0; s <= limit; s++)
        tail += chance[s];
    return tail;
}

pc_test pc_signed_rank(pc_reals differences, pc_arena *arena) {
    enum { MOST_EXACT = 200 };
    double *sizes = PC_NEW(arena, double, differences.count);
    int n = 0;
    for (int i = 0; sizes && i < differences.count; i++)
        if (differences.values[i] != 0)
            sizes[n++] = fabs(differences.values[i]);
    const double *ranks = mid_ranks(sizes, n, arena), total = n * (n + 1.0) / 2;
    if (!ranks || n == 0)
        return no_test;
    double positive = 0, variance = 0;
    for (int i = 0, k = 0; i < differences.count; i++)
        if (differences.values[i] != 0) {
            positive += differences.values[i] > 0 ? ranks[k] : 0;
            variance += ranks[k] * ranks[k] / 4;
            k++;
        }
    const double smaller = fmin(positive, total - positive);
    const double p = n <= MOST_EXACT ? 2 * signed_rank_tail(ranks, n, smaller, arena)
                                     : normal_p((smaller - total / 2) / sqrt(variance));
    return (pc_test){smaller, NAN, NAN, p > 1 ? 1 : p, 2 * positive / total - 1};
}

pc_test pc_rank_correlation(pc_reals x, pc_reals y, pc_arena *arena) {
    const double *x_ranks = mid_ranks(x.values, x.count, arena), *y_ranks = mid_ranks(y.values, y.count, arena);
    return x_ranks && y_ranks ? pc_correlation((pc_reals){x_ranks, x.count}, (pc_reals){y_ranks, y.count}) : no_test;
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
