/* The methods that show a set number of trials: constant stimuli, accuracy and choices. */
#include <string.h>

#include "protocols/methods/thresholds.h"

typedef struct {
    pc_trial *trials; /* of the block */
    int shown;
    double *ones, *totals; /* for choices, by signed level */
} fixed_run;

/* Trials that are not fresh are drawn only once, so they take a stream apart from the one that the learner answers
 * with. */
static percept_status draw_once(pc_test_run *run, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    pc_observer *o = run->observer;
    pc_draws apart = {.rng = pc_observer_rng(o, "fixed trials", run->draws.rng.stream), .arena = run->draws.arena};
    pc_trial *trials = run->memory->fixed = PC_NEW(o->arena, pc_trial, measurement->trial_count);
    if (!trials)
        return pc_no_memory(err);
    pc_items_balanced(measurement->items, pc_settings_of(run)->trials, &apart.rng, trials);
    return pc_present_ahead(o->presenter, trials, measurement->trial_count, &apart, o->arena, err);
}

static void shuffle(pc_trial *trials, int count, pc_rng *rng) {
    for (int last = count - 1; last > 0; last--) {
        pc_trial *chosen = &trials[pc_rng_below(rng, last + 1)];
        const pc_trial moved = trials[last];
        trials[last] = *chosen;
        *chosen = moved;
    }
}

/* The order matters only to an observer that learns. */
static percept_status start_block(pc_test_run *run, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    const pc_test_settings *s = pc_settings_of(run);
    fixed_run *state = run->state;
    if (!s->fresh && !run->memory->fixed && draw_once(run, err))
        return pc_failed(err);
    if (!state->trials)
        state->trials = s->fresh ? PC_NEW(run->draws.arena, pc_trial, measurement->trial_count) : run->memory->fixed;
    if (!state->trials)
        return pc_no_memory(err);
    if (s->fresh)
        pc_items_balanced(measurement->items, s->trials, &run->draws.rng, state->trials);
    if (s->learning)
        shuffle(state->trials, measurement->trial_count, &run->draws.rng);
    state->shown = 0;
    return PERCEPT_OK;
}

static int next(pc_test_run *run, int most, const pc_trial **trials) {
    fixed_run *state = run->state;
    const int left = run->measurement->trial_count - state->shown, count = left < most ? left : most;
    *trials = state->trials + state->shown;
    state->shown += count;
    return count;
}

#define FIXED_FUNCTIONS .state_size = sizeof(fixed_run), .start_block = start_block, .next = next

static percept_status prepare_constant(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    const int classes = with->plan->setup.classes;
    if (pc_measurement_set_bounds(measurement, err))
        return pc_failed(err);
    const pc_threshold_bounds bounds = measurement->bounds;
    if (measurement->test->settings.estimator == PC_LIKELIHOOD)
        return bounds.criterion > 1.0 / classes ? PERCEPT_OK : pc_refuse(err, "the criterion must be above chance");
    if (classes != 2)
        return pc_refuse(err, "this estimator is for two classes, and the task has %d; use 'likelihood'", classes);
    if (bounds.gumbel && measurement->test->settings.estimator == PC_LEAST_SQUARES)
        return pc_refuse(err, "the least-squares estimator is for a linear axis");
    pc_text key = {0};
    pc_text_printf(&key, "grid %d %a %a %a %a", bounds.gumbel, bounds.mu_min, bounds.mu_max, bounds.sigma_max,
                   bounds.criterion);
    for (int i = 0; i < measurement->places.count; i++)
        pc_text_printf(&key, " %a", measurement->places.values[i]);
    const void **known = pc_memo_find(with->memo, pc_text_keep(&key, with->arena), with->arena);
    pc_threshold_grid *grid = PC_NEW(with->arena, pc_threshold_grid, 1);
    if (!known || !grid)
        return pc_no_memory(err);
    if (!*known && pc_threshold_grid_make(bounds, measurement->places, with->arena, grid, err))
        return pc_failed(err);
    measurement->prepared = *known = *known ? *known : grid;
    return PERCEPT_OK;
}

static percept_status estimate_threshold(const pc_test_run *run, double *place, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    const pc_score *score = &run->score;
    switch (pc_settings_of(run)->estimator) {
    case PC_POSTERIOR:
        return pc_threshold_posterior(measurement->prepared, score->correct, score->total, place, err);
    case PC_LEAST_SQUARES:
        return pc_threshold_least_squares(measurement->bounds, measurement->places, score->correct, score->total, place,
                                          err);
    default:
        break;
    }
    percept_fit fit;
    if (pc_fit_score(run, &fit, err))
        return pc_failed(err);
    *place = fit.threshold.value;
    return PERCEPT_OK;
}

