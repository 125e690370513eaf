#include "analysis/group_fits.h"

#include <math.h>

#include <string.h>

#include "analysis/psychometric_model.h"
#include "analysis/trial_groups.h"
#include "core/numerics.h"

percept_status pc_fit_plan_check(const pc_fit_plan *plan, percept_error *err) {
    const percept_fit_settings *s = &plan->settings;
    if (plan->estimator != PC_BY_CURVE && (s->sigmoid != PERCEPT_NORMAL || s->log_axis || s->guess != 0.5 ||
                                           s->lapse != 0 || s->direction == PERCEPT_FALLING))
        return pc_refuse(err,
                         "the bounded methods fit only a rising normal curve on a linear axis, with a guess of 0.5 "
                         "and no lapse");
    return percept_fit_check(s, err);
}

/* A thread's posterior grid, which is kept while groups have the same levels. */
typedef struct {
    pc_arena arena;
    pc_threshold_grid grid;
} grid_cache;

static percept_status update_grid(grid_cache *cache, pc_threshold_bounds bounds, pc_reals levels, percept_error *err) {
    const size_t bytes = levels.count * sizeof *levels.values;
    const pc_reals known = cache->grid.levels;
    if (known.values && known.count == levels.count && !memcmp(known.values, levels.values, bytes))
        return PERCEPT_OK;
    pc_arena_free(&cache->arena);
    cache->grid = (pc_threshold_grid){0};
    return pc_threshold_grid_make(bounds, levels, &cache->arena, &cache->grid, err);
}

static percept_status bounded_threshold(const pc_fit_plan *plan, percept_trials pooled, grid_cache *cache,
                                        pc_arena *arena, double *threshold, percept_error *err) {
    double *values = PC_NEW(arena, double, pooled.count);
    int *correct = PC_NEW(arena, int, pooled.count), *total = PC_NEW(arena, int, pooled.count);
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < pooled.count; i++) {
        values[i] = pooled.blocks[i].level;
        correct[i] = pooled.blocks[i].yes;
        total[i] = pooled.blocks[i].total;
    }
    const pc_reals levels = {values, pooled.count};
    if (plan->estimator == PC_BY_LEAST_SQUARES)
        return pc_threshold_least_squares(plan->bounds, levels, correct, total, threshold, err);
    if (update_grid(cache, plan->bounds, levels, err))
        return pc_failed(err);
    return pc_threshold_posterior(&cache->grid, correct, total, threshold, err);
}

/* These always give a number, so the likelihood is asked whether the data or the bounds gave it. */
static percept_status fit_bounded(const pc_fit_plan *plan, percept_trials trials, grid_cache *cache, pc_arena *arena,
                                  percept_fit *fit, percept_error *err) {
    percept_fit_settings settings = plan->settings;
    settings.method = PERCEPT_NO_LIMITS;
    settings.direction = PERCEPT_RISING;
    percept_fit unbounded;
    double threshold;
    const percept_trials pooled = pc_trials_pool(trials, arena);
    if (percept_fit_curve(&settings, trials, &unbounded, err) ||
        bounded_threshold(plan, pooled, cache, arena, &threshold, err))
        return pc_failed(err);
    *fit = pc_fit_without_estimate("");
    fit->threshold.value = threshold;
    fit->levels = unbounded.levels;
    fit->trials = unbounded.trials;
    fit->status = PERCEPT_FIT_OK;
    if (threshold < pooled.blocks[0].level || threshold > pooled.blocks[pooled.count - 1].level) {
        fit->status = PERCEPT_FIT_EXTRAPOLATED;
        fit->reason = "the threshold is outside the tested levels, and owes much to the bounds";
    } else if (!(unbounded.alpha > plan->bounds.mu_min && unbounded.alpha < plan->bounds.mu_max &&
                 unbounded.beta * plan->bounds.sigma_max > 1)) {
        fit->status = PERCEPT_FIT_AT_BOUND;
        fit->reason = "the likelihood has no maximum inside the bounds";
    }
    return PERCEPT_OK;
}

static percept_status fit_group(const pc_fit_plan *plan, percept_trials trials, grid_cache *cache, percept_fit *fit,
                                percept_error *err) {
    if (plan->estimator == PC_BY_CURVE)
        return percept_fit_curve(&plan->settings, trials, fit, err);
    pc_arena arena = {0};
    const percept_status status = fit_bounded(plan, trials, cache, &arena, fit, err);
    pc_arena_free(&arena);
    return status;
}

