/* The methods that show a set number of trials: constant stimuli, accuracy and choices. */
#include <math.h>

#include "core/memo.h"
#include "protocols/methods/method.h"

static percept_status answer_all(pc_test_run *run, pc_trial **trials, int **answers, percept_error *err) {
    if (!(*answers = PC_NEW(run->work, int, run->measurement->trial_count)))
        return pc_no_memory(err);
    if (pc_test_run_deal(run, trials, err))
        return pc_failed(err);
    return pc_test_run_answer(run, *trials, run->measurement->trial_count, *answers, err);
}

static percept_status score_all(pc_test_run *run, pc_score *score, percept_error *err) {
    pc_trial *trials;
    int *answers;
    if (pc_score_make(run, score, err) || answer_all(run, &trials, &answers, err))
        return pc_failed(err);
    for (int t = 0; t < run->measurement->trial_count; t++)
        pc_score_add(run, *score, &trials[t], answers[t]);
    return PERCEPT_OK;
}

static percept_status prepare_constant(const pc_plan *plan, pc_measurement *measurement, pc_memo *memo, pc_arena *arena,
                                       percept_error *err) {
    const pc_test_settings *s = &measurement->test->settings;
    if (pc_measurement_set_bounds(measurement, err))
        return pc_failed(err);
    if (s->estimator == PC_LIKELIHOOD)
        return measurement->bounds.criterion > 1.0 / plan->setup.classes
                   ? PERCEPT_OK
                   : pc_refuse(err, "the criterion must be above chance");
    if (plan->setup.classes != 2)
        return pc_refuse(err, "this estimator is for two classes, and the task has %d; use 'likelihood'",
                         plan->setup.classes);
    pc_text key = {0};
    pc_text_printf(&key, "grid %a %a %a %a", measurement->bounds.mu_min, measurement->bounds.mu_max,
                   measurement->bounds.sigma_max, measurement->bounds.criterion);
    for (int i = 0; i < measurement->levels.count; i++)
        pc_text_printf(&key, " %a", measurement->levels.values[i]);
    const void **known = pc_memo_find(memo, pc_text_keep(&key, arena), arena);
    pc_threshold_grid *grid = PC_NEW(arena, pc_threshold_grid, 1);
    if (!known || !grid)
        return pc_no_memory(err);
    if (!*known && pc_threshold_grid_make(measurement->bounds, measurement->levels, arena, grid, err))
        return pc_failed(err);
    measurement->grid = *known = *known ? *known : grid;
    return PERCEPT_OK;
}

static percept_status estimate_threshold(const pc_test_run *run, pc_score score, double *threshold,
                                         percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    switch (measurement->test->settings.estimator) {
    case PC_POSTERIOR:
        return pc_threshold_posterior(measurement->grid, score.correct, score.total, threshold, err);
    case PC_LEAST_SQUARES:
        return pc_threshold_least_squares(measurement->bounds, measurement->levels, score.correct, score.total,
                                          threshold, err);
    default:
        break;
    }
    percept_fit fit;
    if (pc_test_run_fit(run, score, &fit, err))
        return pc_failed(err);
    *threshold = fit.threshold.value;
    return PERCEPT_OK;
}

static percept_status run_constant(pc_test_run *run, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    pc_score score;
    if (score_all(run, &score, err))
        return pc_failed(err);
    double threshold = NAN;
    if (estimate_threshold(run, score, &threshold, err))
        return pc_failed(err);
    pc_test_run_record_threshold(run, score, threshold, pc_measurement_spans(measurement, threshold));
    return PERCEPT_OK;
}

static const pc_param constant_params[] = {
    PC_TRIALS_PARAM("20"),
    PC_FRESH_PARAM,
    {"estimator", PC_CHOICE, PC_TEST_AT(estimator), "posterior", 0, 0, "posterior|least-squares|likelihood",
     "the bounded posterior mean, the published local fit, or the maximum likelihood of percept fit"},
    PC_BOUNDS_PARAMS,
    {NULL}};

