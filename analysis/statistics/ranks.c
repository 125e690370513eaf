#include "analysis/statistics/ranks.h"

#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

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

void pc_settle_ties(double *values, int count, pc_arena *arena) {
    size_t *order = PC_NEW(arena, size_t, count);
    double *sizes = PC_NEW(arena, double, count);
    if (!order || !sizes || count == 0)
        return;
    for (int i = 0; i < count; i++)
        sizes[i] = fabs(values[i]);
    gsl_sort_index(order, sizes, 1, count);
    while (count > 0 && isinf(sizes[order[count - 1]]))
        count--;
    const double rounding = count ? 1e-7 * sizes[order[count - 1]] : 0; /* tables keep nine digits */
    double settled = 0;
    for (int i = 0; i < count; i++) {
        if (sizes[order[i]] - settled > rounding)
            settled = sizes[order[i]];
        values[order[i]] = copysign(settled, values[order[i]]);
    }
}

/* The ranks of a's values and then b's, among them all. */
static const double *joint_ranks(pc_reals a, pc_reals b, bool settled, pc_arena *arena) {
    double *both = PC_NEW(arena, double, a.count + b.count);
    for (int i = 0; both && i < a.count + b.count; i++)
        both[i] = i < a.count ? a.values[i] : b.values[i - a.count];
    if (!both || a.count == 0 || b.count == 0)
        return NULL;
    if (settled)
        pc_settle_ties(both, a.count + b.count, arena);
    return mid_ranks(both, a.count + b.count, arena);
}

static double sum_of(const double *values, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

pc_test pc_rank_sum_z(pc_reals a, pc_reals b, pc_arena *arena) {
    const double *ranks = joint_ranks(a, b, false, arena);
    if (!ranks)
        return pc_no_test;
    const double n = a.count + b.count, pairs = (double)a.count * b.count;
    const double excess = sum_of(ranks, a.count) - a.count * (n + 1) / 2;
    const double z = excess / sqrt(pairs * (n + 1) / 12);
    return (pc_test){.statistic = z, .df = NAN, .df2 = NAN, .p = normal_p(z), .effect = 2 * excess / pairs};
}

/* Twice the smaller tail at `sum`, for the sum of `chosen` of the ranks. Doubled mid-ranks are whole. */
static double exact_rank_sum_p(const double *ranks, int count, int chosen, double sum) {
    pc_arena work = {0};
    const int limit = (int)lround(2 * sum), width = limit + 1;
    double *ways = PC_NEW(&work, double, (chosen + 1) * width); /* by ranks taken, then their sum */
    if (!ways)
        return NAN;
    ways[0] = 1;
    for (int i = 0; i < count; i++) {
        const int rank = (int)lround(2 * ranks[i]), fewest = (int)fmax(1, chosen - (count - 1 - i));
        for (int taken = (int)fmin(chosen, i + 1); taken >= fewest; taken--)
            for (int s = (int)fmax(rank, taken * (taken + 1)); s <= limit; s++)
                ways[taken * width + s] += ways[(taken - 1) * width + s - rank];
    }
    const double all = gsl_sf_choose(count, chosen);
    const double below = sum_of(ways + chosen * width, limit) / all, at = ways[chosen * width + limit] / all;
    pc_arena_free(&work);
    return 2 * fmin(below + at, 1 - below);
}

pc_test pc_rank_sum(pc_reals a, pc_reals b, pc_arena *arena) {
    enum { EXACT_BELOW = 50 };
    const double *ranks = joint_ranks(a, b, true, arena);
    if (!ranks)
        return pc_no_test;
    const int n = a.count + b.count;
    const double pairs = (double)a.count * b.count, sum = sum_of(ranks, a.count);
    const double u = sum - a.count * (a.count + 1.0) / 2, excess = u - pairs / 2;
    double p;
    if (a.count < EXACT_BELOW && b.count < EXACT_BELOW) {
        /* The lower-ranked sample is counted, so that a small p is a sum and not a difference. */
        p = excess <= 0 ? exact_rank_sum_p(ranks, n, a.count, sum)
                        : exact_rank_sum_p(ranks, n, b.count, sum_of(ranks + a.count, b.count));
        arena->failed |= isnan(p);
    } else {
        const double variance = pairs / n * pow(pc_sd((pc_reals){ranks, n}), 2);
        p = variance > 0 ? normal_p(fmax(0, fabs(excess) - 0.5) / sqrt(variance)) : 1;
    }
    return (pc_test){.statistic = u, .df = NAN, .df2 = NAN, .p = p > 1 ? 1 : p, .effect = 2 * excess / pairs};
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
    double *settled = pc_arena_copy(arena, differences.values, differences.count * sizeof *settled);
    if (!settled)
        return pc_no_test;
    pc_settle_ties(settled, differences.count, arena);
    double *sizes = PC_NEW(arena, double, differences.count);
    int n = 0;
    for (int i = 0; sizes && i < differences.count; i++)
        if (settled[i] != 0)
            sizes[n++] = fabs(settled[i]);
    const double *ranks = mid_ranks(sizes, n, arena), total = n * (n + 1.0) / 2;
    if (!ranks || n == 0)
        return pc_no_test;
    double positive = 0, variance = 0;
    for (int i = 0, k = 0; i < differences.count; i++)
        if (settled[i] != 0) {
            positive += settled[i] > 0 ? ranks[k] : 0;
            variance += ranks[k] * ranks[k] / 4;
            k++;
        }
    const double smaller = fmin(positive, total - positive);
    const double p = n <= MOST_EXACT ? 2 * signed_rank_tail(ranks, n, smaller, arena)
                                     : normal_p((smaller - total / 2) / sqrt(variance));
    return (pc_test){
        .statistic = smaller, .df = NAN, .df2 = NAN, .p = p > 1 ? 1 : p, .effect = 2 * positive / total - 1};
}