static int thread_count(const pc_fit_plan *plan, int jobs) {
    const int most = plan->threads ? plan->threads : pc_default_threads();
    return jobs < most ? jobs : most;
}

percept_status pc_fit_groups(const pc_fit_plan *plan, const pc_trial_group *groups, int count, pc_arena *arena,
                             percept_fit **fits, percept_error *err) {
    if (!(*fits = PC_NEW(arena, percept_fit, count)))
        return pc_no_memory(err);
    int refusals = 0;
#pragma omp parallel num_threads(thread_count(plan, count))
    {
        grid_cache cache = {0};
        percept_error failure;
#pragma omp for schedule(dynamic)
        for (int i = 0; i < count; i++)
            if (fit_group(plan, pc_group_trials(&groups[i]), &cache, &(*fits)[i], &failure)) {
#pragma omp critical(group_failure)
                {
                    (*fits)[i] = pc_fit_without_estimate(pc_arena_strdup(arena, failure.message));
                    for (int k = 0; k < groups[i].count; k++)
                        (*fits)[i].trials += groups[i].blocks[k].total;
                    arena->failed |= failure.status == PERCEPT_NO_MEMORY;
                    refusals += failure.status == PERCEPT_BAD_INPUT;
                }
            }
        pc_arena_free(&cache.arena);
    }
    if (arena->failed)
        return pc_no_memory(err);
    return refusals == count ? pc_refuse(err, "%s", (*fits)[0].reason) : PERCEPT_OK;
}

static bool gather_comparisons(const pc_trial_set *set, pc_arena *arena, pc_comparisons *all) {
    pc_grouping others = {arena, set->by.count};
    for (int i = 0; i < set->count; i++) {
        const char *labels[PC_MAX_GROUP_COLUMNS];
        memcpy(labels, set->groups[i].labels, set->by.count * sizeof *labels);
        labels[all->column] = "";
        const pc_trial_group *found = pc_grouping_find(&others, labels);
        if (!found)
            return false;
        pc_comparison *item = &all->items[all->of_group[i] = found->arrival];
        if (!(item->members = pc_arena_grow(arena, item->members, item->count, sizeof *item->members)))
            return false;
        item->members[item->count++] = i;
    }
    all->count = others.count;
    return true;
}

/* Groups that cannot be fitted leave NaN, and their own rows say why. False if memory ran out. */
static bool test_members(const pc_fit_plan *plan, const pc_trial_set *set, pc_comparison *item) {
    pc_arena arena = {0};
    percept_error failure = {0};
    percept_trials *members = PC_NEW(&arena, percept_trials, item->count);
    for (int i = 0; members && i < item->count; i++)
        members[i] = pc_group_trials(&set->groups[item->members[i]]);
    for (int test = 0; test < PC_COUNT(item->tests); test++)
        if (percept_fit_compare(&plan->settings, members, item->count, test, &item->tests[test], &failure))
            item->tests[test] = (percept_ratio_test){NAN, NAN, 0};
    pc_arena_free(&arena);
    return members && failure.status != PERCEPT_NO_MEMORY;
}

percept_status pc_compare_groups(const pc_fit_plan *plan, const pc_trial_set *set, int column, pc_arena *arena,
                                 pc_comparisons *comparisons, percept_error *err) {
    if (plan->estimator != PC_BY_CURVE)
        return pc_refuse(err, "the bounded methods have no likelihood-ratio test");
    *comparisons =
        (pc_comparisons){column, PC_NEW(arena, pc_comparison, set->count), 0, PC_NEW(arena, int, set->count)};
    if (arena->failed || !gather_comparisons(set, arena, comparisons))
        return pc_no_memory(err);
    if (comparisons->count == set->count)
        return pc_refuse(err, "no two groups differ only in '%.80s', so there is nothing to compare",
                         set->by.values[column]);
    bool done = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : done) num_threads(thread_count(plan, comparisons->count))
    for (int i = 0; i < comparisons->count; i++)
        done = test_members(plan, set, &comparisons->items[i]) && done;
    return done ? PERCEPT_OK : pc_no_memory(err);
}
