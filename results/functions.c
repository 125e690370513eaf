/* The functions that formulas may call. */
#include <math.h>
#include <string.h>

#include "analysis/stats.h"
#include "core/suggest.h"
#include "results/formula.h"

static pc_reals sample(const pc_call *call, int index) {
    return pc_value_sample(call->values[index], call->scope->arena);
}

static percept_status give(const pc_call *call, double number, percept_error *err) {
    return pc_value_of(number, call->scope->arena, call->result, err);
}

static percept_status mean(const pc_call *call, percept_error *err) {
    return give(call, pc_value_mean(call->values[0]), err);
}

static percept_status median(const pc_call *call, percept_error *err) {
    return give(call, pc_quantile(sample(call, 0), 0.5, call->scope->arena), err);
}

static percept_status sd(const pc_call *call, percept_error *err) {
    return give(call, pc_sd(sample(call, 0)), err);
}

static percept_status rms(const pc_call *call, percept_error *err) {
    const pc_reals values = sample(call, 0);
    double squares = 0;
    for (int i = 0; i < values.count; i++)
        squares += values.values[i] * values.values[i];
    return give(call, values.count ? sqrt(squares / values.count) : NAN, err);
}

static percept_status absolute(const pc_call *call, percept_error *err) {
    const pc_value value = call->values[0];
    double *numbers = PC_NEW(call->scope->arena, double, value.count);
    if (!numbers)
        return pc_no_memory(err);
    for (int i = 0; i < value.count; i++)
        numbers[i] = fabs(value.numbers[i]);
    *call->result = (pc_value){numbers, value.count, value.cells};
    return PERCEPT_OK;
}

/* Of one list's numbers, or of several lists' means. */
static percept_status extreme(const pc_call *call, double (*better)(double, double), percept_error *err) {
    double best = NAN;
    for (int i = 0; call->count == 1 && i < call->values[0].count; i++)
        best = better(best, call->values[0].numbers[i]);
    for (int i = 0; call->count > 1 && i < call->count; i++) {
        const double candidate = pc_value_mean(call->values[i]);
        if (isnan(candidate))
            return give(call, NAN, err);
        best = better(best, candidate);
    }
    return give(call, best, err);
}

static percept_status minimum(const pc_call *call, percept_error *err) {
    return extreme(call, fmin, err);
}

static percept_status maximum(const pc_call *call, percept_error *err) {
    return extreme(call, fmax, err);
}

static percept_status t_test(const pc_call *call, percept_error *err) {
    return give(
        call,
        (call->count == 1 ? pc_t_test_one(sample(call, 0)) : pc_t_test(sample(call, 0), sample(call, 1), false)).p,
        err);
}

static percept_status rank_sum(const pc_call *call, percept_error *err) {
    return give(call, pc_rank_sum(sample(call, 0), sample(call, 1), call->scope->arena).p, err);
}

static percept_status signed_rank(const pc_call *call, percept_error *err) {
    return give(call, pc_signed_rank(sample(call, 0), call->scope->arena).p, err);
}

/* The first argument's numbers, sorted into a sample for each value of the facet. */
static percept_status samples_by_facet(const pc_call *call, pc_reals **samples, int *count, percept_error *err) {
    const pc_study *study = call->scope->data->study;
    pc_arena *arena = call->scope->arena;
    const pc_value value = call->values[0];
    if (pc_facet_check(study, call->word, err))
        return pc_failed(err);
    const bool by_observer = value.count == value.cells.count * study->observers;
    const pc_parts parts = pc_split_by(study, by_observer ? value.cells : (pc_cells){0}, call->word, arena);
    double *numbers = PC_NEW(arena, double, value.count);
    if (!numbers || !(*samples = PC_NEW(arena, pc_reals, parts.count)))
        return pc_no_memory(err);
    for (*count = 0; *count < parts.count; ++*count) {
        const pc_cells part = parts.items[*count].cells;
        for (int i = 0, taken = 0; taken < part.count; i++)
            if (value.cells.items[i] == part.items[taken])
                memcpy(numbers + taken++ * study->observers, value.numbers + i * study->observers,
                       study->observers * sizeof *numbers);
        (*samples)[*count] = pc_value_sample((pc_value){numbers, part.count * study->observers}, arena);
    }
    return PERCEPT_OK;
}

static percept_status anova(const pc_call *call, percept_error *err) {
    pc_reals *samples;
    int count;
    return samples_by_facet(call, &samples, &count, err) ? pc_failed(err) : give(call, pc_anova(samples, count).p, err);
}

