/* Up-down and weighted staircases. One that walks the list of levels works on positions in it, and any other on places
 * of the axis. */
#include "analysis/procedures/staircase.h"

#include <limits.h>
#include <string.h>

#include "protocols/methods/thresholds.h"

enum { MOST_TRACKS = 16 };

typedef struct {
    percept_staircase staircase;
    int trials, counted_trials;
    double counted_sum;
} track;

typedef struct {
    track tracks[MOST_TRACKS];
    int next_track;
    pc_trial trials[MOST_TRACKS];
    /* Over all blocks: the sums of the tracks' thresholds, and of where those without one ended. */
    double threshold_sum, ending_sum;
    int thresholds, endings;
    int counted_trials, trials_at_a_limit;
} staircases;

static const pc_staircase_settings *settings_of(const pc_measurement *measurement) {
    return &measurement->test->settings.staircase;
}

static bool walks_list(const pc_measurement *measurement) {
    return settings_of(measurement)->steps == PC_LISTED_STEPS;
}

/* Of a list with one value for all conditions, or one for each. `otherwise` if it is empty. */
static double own_value(const pc_measurement *measurement, pc_reals values, double otherwise) {
    const pc_indices conditions = measurement->test->conditions;
    for (int i = 0; values.count > 1 && i < conditions.count; i++)
        if (conditions.values[i] == measurement->condition)
            return values.values[i];
    return values.count ? values.values[0] : otherwise;
}

static percept_staircase_rule rule_for(const pc_measurement *measurement) {
    const pc_staircase_settings *s = settings_of(measurement);
    const pc_reals places = measurement->places;
    percept_staircase_rule rule = {.max = places.count - 1,
                                   .down = s->accuracy.count ? 1 : s->down,
                                   .up = s->accuracy.count ? 1 : s->up,
                                   .first_step = s->first_step,
                                   .step = s->step,
                                   .early_reversals = s->early_reversals,
                                   .reversals = s->reversals ? s->reversals : INT_MAX};
    if (!walks_list(measurement)) {
        rule.min = places.values[0];
        rule.max = places.values[places.count - 1];
        const double usual_step = s->steps == PC_LOG_STEPS ? 0.05 : (rule.max - rule.min) / 40;
        rule.step = s->step_size ? s->step_size : usual_step * (s->accuracy.count ? 4 : 1);
        rule.first_step = s->first_step_size ? s->first_step_size : rule.step;
    }
    rule.start = rule.max;
    return rule;
}

/* The level of the condition's first trial, or NaN for its easiest. */
static double given_start(const pc_measurement *measurement) {
    return own_value(measurement, settings_of(measurement)->start, NAN);
}

static percept_status start_track(const pc_measurement *measurement, double level, track *started, percept_error *err) {
    const double accuracy = own_value(measurement, settings_of(measurement)->accuracy, 0);
    percept_staircase_rule rule = rule_for(measurement);
    const double place = pc_place_of_level(measurement->axis, level);
    if (!isnan(place))
        rule.start = walks_list(measurement) ? pc_level_index(measurement->places, place)
                                             : fmin(rule.max, fmax(rule.min, place));
    *started = (track){0};
    if (pc_staircase_start(&rule, &started->staircase, err))
        return pc_failed(err);
    started->staircase.only_real_moves = !walks_list(measurement);
    started->staircase.down_share = accuracy ? 1 - accuracy : 1;
    started->staircase.up_share = accuracy ? accuracy : 1;
    return PERCEPT_OK;
}

static percept_status check_any_level(const pc_plan *plan, const pc_measurement *measurement, percept_error *err) {
    const pc_item_set items = measurement->items;
    for (const pc_member_items *member = items.members; member < items.members + items.count; member++) {
        const pc_source_condition *condition = &plan->inputs->source.conditions[member->listed[0]->condition];
        if (!condition->takes_any_level)
            return pc_refuse(err, "'%s' has only the levels of its images, so it needs a staircase with 'steps: list'",
                             condition->name);
        if (condition->level_param != plan->inputs->source.conditions[items.members->listed[0]->condition].level_param)
            return pc_refuse(
                err, "the levels of the members of '%s' set different things, so no one staircase can drive them",
                measurement->condition_name);
    }
    return PERCEPT_OK;
}

