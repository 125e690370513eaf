#include "analysis/fits/group_fits.h"

#include <math.h>
#include <string.h>

#include "analysis/fits/fit.h"
#include "analysis/fits/model.h"
#include "analysis/trials/groups.h"
#include "core/numerics.h"

percept_status pc_fit_plan_check(const pc_fit_plan *plan, percept_error *err) {
    const percept_fit_settings *s = &plan->settings;
    if (plan->estimator != PC_BY_CURVE && (s->sigmoid != PERCEPT_NORMAL || s->log_axis || s->guess != 0.5 ||
                                           s->lapse != 0 || s->direction == PERCEPT_FALLING))
        return pc_refuse(err,
                         "the bounded methods fit only a rising normal curve on a linear axis, with a guess of 0.5 "
                         "and no lapse");
    const pc_constraints *c = &plan->constraints;
    if (plan->estimator != PC_BY_CURVE && (c->beta || pc_plan_shares(plan)))
        return pc_refuse(err, "the bounded methods can neither fix nor share a parameter");
    if (pc_plan_shares(plan) && s->method != PERCEPT_PROFILE)
        return pc_refuse(err, "--share goes only with the method profile");
    if (c->beta && c->shares[PC_SHARED_BETA])
        return pc_refuse(err, "beta is either fixed by --beta or fitted by --share, not both");
    if (c->shares[PC_SHARED_LAPSE] && s->lapse != PERCEPT_FREE)
        return pc_refuse(err, "the lapse is either fixed by --lapse or fitted by --share, not both");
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
    double threshold = NAN;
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
    if (pc_check_cancel(plan->cancel, err))
        return pc_failed(err);
    if (plan->estimator == PC_BY_CURVE)
        return pc_fit_curve(&plan->settings, plan->constraints.beta, trials, plan->cancel, fit, err);
    pc_arena arena = {0};
    const percept_status status = fit_bounded(plan, trials, cache, &arena, fit, err);
    pc_arena_free(&arena);
    return status;
}

int pc_plan_threads(const pc_fit_plan *plan, int jobs) {
    const int most = plan->threads ? plan->threads : pc_default_threads();
    return jobs < most ? jobs : most;
}

static percept_fit failed_fit(const pc_trial_group *group, const percept_error *failure, pc_arena *arena) {
    percept_fit fit = pc_fit_without_estimate(pc_arena_strdup(arena, failure->message));
    fit.trials = pc_group_total(group).total;
    arena->failed |= failure->status == PERCEPT_NO_MEMORY;
    return fit;
}

/* Gives the number of groups that were refused. */
static int fit_each(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena, percept_fit *fits) {
    int refusals = 0;
#pragma omp parallel num_threads(pc_plan_threads(plan, set->count))
    {
        grid_cache cache = {0};
        percept_error failure;
#pragma omp for schedule(dynamic)
        for (int i = 0; i < set->count; i++)
            if (fit_group(plan, pc_group_trials(&set->groups[i]), &cache, &fits[i], &failure)) {
#pragma omp critical(group_failure)
                {
                    fits[i] = failed_fit(&set->groups[i], &failure, arena);
                    refusals += failure.status == PERCEPT_BAD_INPUT;
                }
            }
        pc_arena_free(&cache.arena);
    }
    return refusals;
}

static percept_trials *trials_of(const pc_trial_set *set, const int *members, int count, pc_arena *arena) {
    percept_trials *trials = PC_NEW(arena, percept_trials, count);
    for (int i = 0; trials && i < count; i++)
        trials[i] = pc_group_trials(&set->groups[members[i]]);
    return trials;
}

/* The members' limits take most of the time, so they run side by side unless whole families do. */
static percept_status fit_family(const pc_fit_plan *plan, const pc_trial_set *set, const pc_siblings *family,
                                 int threads, const pc_group_fits *fits, percept_error *err) {
    if (pc_check_cancel(plan->cancel, err))
        return pc_failed(err);
    pc_arena work = {0};
    pc_joint joint;
    const percept_trials *trials = trials_of(set, family->members, family->count, &work);
    const percept_status status =
        trials ? pc_joint_fit(&plan->settings, plan->constraints, trials, family->count, &work, &joint, err)
               : pc_no_memory(err);
    if (!status) {
        const pc_shared_estimates shared = pc_joint_estimates(&joint, plan->settings.confidence);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (int i = 0; i < family->count; i++) {
            pc_joint_describe(&plan->settings, &joint, &shared, i, &fits->items[family->members[i]]);
            fits->shared[family->members[i]] = shared;
        }
    }
    pc_arena_free(&work);
    return status;
}

static int fit_families(const pc_fit_plan *plan, const pc_trial_set *set, pc_sibling_sets families, pc_arena *arena,
                        const pc_group_fits *fits) {
    const int outer = pc_plan_threads(plan, families.count), inner = outer > 1 ? 1 : pc_plan_threads(plan, set->count);
    int refusals = 0;
#pragma omp parallel for schedule(dynamic) num_threads(outer)
    for (int f = 0; f < families.count; f++) {
        const pc_siblings *family = &families.items[f];
        percept_error failure;
        if (!fit_family(plan, set, family, inner, fits, &failure))
            continue;
#pragma omp critical(group_failure)
        for (const int *group = family->members; group < family->members + family->count; group++) {
            fits->items[*group] = failed_fit(&set->groups[*group], &failure, arena);
            fits->shared[*group] = (pc_shared_estimates){{{NAN, NAN, NAN}, {NAN, NAN, NAN}}};
            refusals += failure.status == PERCEPT_BAD_INPUT;
        }
    }
    return refusals;
}

