#include "analysis/curves/cohorts.h"

#include <math.h>
#include <string.h>

#include "analysis/statistics/ranks.h"

typedef struct {
    const pc_learning *learning;
    pc_cohorts *cohorts;
    pc_arena *arena;
} study;

typedef enum { LINE_AT, STEPS_TO_TARGET, LATE, LATE_MINUS_EARLY } measure;
static const char *const measure_names[] = {"line_at", "steps_to_target", "late", "late - early"};

static pc_reals sample_of(const study *s, const pc_cohort *cohort, measure which, bool only_fast) {
    double *values = PC_NEW(s->arena, double, cohort->count);
    int count = 0;
    for (int i = 0; values && i < cohort->count; i++) {
        const pc_learning_curve *curve = &s->learning->curves[cohort->members[i]];
        const double value =
            (double[]){curve->line_at, curve->steps_to_target, curve->late, curve->late - curve->early}[which];
        if (!isnan(value) && (!only_fast || s->cohorts->fast[cohort->members[i]] == 1))
            values[count++] = value;
    }
    return (pc_reals){values, count};
}

/* The paper adds 1e-6 to the variances of proportions. Thresholds have any scale, so theirs is relative. */
static void split(const study *s, pc_cohort *cohort) {
    const pc_reals sample = sample_of(s, cohort, LINE_AT, false);
    const double scale = s->learning->plan.measure == PC_ACCURACY ? 1 : fabs(pc_mean(sample)) + pc_sd(sample);
    cohort->mixture = pc_mixture_fit(sample, 1e-6 * scale * scale, s->arena);
    for (int i = 0; !isnan(cohort->mixture.boundary) && i < sample.count; i++) {
        const bool above = sample.values[i] > cohort->mixture.boundary;
        const bool fast = above == s->learning->curves[cohort->members[i]].higher_is_better;
        s->cohorts->fast[cohort->members[i]] = fast;
        cohort->fast_count += fast;
    }
}

static void add_test(const study *s, measure which, bool only_fast, const pc_cohort *first, const pc_cohort *second) {
    pc_cohorts *all = s->cohorts;
    const pc_reals a = sample_of(s, first, which, only_fast), b = second ? sample_of(s, second, which, only_fast) : a;
    if (!a.count || !b.count)
        return;
    pc_cohort_test *tests = pc_arena_grow(s->arena, all->tests, all->test_count, sizeof *tests);
    if (!tests)
        return;
    tests[all->test_count++] =
        (pc_cohort_test){.measure = measure_names[which],
                         .only_fast = only_fast,
                         .first = first,
                         .second = second,
                         .counts = {a.count, b.count},
                         .test = second ? pc_rank_sum_z(a, b, s->arena) : pc_signed_rank(a, s->arena)};
    all->tests = tests;
}

static percept_status enrol(const study *s, int curve, const char *name, percept_error *err) {
    pc_cohort *cohort = s->cohorts->items;
    while (cohort < s->cohorts->items + s->cohorts->count && strcmp(cohort->name, name) != 0)
        cohort++;
    if (cohort == s->cohorts->items + PC_MAX_COHORTS)
        return pc_refuse(err, "there are more than the limit of %d cohorts", PC_MAX_COHORTS);
    s->cohorts->count += !cohort->name;
    cohort->name = name;
    if (!(cohort->members = pc_arena_grow(s->arena, cohort->members, cohort->count, sizeof curve)))
        return pc_no_memory(err);
    cohort->members[cohort->count++] = curve;
    return PERCEPT_OK;
}

percept_status pc_cohorts_compare(const pc_learning *learning, int column, const pc_transfers *transfers,
                                  pc_arena *arena, pc_cohorts *cohorts, percept_error *err) {
    *cohorts =
        (pc_cohorts){.items = PC_NEW(arena, pc_cohort, PC_MAX_COHORTS), .fast = PC_NEW(arena, int, learning->count)};
    if (!cohorts->items || !cohorts->fast)
        return pc_no_memory(err);
    const study s = {.learning = learning, .cohorts = cohorts, .arena = arena};
    for (int i = 0; i < learning->count; i++) {
        const pc_learning_curve *curve = &learning->curves[i];
        const bool counts = pc_is_trained(transfers, curve->labels);
        cohorts->fast[i] = -1;
        if (counts && !isnan(curve->line_at) && enrol(&s, i, column < 0 ? "all" : curve->labels[column], err))
            return pc_failed(err);
    }
    pc_cohort *end = cohorts->items + cohorts->count;
    for (pc_cohort *cohort = cohorts->items; cohort < end; cohort++)
        split(&s, cohort);
    for (int only_fast = 0; only_fast <= 1; only_fast++)
        for (measure which = 0; which <= LATE_MINUS_EARLY; which++)
            for (const pc_cohort *first = cohorts->items; first < end; first++) {
                if (which == LATE_MINUS_EARLY)
                    add_test(&s, which, only_fast, first, NULL);
                for (const pc_cohort *second = first + 1; which != LATE_MINUS_EARLY && second < end; second++)
                    add_test(&s, which, only_fast, first, second);
            }
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