static percept_status prepare(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    const pc_staircase_settings *s = settings_of(measurement);
    const int conditions = measurement->test->conditions.count;
    if (pc_measurement_check_levels(measurement, err) ||
        (!walks_list(measurement) && check_any_level(with->plan, measurement, err)))
        return pc_failed(err);
    if ((s->start.count > 1 && s->start.count != conditions) ||
        (s->accuracy.count > 1 && s->accuracy.count != conditions))
        return pc_refuse(err, "'start' and 'accuracy' take one value, or one for each of the %d conditions",
                         conditions);
    const double start = given_start(measurement);
    if (!isnan(start) && !pc_measurement_spans(measurement, pc_place_of_level(measurement->axis, start)))
        return pc_refuse(err, "'start' is %g, which is outside the levels of '%s'", start, measurement->condition_name);
    if (own_value(measurement, s->accuracy, 1) <= 1.0 / with->plan->setup.classes)
        return pc_refuse(err, "the accuracy must be above chance");
    if (s->average == PC_OF_TRIALS && s->early_trials >= measurement->test->settings.most_trials)
        return pc_refuse(err, "early_trials (%d) leaves none of a track's trials to average", s->early_trials);
    track checked;
    return start_track(measurement, start, &checked, err);
}

/* Tests of one series hand their staircases on, as from a pre-test to the training. */
static double **last_levels_of(const pc_test_run *run) {
    return &run->observer->memories[run->measurement->first_of_series].last_levels;
}

