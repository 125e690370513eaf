/* The functions that formulas may call. */
#include <math.h>

#include "analysis/statistics/ranks.h"
#include "results/formulas/formula.h"
#include "results/formulas/inference.h"
#include "results/reports/published.h"

static pc_reals sample(const pc_call *call, int index) {
    return pc_value_sample(call->study, call->values[index], call->arena).values;
}

/* Observers that have no value are gone from the result, so they are noted here. */
static pc_value give(const pc_call *call, double number) {
    for (int i = 0; i < call->formula->operand_count; i++) {
        const pc_sample used = pc_value_sample(call->study, call->values[i], call->arena);
        if (used.undefined && used.values.count)
            pc_evidence_note(call->evidence, "%d of %d values are undefined", used.undefined,
                             used.undefined + used.values.count);
    }
    return pc_value_of_number(number, call->arena);
}

static pc_value mean(const pc_call *call) {
    return give(call, pc_mean(sample(call, 0)));
}

static pc_value median(const pc_call *call) {
    return give(call, pc_quantile(sample(call, 0), 0.5, call->arena));
}

static pc_value sd(const pc_call *call) {
    return give(call, pc_sd(sample(call, 0)));
}

static pc_value each_number(const pc_call *call, double (*change)(double)) {
    pc_value value = call->values[0];
    double *numbers = PC_NEW(call->arena, double, value.count);
    if (!numbers)
        return (pc_value){0};
    for (int i = 0; i < value.count; i++)
        numbers[i] = change(value.numbers[i]);
    value.numbers = numbers;
    return value;
}

static pc_value absolute(const pc_call *call) {
    return each_number(call, fabs);
}

/* A number that is not above 0 has none. */
static double defined_log(double number) {
    return number > 0 ? log(number) : NAN;
}

static double defined_log10(double number) {
    return defined_log(number) / M_LN10;
}

static pc_value logarithm(const pc_call *call, double (*of)(double)) {
    int lost = 0;
    for (int i = 0; i < call->values[0].count; i++)
        lost += call->values[0].numbers[i] <= 0;
    if (lost)
        pc_evidence_note(call->evidence, "%s leaves out %d values that are not above 0", call->formula->function->name,
                         lost);
    return each_number(call, of);
}

static pc_value natural_log(const pc_call *call) {
    return logarithm(call, defined_log);
}

static pc_value common_log(const pc_call *call) {
    return logarithm(call, defined_log10);
}

static pc_value exponential(const pc_call *call) {
    return each_number(call, exp);
}

static pc_value geometric_mean(const pc_call *call) {
    return give(call, exp(pc_value_mean(call->study, natural_log(call), call->arena)));
}

static double square(double number) {
    return number * number;
}

static pc_value rms(const pc_call *call) {
    return give(call, sqrt(pc_value_mean(call->study, each_number(call, square), call->arena)));
}

/* Of one list's numbers, or of several lists' means. */
static pc_value extreme(const pc_call *call, double (*better)(double, double)) {
    const int lists = call->formula->operand_count;
    double best = NAN;
    for (int i = 0; lists == 1 && i < call->values[0].count; i++)
        best = better(best, call->values[0].numbers[i]);
    for (int i = 0; lists > 1 && i < lists; i++) {
        const double candidate = pc_mean(sample(call, i));
        if (isnan(candidate))
            return give(call, NAN);
        best = better(best, candidate);
    }
    return give(call, best);
}

static pc_value minimum(const pc_call *call) {
    return extreme(call, fmin);
}

static pc_value maximum(const pc_call *call) {
    return extreme(call, fmax);
}

static pc_value give_test(const pc_call *call, pc_inference found, double number) {
    const char *name = call->formula->function->name;
    if (found.left_out)
        pc_evidence_note(call->evidence, "%s leaves out %d observers that lack a value", name, found.left_out);
    if (isnan(number) && sample(call, 0).count && sample(call, call->formula->operand_count - 1).count)
        pc_evidence_note(call->evidence, "%s needs two or more observers whose values differ", name);
    return give(call, number);
}

static pc_value give_p(const pc_call *call, pc_test test) {
    return give_test(call, (pc_inference){0}, test.p);
}