static percept_status anova_f(const pc_call *call, percept_error *err) {
    pc_reals *samples;
    int count;
    if (samples_by_facet(call, &samples, &count, err))
        return pc_failed(err);
    return give(call, pc_anova(samples, count).statistic, err);
}

/* Pearson's r with the position of the facet's level. */
static percept_status trend(const pc_call *call, percept_error *err) {
    pc_reals *samples;
    int count, n = 0;
    if (samples_by_facet(call, &samples, &count, err))
        return pc_failed(err);
    double *x = PC_NEW(call->scope->arena, double, call->values[0].count);
    double *y = PC_NEW(call->scope->arena, double, call->values[0].count);
    if (!x || !y)
        return pc_no_memory(err);
    for (int level = 0; level < count; level++)
        for (int i = 0; i < samples[level].count; i++, n++) {
            x[n] = level;
            y[n] = samples[level].values[i];
        }
    return give(call, pc_correlation((pc_reals){x, n}, (pc_reals){y, n}).statistic, err);
}

/* The least rise of the mean from one level to the next; positive if it rises throughout. */
static percept_status least_rise(const pc_call *call, percept_error *err) {
    pc_reals *samples;
    int count;
    if (samples_by_facet(call, &samples, &count, err))
        return pc_failed(err);
    double least = NAN;
    for (int level = 1; level < count; level++)
        least = fmin(least, pc_mean(samples[level]) - pc_mean(samples[level - 1]));
    return give(call, least, err);
}

percept_status pc_published_find(const pc_study *study, const char *name, const pc_published_table **table,
                                 percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (int i = 0; i < study->published_count; i++) {
        *table = &study->published[i];
        if (!strcmp((*table)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*table)->name);
    }
    return pc_refuse_unknown(&suggestion, "published table", err);
}

percept_status pc_published_cells(const pc_formula_scope *scope, const pc_published_table *table, int row, int column,
                                  pc_cells *cells, percept_error *err) {
    const pc_study *study = scope->data->study;
    const char *terms = pc_arena_printf(scope->arena, "%s, %s=%s", table->rows.values[row], table->across,
                                        table->columns.values[column]);
    pc_selector selector;
    if (!terms)
        return pc_no_memory(err);
    if (pc_selector_parse(study, table->measure, scope->arena, &selector, err) ||
        pc_selector_narrow(study, terms, scope->arena, &selector, err))
        return pc_failed(err);
    *cells = pc_select(scope->data, &selector, PC_LAST_STEP, scope->groups, scope->arena);
    return PERCEPT_OK;
}

/* Measured minus published, for each value of a published table. */
static percept_status gaps(const pc_call *call, percept_error *err) {
    const pc_formula_scope *scope = call->scope;
    const pc_published_table *table;
    if (pc_published_find(scope->data->study, call->word, &table, err))
        return pc_failed(err);
    const int columns = table->columns.count, count = table->rows.count * columns;
    double *numbers = PC_NEW(scope->arena, double, count);
    if (!numbers)
        return pc_no_memory(err);
    for (int i = 0; i < count; i++) {
        pc_cells cells;
        if (pc_published_cells(scope, table, i / columns, i % columns, &cells, err))
            return pc_failed(err);
        numbers[i] =
            pc_mean(pc_cells_sample(scope->data, cells, scope->arena)) - table->values[i / columns].values[i % columns];
    }
    *call->result = (pc_value){numbers, count};
    return PERCEPT_OK;
}

const pc_function pc_functions[] = {{"mean", 1, 1, false, mean},
                                    {"median", 1, 1, false, median},
                                    {"sd", 1, 1, false, sd},
                                    {"rms", 1, 1, false, rms},
                                    {"abs", 1, 1, false, absolute},
                                    {"min", 1, PC_MAX_ARGUMENTS, false, minimum},
                                    {"max", 1, PC_MAX_ARGUMENTS, false, maximum},
                                    {"t_test", 1, 2, false, t_test},
                                    {"rank_sum", 2, 2, false, rank_sum},
                                    {"signed_rank", 1, 1, false, signed_rank},
                                    {"anova", 1, 1, true, anova},
                                    {"anova_f", 1, 1, true, anova_f},
                                    {"trend", 1, 1, true, trend},
                                    {"least_rise", 1, 1, true, least_rise},
                                    {"gaps", 0, 0, true, gaps},
                                    {NULL}};