static percept_status start_block(pc_test_run *run, percept_error *err) {
    const pc_staircase_settings *s = settings_of(run->measurement);
    staircases *all = run->state;
    double **last = last_levels_of(run);
    const bool carried = s->carry_over && *last;
    if (!*last && !(*last = PC_NEW(run->observer->arena, double, MOST_TRACKS)))
        return pc_no_memory(err);
    all->next_track = 0;
    for (int i = 0; i < s->tracks; i++)
        if (start_track(run->measurement, carried ? (*last)[i] : given_start(run->measurement), &all->tracks[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
}

/* Sums of steps differ by rounding. To nine digits they recur, and their stimuli can be cached. */
static double level_of(const pc_measurement *measurement, const track *of) {
    const pc_reals levels = measurement->levels;
    if (walks_list(measurement))
        return levels.values[(int)of->staircase.level];
    const double level = pc_level_at_place(measurement->axis, of->staircase.level);
    const double first = levels.values[0], last = levels.values[levels.count - 1];
    const double size = measurement->axis.log ? level : fmax(fabs(first), fabs(last));
    const double scale = pow(10, 8 - floor(log10(size)));
    return fmin(fmax(first, last), fmax(fmin(first, last), round(level * scale) / scale));
}

static bool is_over(const pc_test_run *run, const track *which) {
    return percept_staircase_finished(&which->staircase) || which->trials == pc_settings_of(run)->most_trials;
}

/* The tracks take turns. */
static int next(pc_test_run *run, int most, const pc_trial **trials) {
    const pc_measurement *measurement = run->measurement;
    const int tracks = settings_of(measurement)->tracks;
    staircases *all = run->state;
    int count = 0;
    for (int tried = 0; tried < tracks && count < most; tried++) {
        const int index = all->next_track;
        all->next_track = (index + 1) % tracks;
        if (is_over(run, &all->tracks[index]))
            continue;
        const double level = level_of(measurement, &all->tracks[index]);
        pc_trial *trial = &all->trials[count++];
        *trial = walks_list(measurement) ? pc_items_draw_at(measurement->items, level, &run->draws.rng)
                                         : pc_items_draw(measurement->items, &run->draws.rng);
        trial->level = level;
        trial->track = index;
    }
    *trials = all->trials;
    return count;
}

static percept_status answered(pc_test_run *run, const pc_trial *trial, int answer, percept_error *err) {
    (void)err;
    const pc_staircase_settings *s = settings_of(run->measurement);
    staircases *all = run->state;
    track *its = &all->tracks[trial->track];
    const percept_staircase *staircase = &its->staircase;
    if (its->trials++ >= s->early_trials && its->staircase.reversals >= s->early_reversals) {
        its->counted_trials++;
        its->counted_sum += its->staircase.level;
        all->counted_trials++;
        all->trials_at_a_limit += staircase->level == staircase->rule.min || staircase->level == staircase->rule.max;
    }
    percept_staircase_answer(&its->staircase, answer == trial->item->label);
    return PERCEPT_OK;
}

static void end_block(pc_test_run *run) {
    const pc_staircase_settings *s = settings_of(run->measurement);
    staircases *all = run->state;
    for (const track *ended = all->tracks; ended < all->tracks + s->tracks; ended++) {
        const double of_trials = ended->counted_trials ? ended->counted_sum / ended->counted_trials : NAN;
        const double threshold =
            s->average == PC_OF_TRIALS ? of_trials : percept_staircase_threshold(&ended->staircase);
        if (isnan(threshold)) {
            all->ending_sum += ended->staircase.level;
            all->endings++;
        } else {
            all->threshold_sum += threshold;
            all->thresholds++;
        }
    }
    for (int i = 0; i < MOST_TRACKS; i++)
        (*last_levels_of(run))[i] = level_of(run->measurement, &all->tracks[i % s->tracks]);
}

static double place_between(pc_reals places, double position) {
    const int below = (int)fmin(position, places.count - 2);
    return places.values[below] + (position - below) * (places.values[below + 1] - places.values[below]);
}

/* On the list, a track without a threshold is stuck at an end, and counts as that. Otherwise it may only have been too
 * short, and is left out as a person's would be. */
static percept_status finish(pc_test_run *run, percept_error *err) {
    (void)err;
    const pc_measurement *measurement = run->measurement;
    const staircases *all = run->state;
    const percept_staircase_rule rule = rule_for(measurement);
    const bool counts_endings = walks_list(measurement) || all->thresholds == 0;
    const double mean = counts_endings ? (all->threshold_sum + all->ending_sum) / (all->thresholds + all->endings)
                                       : all->threshold_sum / all->thresholds;
    const bool inside = mean > rule.min + rule.step && mean < rule.max - rule.step;
    if (walks_list(measurement))
        pc_record_threshold(run, place_between(measurement->places, mean), inside);
    else
        pc_record_threshold(run, mean,
                            inside && all->thresholds >= all->endings &&
                                10.0 * all->trials_at_a_limit <= all->counted_trials);
    return PERCEPT_OK;
}

/* Levels off the list are too many to count by. */
static bool omits(const pc_test_settings *settings, const char *measure) {
    return settings->staircase.steps != PC_LISTED_STEPS && !strcmp(measure, "correct");
}

#define AT(field) PC_TEST_AT(staircase.field)
// clang-format off
#define TRACKS_PARAM(fallback) \
    {"tracks", PC_INT, AT(tracks), fallback, 1, MOST_TRACKS, "", "interleaved staircases, whose thresholds are averaged"}
#define ENDING_PARAMS(usual_reversals) \
    {"early_reversals", PC_INT, AT(early_reversals), "4", 0, 1000, "", "reversals left out of the threshold"}, \
    {"reversals", PC_INT, AT(reversals), usual_reversals, 0, 10000, "", "reversals in all, after which a track ends; 0 for no limit"}, \
    {"most_trials", PC_INT, PC_TEST_AT(most_trials), "200", 1, 1e6, "", "trials after which it ends in any case"}
#define SHARED_PARAMS(usual_average) \
    {"first_step_size", PC_REAL, AT(first_step_size), "0", 0, 1e9, "", "the same until the early reversals are over; 0 for step_size", PC_LATER}, \
    {"start", PC_REALS, AT(start), "", -1e9, 1e9, "", "the first level, or one for each condition; empty for the easiest", PC_LATER}, \
    {"carry_over", PC_BOOL, AT(carry_over), "false", 0, 0, "", "start where the condition's last staircase ended", PC_LATER}, \
    {"average", PC_CHOICE, AT(average), usual_average, 0, 0, "reversals|trials", "whose levels make the threshold, after the early ones", PC_LATER}, \
    {"early_trials", PC_INT, AT(early_trials), "0", 0, 1e6, "", "trials left out of an average of trials", PC_LATER}
// clang-format on

static const pc_param up_down_params[] = {
    TRACKS_PARAM("4"),
    {"down", PC_INT, AT(down), "3", 1, 100, "", "right answers in a row that make the level harder"},
    {"up", PC_INT, AT(up), "1", 1, 100, "", "wrong answers in a row that make it easier"},
    {"first_step", PC_INT, AT(first_step), "2", 1, 1000, "", "places in the list of levels that early moves take"},
    {"step", PC_INT, AT(step), "1", 1, 1000, "", "places that later moves take"},
    ENDING_PARAMS("10"),
    {"steps", PC_CHOICE, AT(steps), "list", 0, 0, "list|linear|log",
     "along the list of levels, or of step_size between its ends", PC_LATER},
    {"step_size", PC_REAL, AT(step_size), "0", 0, 1e9, "",
     "in log10 units or the level's own; 0 for 0.05 or a fortieth of the range", PC_LATER},
    SHARED_PARAMS("reversals"),
    {NULL}};

static const pc_param weighted_params[] = {
    {"accuracy", PC_REALS, AT(accuracy), "0.75", 0.05, 0.99, "",
     "the proportion correct at threshold, or one for each condition"},
    TRACKS_PARAM("1"),
    ENDING_PARAMS("0"),
    {"steps", PC_CHOICE, AT(steps), "log", 0, 0, "list|linear|log",
     "of step_size between the ends of the levels; list cannot be weighted"},
    {"step_size", PC_REAL, AT(step_size), "0", 0, 1e9, "",
     "a move up and a move down together, in log10 units or the level's own; 0 for 0.2 or a tenth of the range"},
    SHARED_PARAMS("trials"),
    {NULL}};

static percept_status prepare_weighted(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    if (settings_of(measurement)->accuracy.count == 0)
        return pc_refuse(err, "a weighted staircase needs an 'accuracy'");
    if (walks_list(measurement))
        return pc_refuse(err, "a weighted staircase takes steps of two sizes, so they must be linear or log");
    return prepare(with, measurement, err);
}

static const char *const up_down_criterion[] = {"down", "up"}, *const weighted_criterion[] = {"accuracy"};

#define STAIRCASE_FUNCTIONS                                                                                            \
    .measures = pc_threshold_measures, .omits = omits, .adaptive = true, .state_size = sizeof(staircases),             \
    .start_block = start_block, .next = next, .answered = answered, .end_block = end_block, .finish = finish

const pc_test_method pc_staircase_method = {
    .name = "staircase",
    .help = "a threshold from interleaved up-down staircases",
    .params = up_down_params,
    .criterion_keys = PC_NAMES_OF(up_down_criterion),
    .prepare = prepare,
    STAIRCASE_FUNCTIONS,
};

const pc_test_method pc_weighted_staircase_method = {
    .name = "weighted-staircase",
    .help = "a threshold at any accuracy, from staircases that move after every answer",
    .params = weighted_params,
    .criterion_keys = PC_NAMES_OF(weighted_criterion),
    .prepare = prepare_weighted,
    STAIRCASE_FUNCTIONS,
};
