#include "protocols/experiment/description.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "protocols/experiment/measures.h"
#include "protocols/methods/methods.h"

static const char *level_kind(const pc_design *d, const pc_condition *condition, pc_arena *arena) {
    const pc_param *param = d->source_conditions[d->conditions[condition->members.values[0]].source].level_param;
    if (!param)
        return "level";
    return *param->unit ? pc_arena_printf(arena, "%s (%s)", param->name, param->unit) : param->name;
}

static const pc_condition_description *describe_conditions(const pc_design *d, pc_arena *arena) {
    pc_condition_description *described = PC_NEW(arena, pc_condition_description, d->condition_names.count);
    for (int c = 0; described && c < d->condition_names.count; c++) {
        const pc_condition *condition = &d->conditions[c];
        described[c] = (pc_condition_description){
            .settings = condition->source < 0 ? NULL : d->source_conditions[condition->source].settings,
            .network = condition->network + 1,
            .members = condition->members,
            .level_kind = level_kind(d, condition, arena)};
    }
    return described;
}

static const bool *as_marks(pc_indices chosen, int count, pc_arena *arena) {
    bool *marks = PC_NEW(arena, bool, count);
    for (int i = 0; marks && i < chosen.count; i++)
        marks[chosen.values[i]] = true;
    return marks;
}

/* The levels that a test shows, spelt the same whether it lists them all or none. */
static void add_levels(const pc_design *d, const pc_test_design *test, pc_arena *arena, pc_text *scale) {
    const pc_reals levels =
        test->settings.levels.count ? test->settings.levels : pc_task_of(d->source_conditions)->levels;
    double *sorted = pc_arena_copy(arena, levels.values, levels.count * sizeof *sorted);
    if (!sorted)
        return;
    gsl_sort(sorted, 1, levels.count);
    for (int i = 0; i < levels.count; i++)
        pc_text_printf(scale, "%.9g ", sorted[i]);
}

static void add_criterion(const pc_design *d, const pc_test_design *test, pc_text *scale) {
    const pc_names keys = test->method->criterion_keys;
    pc_text_add(scale, test->method->name);
    /* A list of accuracies means something else for conditions in another order. */
    for (int i = 0; test->settings.staircase.accuracy.count > 1 && i < test->conditions.count; i++)
        pc_text_printf(scale, " %s", d->conditions[test->conditions.values[i]].name);
    for (int i = 0; i < keys.count; i++) {
        pc_text_add(scale, " ");
        pc_param_value(pc_param_find(test->method->params, keys.values[i]), &test->settings, scale);
    }
}

/* A threshold means what its criterion makes it, and anything else what the levels shown do. */
static const char *scale_of(const pc_design *d, const pc_test_design *test, const char *measure, pc_arena *arena) {
    const bool is_accuracy = !strcmp(measure, "accuracy") || !strcmp(measure, "d_prime") || !strcmp(measure, "bias");
    pc_text scale = {0};
    if (test->method->criterion_keys.count && (!is_accuracy || test->method->adaptive))
        add_criterion(d, test, &scale);
    else if (!test->method->whole_observer)
        add_levels(d, test, arena, &scale);
    if (!strcmp(measure, "steps_to_goal"))
        pc_text_printf(&scale, "goal %.9g", test->settings.goal);
    return pc_text_keep(&scale, arena);
}

static pc_test_description describe_test(const pc_design *d, const pc_test_design *test, pc_arena *arena) {
    const int all = d->condition_names.count;
    const pc_names names = test->settings.enabled ? pc_measures_of_test(d, test, arena) : (pc_names){0};
    pc_test_measure *measures = PC_NEW(arena, pc_test_measure, names.count);
    for (int i = 0; measures && i < names.count; i++)
        measures[i] = (pc_test_measure){.name = names.values[i], .scale = scale_of(d, test, names.values[i], arena)};
    const pc_indices conditions = test->method->whole_observer ? (pc_indices){&all, 1} : test->conditions;
    const pc_indices phases = test->settings.enabled ? test->phases : (pc_indices){0};
    return (pc_test_description){.name = test->name,
                                 .method = test->method->name,
                                 .measures = measures,
                                 .measure_count = measures ? names.count : 0,
                                 .conditions = as_marks(conditions, all + 1, arena),
                                 .phases = as_marks(phases, d->phase_names.count, arena),
                                 .every = test->settings.every,
                                 .at = test->settings.at,
                                 .log_levels = pc_test_takes_logs(&test->settings)};
}