static pc_value compare_pair(const pc_call *call, pc_inference (*compare)(const pc_sample[2], pc_arena *)) {
    const pc_sample *pair = pc_values_samples(call->study, call->values, 2, call->arena);
    if (!pair)
        return (pc_value){0};
    const pc_inference found = compare(pair, call->arena);
    return give_test(call, found, found.test.p);
}

static pc_value t_test(const pc_call *call) {
    if (call->formula->operand_count == 1)
        return give_p(call, pc_t_test_one(sample(call, 0)));
    return compare_pair(call, pc_compare_means);
}

static pc_value welch(const pc_call *call) {
    return give_p(call, pc_t_test(sample(call, 0), sample(call, 1), false));
}

static pc_value rank_sum(const pc_call *call) {
    return compare_pair(call, pc_compare_ranks);
}

static pc_value signed_rank(const pc_call *call) {
    return give_p(call, pc_signed_rank(sample(call, 0), call->arena));
}

/* The two-sided p of the mean's being some value, with the sign of its difference. Values that all agree leave no
 * doubt. */
static double signed_p(const pc_call *call, double value) {
    const pc_reals values = sample(call, 0);
    double *moved = PC_NEW(call->arena, double, values.count);
    for (int i = 0; moved && i < values.count; i++)
        moved[i] = values.values[i] - value;
    const pc_reals gaps = {moved, moved ? values.count : 0};
    const double p = pc_sd(gaps) == 0 ? pc_mean(gaps) == 0 : pc_t_test_one(gaps).p;
    return gaps.count < 2 ? NAN : copysign(fmax(p, 1e-300), pc_mean(gaps));
}

static pc_value give_verdict(const pc_call *call, bool holds, double p, double shortfall) {
    call->evidence->shortfall += isnan(shortfall) ? NAN : pow(fmax(0, shortfall), 2);
    return give_test(call, (pc_inference){0}, isnan(p) || isnan(shortfall) ? NAN : (double)holds);
}

/* Reliably above 0, and large enough to matter. For tuning, the aim is half as much again, to leave a margin. */
static pc_value exceeds(const pc_call *call) {
    const double least = pc_mean(sample(call, 1)), average = pc_mean(sample(call, 0)), p = signed_p(call, 0);
    return give_verdict(call, average > least && p > 0 && p < 0.05, p, least ? 1.5 - average / least : -average);
}

/* Two one-sided tests at 5 % (Schuirmann 1987). For tuning, the aim is half the bound. */
static pc_value equivalent(const pc_call *call) {
    const double bound = pc_mean(sample(call, 1)), from_below = signed_p(call, -bound),
                 from_above = -signed_p(call, bound);
    const bool holds = fmin(from_below, from_above) > 0 && fmax(from_below, from_above) < 0.1;
    return give_verdict(call, holds, from_below, fabs(pc_mean(sample(call, 0))) / bound - 0.5);
}

/* The first argument's observers, in a sample for each value of the facet. Gives 0 unless there are two or more. */
static int samples_by_facet(const pc_call *call, const pc_sample **samples) {
    pc_value *parts = NULL;
    const int count = pc_value_split(call->study, call->values[0], call->formula->facet, &parts, call->arena);
    if (count < 2 && call->values[0].count)
        pc_evidence_note(call->evidence, "%s needs values at two or more levels of %s", call->formula->function->name,
                         call->formula->facet);
    *samples = pc_values_samples(call->study, parts, count, call->arena);
    return *samples && count >= 2 ? count : 0;
}

static pc_value analyse_variance(const pc_call *call, bool wants_f) {
    const pc_sample *samples;
    const int count = samples_by_facet(call, &samples);
    if (count == 0)
        return give(call, NAN);
    const pc_inference found = pc_compare_levels(samples, count, call->arena);
    return give_test(call, found, wants_f ? found.test.statistic : found.test.p);
}

static pc_value anova(const pc_call *call) {
    return analyse_variance(call, false);
}

static pc_value anova_f(const pc_call *call) {
    return analyse_variance(call, true);
}