static percept_status finish_constant(pc_test_run *run, percept_error *err) {
    double place = NAN;
    if (estimate_threshold(run, &place, err))
        return pc_failed(err);
    pc_record_threshold(run, place, pc_measurement_spans(run->measurement, place));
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
    .measures = pc_threshold_measures,
    .criterion_keys = PC_NAMES_OF(constant_criterion),
    .prepare = prepare_constant,
    FIXED_FUNCTIONS,
    .finish = finish_constant,
};

static percept_status finish_accuracy(pc_test_run *run, percept_error *err) {
    (void)err;
    const double goal = pc_settings_of(run)->goal, accuracy = pc_score_accuracy(&run->score);
    pc_record *record = run->observer->record;
    int *goal_step = &run->memory->goal_step;
    pc_record_value(record, run->measurement->label, "accuracy", accuracy);
    if (!*goal_step && accuracy >= goal)
        *goal_step = record->step + 1;
    if (goal > 0 && run->observer->ends_phase)
        pc_record_value(record, run->measurement->label, "steps_to_goal", *goal_step ? *goal_step - 1.0 : NAN);
    return PERCEPT_OK;
}

static bool omits_goal(const pc_test_settings *settings, const char *measure) {
    return settings->goal == 0 && !strcmp(measure, "steps_to_goal");
}

static const pc_param accuracy_params[] = {
    PC_TRIALS_PARAM("20"),
    PC_FRESH_PARAM,
    {"goal", PC_REAL, PC_TEST_AT(goal), "0", 0, 1, "", "if above 0, also record the first step that reaches it"},
    {NULL}};

static const pc_measure_info accuracy_measures[] = {
    PC_ACCURACY_MEASURE,
    {.name = "steps_to_goal",
     .label = "steps to reach the goal",
     .meaning = "the first tested step at which accuracy reached the test's goal"},
    {NULL}};

const pc_test_method pc_accuracy_method = {
    .name = "accuracy",
    .help = "the proportion correct",
    .params = accuracy_params,
    .measures = accuracy_measures,
    .omits = omits_goal,
    FIXED_FUNCTIONS,
    .finish = finish_accuracy,
};

static percept_status prepare_choices(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    if (with->plan->setup.classes != 2 || measurement->levels.values[0] < 0)
        return pc_refuse(err, "the method 'choices' needs two classes, and levels that are not negative");
    return PERCEPT_OK;
}

/* Signed levels run from label 0 at the highest level to label 1 at the highest; the two labels share a level of 0. */
static int first_of_label_1(pc_reals levels) {
    return levels.count - (levels.values[0] == 0);
}

static percept_status count_choice(pc_test_run *run, const pc_trial *trial, int answer, percept_error *err) {
    const pc_reals levels = run->measurement->levels;
    fixed_run *state = run->state;
    if (!state->ones) {
        state->ones = PC_NEW(run->draws.arena, double, 2 * levels.count);
        state->totals = PC_NEW(run->draws.arena, double, 2 * levels.count);
    }
    if (!state->ones || !state->totals)
        return pc_no_memory(err);
    const int level = pc_level_index(levels, trial->level);
    const int place = trial->item->label ? first_of_label_1(levels) + level : levels.count - 1 - level;
    state->ones[place] += answer;
    state->totals[place]++;
    return PERCEPT_OK;
}

static percept_status finish_choices(pc_test_run *run, percept_error *err) {
    const pc_reals levels = run->measurement->levels;
    const int first = first_of_label_1(levels), places = first + levels.count;
    const fixed_run *state = run->state;
    double *at = PC_NEW(run->draws.arena, double, places), *shares = PC_NEW(run->draws.arena, double, places);
    if (!at || !shares)
        return pc_no_memory(err);
    for (int place = 0; place < places; place++) {
        at[place] = place < first ? -levels.values[levels.count - 1 - place] : levels.values[place - first];
        shares[place] = state->ones[place] / state->totals[place];
    }
    pc_record_profile(run->observer->record, run->measurement->label, "choice", at, (pc_reals){shares, places});
    return PERCEPT_OK;
}

static const pc_param choices_params[] = {PC_TRIALS_PARAM("20"), PC_FRESH_PARAM, {NULL}};

static const pc_measure_info choices_measures[] = {
    {.name = "choice",
     .label = "proportion answered 1",
     .meaning = "profile: the proportion answered 1 at each level, negative for label 0",
     .table = PC_PROFILES,
     .showing = PC_SHOWN_BY_LEVEL,
     .at_label = "signed level",
     .ceiling = 1},
    {NULL}};

const pc_test_method pc_choices_method = {
    .name = "choices",
    .help = "the proportion answered 1 at each level of each label",
    .params = choices_params,
    .measures = choices_measures,
    .prepare = prepare_choices,
    FIXED_FUNCTIONS,
    .answered = count_choice,
    .finish = finish_choices,
};