static const char *const constant_criterion[] = {"criterion", "estimator"};

const pc_test_method pc_constant_stimuli_method = {
    .name = "constant-stimuli",
    .help = "a threshold from a set number of trials at each level",
    .params = constant_params,
    .measures = PC_NAMES_OF(pc_threshold_measures),
    .criterion_keys = PC_NAMES_OF(constant_criterion),
    .prepare = prepare_constant,
    .run = run_constant,
};

static percept_status run_accuracy(pc_test_run *run, percept_error *err) {
    const double goal = run->measurement->test->settings.goal;
    pc_record *record = run->observer->record;
    int *goal_step = &run->memory->goal_step;
    pc_score score;
    if (score_all(run, &score, err))
        return pc_failed(err);
    const double accuracy = pc_score_accuracy(run, score);
    pc_record_value(record, run->measurement->label, "accuracy", accuracy);
    if (!*goal_step && accuracy >= goal)
        *goal_step = record->step + 1;
    if (goal > 0 && run->observer->ends_phase)
        pc_record_value(record, run->measurement->label, "steps_to_goal", *goal_step ? *goal_step - 1.0 : NAN);
    return PERCEPT_OK;
}

static const pc_param accuracy_params[] = {
    PC_TRIALS_PARAM("20"),
    PC_FRESH_PARAM,
    {"goal", PC_REAL, PC_TEST_AT(goal), "0", 0, 1, "", "if above 0, also record the first step that reaches it"},
    {NULL}};

static const char *const accuracy_measures[] = {"accuracy", "steps_to_goal"};

const pc_test_method pc_accuracy_method = {
    .name = "accuracy",
    .help = "the proportion correct",
    .params = accuracy_params,
    .measures = PC_NAMES_OF(accuracy_measures),
    .run = run_accuracy,
};

static percept_status prepare_choices(const pc_plan *plan, pc_measurement *measurement, pc_memo *memo, pc_arena *arena,
                                      percept_error *err) {
    (void)memo, (void)arena;
    if (plan->setup.classes != 2 || measurement->levels.values[0] < 0)
        return pc_refuse(err, "the method 'choices' needs two classes, and levels that are not negative");
    return PERCEPT_OK;
}

/* Places run from label 0 at the highest level to label 1 at the highest; the two labels share a level of 0. */
static percept_status run_choices(pc_test_run *run, percept_error *err) {
    const pc_reals levels = run->measurement->levels;
    const int first_of_label_1 = levels.count - (levels.values[0] == 0), places = first_of_label_1 + levels.count;
    double *at = PC_NEW(run->work, double, places), *shares = PC_NEW(run->work, double, places);
    double *totals = PC_NEW(run->work, double, places);
    pc_trial *trials;
    int *answers;
    if (!at || !shares || !totals)
        return pc_no_memory(err);
    if (answer_all(run, &trials, &answers, err))
        return pc_failed(err);
    for (int t = 0; t < run->measurement->trial_count; t++) {
        const int level = pc_level_index(levels, trials[t].item->level);
        const int place = trials[t].item->label ? first_of_label_1 + level : levels.count - 1 - level;
        shares[place] += answers[t];
        totals[place]++;
    }
    for (int place = 0; place < places; place++) {
        at[place] = place < first_of_label_1 ? -levels.values[levels.count - 1 - place]
                                             : levels.values[place - first_of_label_1];
        shares[place] /= totals[place];
    }
    pc_record_profile(run->observer->record, run->measurement->label, "choice", at, (pc_reals){shares, places});
    return PERCEPT_OK;
}

static const pc_param choices_params[] = {PC_TRIALS_PARAM("20"), PC_FRESH_PARAM, {NULL}};

static const char *const choices_measures[] = {"choice"};

const pc_test_method pc_choices_method = {
    .name = "choices",
    .help = "the proportion answered 1 at each level of each label",
    .params = choices_params,
    .measures = PC_NAMES_OF(choices_measures),
    .prepare = prepare_choices,
    .run = run_choices,
};