static percept_status find_families(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena,
                                    pc_sibling_sets *families, percept_error *err) {
    *families = pc_sibling_sets_of(set, plan->across, arena);
    if (arena->failed)
        return pc_no_memory(err);
    if (families->count == set->count)
        return pc_refuse(err, "no two groups are alike enough to share a parameter; name the columns in which they "
                              "differ with --by and --across");
    for (int i = 0; i < families->count; i++)
        if (families->items[i].count > PC_MOST_SHARING)
            return pc_refuse(err, "at most %d groups can share a parameter, not %d", PC_MOST_SHARING,
                             families->items[i].count);
    return PERCEPT_OK;
}

/* The trend of the answers with the level, within groups, as a z score. */
static double trend_of(const pc_trial_set *set) {
    double sum = 0, variance = 0;
    for (const pc_trial_group *group = set->groups; group < set->groups + set->count; group++) {
        const percept_block all = pc_group_total(group), *end = group->blocks + group->count;
        const double share = (double)all.yes / all.total;
        double mean = 0, covariation = 0, squares = 0;
        for (const percept_block *b = group->blocks; b < end; b++)
            mean += b->level * b->total / all.total;
        for (const percept_block *b = group->blocks; b < end; b++) {
            covariation += (b->level - mean) * (b->yes - share * b->total);
            squares += pow(b->level - mean, 2) * b->total;
        }
        if (squares > 0) {
            sum += covariation / sqrt(squares / all.total);
            variance += all.total * share * (1 - share);
        }
    }
    return sum / sqrt(variance);
}

static const char *warn_of_direction(percept_direction direction, const pc_trial_set *set) {
    const double clear = 2.5;
    if (direction == PERCEPT_RISING && trend_of(set) < -clear)
        return "\nwarning: the answers fall as the level rises, but the curve is held to rise; use --direction falling";
    if (direction == PERCEPT_FALLING && trend_of(set) > clear)
        return "\nwarning: the answers rise with the level, but the curve is held to fall";
    return "";
}

percept_status pc_fit_groups(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena, pc_group_fits *fits,
                             percept_error *err) {
    const bool shares = pc_plan_shares(plan);
    *fits = (pc_group_fits){.items = PC_NEW(arena, percept_fit, set->count),
                            .shared = shares ? PC_NEW(arena, pc_shared_estimates, set->count) : NULL,
                            .warning = warn_of_direction(plan->settings.direction, set)};
    pc_sibling_sets families = {0};
    if (!fits->items || (shares && !fits->shared))
        return pc_no_memory(err);
    if (shares && find_families(plan, set, arena, &families, err))
        return pc_failed(err);
    const int refusals =
        shares ? fit_families(plan, set, families, arena, fits) : fit_each(plan, set, arena, fits->items);
    if (arena->failed)
        return pc_no_memory(err);
    return refusals == set->count ? pc_refuse(err, "%s", fits->items[0].reason) : PERCEPT_OK;
}

/* Groups that cannot be fitted leave NaN, and their own rows say why. False if memory ran out. */
static bool test_members(const pc_fit_plan *plan, const pc_trial_set *set, pc_curve_comparison *item) {
    pc_arena arena = {0};
    percept_error failure = {0};
    const percept_trials *members = trials_of(set, item->members, item->count, &arena);
    for (int test = 0; test < PC_COUNT(item->tests); test++)
        if (pc_fit_compare(&plan->settings, plan->constraints, members, item->count, test, &item->tests[test],
                           &failure))
            item->tests[test] = (percept_ratio_test){.chi_square = NAN, .p = NAN, .df = 0};
    pc_arena_free(&arena);
    return members && failure.status != PERCEPT_NO_MEMORY;
}

percept_status pc_compare_groups(const pc_fit_plan *plan, const pc_trial_set *set, int column, pc_arena *arena,
                                 pc_curve_comparisons *comparisons, percept_error *err) {
    if (plan->estimator != PC_BY_CURVE)
        return pc_refuse(err, "the bounded methods have no likelihood-ratio test");
    const pc_sibling_sets families = pc_sibling_sets_of(set, 1u << column, arena);
    *comparisons = (pc_curve_comparisons){.column = column,
                                          .items = PC_NEW(arena, pc_curve_comparison, families.count),
                                          .count = families.count,
                                          .of_group = families.of_group};
    if (arena->failed)
        return pc_no_memory(err);
    for (int i = 0; i < families.count; i++)
        comparisons->items[i] =
            (pc_curve_comparison){.members = families.items[i].members, .count = families.items[i].count};
    if (comparisons->count == set->count)
        return pc_refuse(err, "no two groups differ only in '%.80s', so there is nothing to compare",
                         set->by.values[column]);
    /* What is shared only across other columns is not shared by the compared groups. */
    pc_fit_plan between = *plan;
    if (!(plan->across >> column & 1))
        memset(between.constraints.shares, 0, sizeof between.constraints.shares);
    bool done = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : done) num_threads(pc_plan_threads(plan, comparisons->count))
    for (int i = 0; i < comparisons->count; i++)
        done = test_members(&between, set, &comparisons->items[i]) && done;
    return done ? PERCEPT_OK : pc_no_memory(err);
}