static pc_test_description describe_record(const pc_design *d, int phase, pc_arena *arena) {
    static const pc_test_measure measures[] = {
        {.name = "reward", .scale = ""}, {.name = "performance", .scale = ""}, {.name = "final_reward", .scale = ""}};
    const int all = d->condition_names.count;
    const pc_phase *its = &d->phases[phase];
    const pc_indices conditions = its->trained.count == 1 ? its->trained : (pc_indices){&all, 1};
    return (pc_test_description){.name = "",
                                 .method = "",
                                 .measures = measures,
                                 .measure_count = PC_COUNT(measures),
                                 .conditions = as_marks(conditions, all + 1, arena),
                                 .phases = as_marks((pc_indices){&phase, 1}, d->phase_names.count, arena),
                                 .every = its->settings.record_every};
}

static pc_group_description describe_group(const pc_design *d, pc_arena *arena) {
    pc_test_description *tests = PC_NEW(arena, pc_test_description, d->test_count + d->phase_names.count);
    int count = 0;
    for (; tests && count < d->test_count; count++)
        tests[count] = describe_test(d, &d->tests[count], arena);
    for (int phase = 0; tests && phase < d->phase_names.count; phase++)
        if (d->phases[phase].settings.record_every && !d->phases[phase].settings.passive)
            tests[count++] = describe_record(d, phase, arena);
    return (pc_group_description){.stimulus = d->source_type->params,
                                  .stage = d->stage,
                                  .notice = d->learner->notice,
                                  .conditions = describe_conditions(d, arena),
                                  .tests = tests,
                                  .test_count = count};
}

static bool define_thresholds_alike(const pc_group_description *a, const pc_group_description *b, int tests) {
    for (int test = 0; test < tests; test++) {
        const pc_test_measure *one = a->tests[test].measures, *other = b->tests[test].measures;
        const bool both = a->tests[test].measure_count && b->tests[test].measure_count &&
                          !strcmp(one->name, "threshold") && !strcmp(other->name, "threshold");
        if (both && strcmp(one->scale, other->scale) != 0)
            return false;
    }
    return true;
}

/* The one factor in which two groups differ, or -1. */
static int only_difference(const pc_study *study, int a, int b) {
    const int *levels = study->group_levels, count = study->factor_count;
    int factor = -1;
    for (int f = 0; f < count; f++) {
        if (levels[a * count + f] == levels[b * count + f])
            continue;
        if (factor >= 0)
            return -1;
        factor = f;
    }
    return factor;
}

/* Thresholds that are defined differently must not be averaged over such a factor. */
static void mark_redefining_factors(pc_study *study, pc_arena *arena) {
    pc_factor *factors = pc_arena_copy(arena, study->factors, study->factor_count * sizeof *factors);
    if (arena->failed)
        return;
    for (int a = 0; a < study->group_count; a++)
        for (int b = 0; b < a; b++) {
            const int f = only_difference(study, a, b);
            if (f >= 0 && !define_thresholds_alike(&study->groups[a], &study->groups[b], study->tests.count))
                factors[f].separate = factors[f].redefines_threshold = true;
        }
    study->factors = factors;
}

/* Factors cannot add or rename conditions, phases or tests, so the first group's names stand for all. */
percept_status pc_study_describe(const pc_design *designs, const pc_node *own_measures, pc_arena *arena,
                                 pc_study *study, percept_error *err) {
    const pc_design *first = designs;
    const int phases = first->phase_names.count;
    const char **units = PC_NEW(arena, const char *, phases), **tests = PC_NEW(arena, const char *, first->test_count);
    pc_group_description *groups = PC_NEW(arena, pc_group_description, study->group_count);
    int *steps = PC_NEW(arena, int, study->group_count *phases);
    if (!units || !tests || !groups || !steps)
        return pc_no_memory(err);
    for (int group = 0; group < study->group_count; group++) {
        groups[group] = describe_group(&designs[group], arena);
        for (int phase = 0; phase < phases; phase++)
            steps[group * phases + phase] = designs[group].phases[phase].settings.sessions;
    }
    for (int phase = 0; phase < phases; phase++)
        units[phase] = first->phases[phase].settings.unit;
    for (int test = 0; test < first->test_count; test++)
        tests[test] = first->tests[test].name;
    study->title = first->run.title;
    study->description = first->run.description;
    study->citation = first->run.citation;
    study->level_unit = first->run.level_unit;
    study->model_name = first->run.model_name;
    study->seed = first->run.seed;
    study->observers = first->run.observers;
    study->conditions = first->condition_names;
    study->tests = (pc_names){tests, first->test_count};
    study->phases = first->phase_names;
    study->phase_units = (pc_names){units, phases};
    study->phase_steps = steps;
    study->groups = groups;
    if (arena->failed)
        return pc_no_memory(err);
    study->measures = pc_measures_of_study(study, own_measures, arena);
    study->illustrators = pc_illustrators(arena);
    mark_redefining_factors(study, arena);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