/* Pearson's r with the position of the facet's level. */
static pc_value trend(const pc_call *call) {
    const pc_sample *samples;
    const int count = samples_by_facet(call, &samples);
    double *x = PC_NEW(call->arena, double, call->values[0].count);
    double *y = PC_NEW(call->arena, double, call->values[0].count);
    int n = 0;
    for (int level = 0; x && y && level < count; level++)
        for (int i = 0; i < samples[level].values.count; i++, n++) {
            x[n] = level;
            y[n] = samples[level].values.values[i];
        }
    return give(call, pc_correlation((pc_reals){x, n}, (pc_reals){y, n}).statistic);
}

/* The least rise of the mean from one level to the next; positive if it rises throughout. */
static pc_value least_rise(const pc_call *call) {
    const pc_sample *samples;
    const int count = samples_by_facet(call, &samples);
    double least = NAN;
    for (int level = 1; level < count; level++) {
        const double rise = pc_mean(samples[level].values) - pc_mean(samples[level - 1].values);
        if (isnan(rise))
            return give(call, NAN);
        least = fmin(least, rise);
    }
    return give(call, least);
}

/* Measured minus published, for each value of a published table. */
static pc_value gaps(const pc_call *call) {
    const pc_published_table *table = call->formula->table;
    const int columns = table->columns.count, count = table->rows.count * columns;
    double *numbers = PC_NEW(call->arena, double, count);
    if (!numbers)
        return (pc_value){0};
    /* Values that were not run are counted as undefined, and not named one by one. */
    pc_evidence each = pc_evidence_start(call->evidence->data, call->evidence->groups, call->arena);
    for (int i = 0; i < count; i++) {
        const pc_cells cells = pc_published_cells(table, i / columns, i % columns, &each);
        pc_evidence_add(call->evidence, cells);
        const double measured = pc_mean(pc_cells_sample(each.data, cells, call->arena));
        numbers[i] = measured - table->values[i / columns].values[i % columns];
    }
    return (pc_value){.numbers = numbers, .count = count};
}

const pc_function pc_functions[] = {
    {.name = "mean", .min_values = 1, .max_values = 1, .apply = mean},
    {.name = "median", .min_values = 1, .max_values = 1, .apply = median},
    {.name = "geomean", .min_values = 1, .max_values = 1, .apply = geometric_mean},
    {.name = "log", .min_values = 1, .max_values = 1, .apply = natural_log},
    {.name = "log10", .min_values = 1, .max_values = 1, .apply = common_log},
    {.name = "exp", .min_values = 1, .max_values = 1, .apply = exponential},
    {.name = "sd", .min_values = 1, .max_values = 1, .apply = sd},
    {.name = "rms", .min_values = 1, .max_values = 1, .apply = rms},
    {.name = "abs", .min_values = 1, .max_values = 1, .apply = absolute},
    {.name = "min", .min_values = 1, .max_values = PC_MAX_ARGUMENTS, .apply = minimum},
    {.name = "max", .min_values = 1, .max_values = PC_MAX_ARGUMENTS, .apply = maximum},
    {.name = "t_test", .min_values = 1, .max_values = 2, .apply = t_test},
    {.name = "exceeds", .min_values = 2, .max_values = 2, .apply = exceeds, .compares = true},
    {.name = "equivalent", .min_values = 2, .max_values = 2, .apply = equivalent, .compares = true},
    {.name = "welch", .min_values = 2, .max_values = 2, .apply = welch},
    {.name = "rank_sum", .min_values = 2, .max_values = 2, .apply = rank_sum},
    {.name = "signed_rank", .min_values = 1, .max_values = 1, .apply = signed_rank},
    {.name = "anova", .min_values = 1, .max_values = 1, .last = PC_FACET_WORD, .apply = anova},
    {.name = "anova_f", .min_values = 1, .max_values = 1, .last = PC_FACET_WORD, .apply = anova_f},
    {.name = "trend", .min_values = 1, .max_values = 1, .last = PC_FACET_WORD, .apply = trend},
    {.name = "least_rise", .min_values = 1, .max_values = 1, .last = PC_FACET_WORD, .apply = least_rise},
    {.name = "gaps", .last = PC_TABLE_WORD, .apply = gaps},
    {0}};
