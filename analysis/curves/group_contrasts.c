/* Tests of a group's improvement: in each condition, and between conditions. */
#include <math.h>
#include <string.h>

#include "analysis/curves/group_learning.h"
#include "analysis/statistics/ranks.h"

typedef struct {
    const pc_group_plan *plan;
    const pc_learning *learning;
    pc_arena *arena;
    pc_group_learning *group;
} tester;

static void add_contrast(const tester *t, pc_contrast contrast) {
    pc_group_learning *group = t->group;
    pc_contrast *grown = pc_arena_grow(t->arena, group->contrasts, group->contrast_count, sizeof contrast);
    if (grown) {
        grown[group->contrast_count++] = contrast;
        group->contrasts = grown;
    }
}

static pc_contrast test_differences(const tester *t, pc_contrast_kind kind, double *values, int count) {
    const pc_reals differences = {values, count};
    pc_settle_ties(values, count, t->arena);
    return (pc_contrast){.kind = kind,
                         .counts = {count, count},
                         .difference = pc_mean(differences),
                         .difference_se = pc_standard_error(differences),
                         .test = pc_t_test_one(differences),
                         .p_rank = pc_signed_rank(differences, t->arena).p};
}

/* Noise alone pulls a mean of percentages below zero, so the values themselves are tested. */
static void test_change(const tester *t, const pc_group_condition *condition) {
    double *gains = PC_NEW(t->arena, double, condition->measured_count);
    if (!gains || condition->measured_count < 2)
        return;
    for (int i = 0; i < condition->measured_count; i++) {
        const pc_person_change *person = &condition->measured[i];
        const double rise =
            t->learning->geometric ? log(person->after / person->before) : person->after - person->before;
        gains[i] = person->curve->higher_is_better ? rise : -rise;
    }
    pc_contrast contrast = test_differences(t, PC_AFTER_AGAINST_BEFORE, gains, condition->measured_count);
    contrast.first = condition;
    contrast.difference = contrast.difference_se = NAN;
    add_contrast(t, contrast);
}

static pc_reals improvements_in(const tester *t, const pc_group_condition *condition) {
    double *values = PC_NEW(t->arena, double, condition->count);
    for (int i = 0; values && i < condition->count; i++)
        values[i] = condition->people[i].improvement;
    return (pc_reals){values, values ? condition->count : 0};
}

static pc_contrast test_unpaired(const tester *t, const pc_group_condition *first, const pc_group_condition *second) {
    const pc_reals a = improvements_in(t, first), b = improvements_in(t, second);
    return (pc_contrast){.kind = PC_UNPAIRED_IMPROVEMENTS,
                         .counts = {a.count, b.count},
                         .difference = pc_mean(a) - pc_mean(b),
                         .difference_se = hypot(pc_standard_error(a), pc_standard_error(b)),
                         .test = pc_t_test(a, b, false),
                         .p_rank = pc_rank_sum(a, b, t->arena).p};
}

/* Paired over the people who are in both conditions, and unpaired if nobody is. */
static void test_between(const tester *t, const pc_group_condition *first, const pc_group_condition *second) {
    double *differences = PC_NEW(t->arena, double, first->count);
    if (!differences || first->count < 2 || second->count < 2)
        return;
    int pairs = 0;
    const pc_person_change *b = second->people, *end = b + second->count;
    for (const pc_person_change *a = first->people; a < first->people + first->count; a++) {
        while (b < end && b->person < a->person)
            b++;
        if (b < end && b->person == a->person)
            differences[pairs++] = a->improvement - b->improvement;
    }
    pc_contrast contrast =
        pairs ? test_differences(t, PC_PAIRED_IMPROVEMENTS, differences, pairs) : test_unpaired(t, first, second);
    contrast.first = first;
    contrast.second = second;
    add_contrast(t, contrast);
}

/* Conditions are compared if one label sets them apart; two untrained ones are not. */
static bool are_compared(const tester *t, const pc_group_condition *a, const pc_group_condition *b) {
    const pc_transfers *transfers = t->plan->transfers;
    int differing = 0, last = -1;
    for (int column = 0; column < t->learning->sessions.by.count; column++)
        if (!(t->group->person_columns >> column & 1) && strcmp(a->labels[column], b->labels[column]) != 0) {
            differing++;
            last = column;
        }
    return differing == 1 && (a->trained || last != transfers->column);
}

static void adjust_from(const tester *t, int first) {
    const int count = t->group->contrast_count - first;
    double *p = PC_NEW(t->arena, double, count);
    if (!p)
        return;
    for (int i = 0; i < count; i++)
        p[i] = t->group->contrasts[first + i].test.p;
    pc_holm_adjust(p, count, t->arena);
    for (int i = 0; i < count; i++)
        t->group->contrasts[first + i].p_holm = p[i];
}

void pc_group_learning_test(const pc_group_plan *plan, const pc_learning *learning, pc_arena *arena,
                            pc_group_learning *group) {
    const tester t = {.plan = plan, .learning = learning, .arena = arena, .group = group};
    const pc_group_condition *end = group->conditions + group->count;
    for (const pc_group_condition *condition = group->conditions; condition < end; condition++)
        test_change(&t, condition);
    adjust_from(&t, 0);
    const int changes = group->contrast_count;
    for (const pc_group_condition *first = group->conditions; first < end; first++)
        for (const pc_group_condition *second = first + 1; second < end; second++)
            if (are_compared(&t, first, second))
                test_between(&t, first, second);
    adjust_from(&t, changes);
}
