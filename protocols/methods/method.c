#include "protocols/methods/method.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

const char *const pc_threshold_measures[] = {"threshold", "improvement", "in_range", "accuracy", "correct"};

percept_status pc_test_run_deal(pc_test_run *run, pc_trial **trials, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    pc_observer *o = run->observer;
    const bool fresh = measurement->test->settings.fresh;
    if ((*trials = run->memory->fixed))
        return PERCEPT_OK;
    if (!(*trials = PC_NEW(fresh ? run->work : o->arena, pc_trial, measurement->trial_count)))
        return pc_no_memory(err);
    /* Fixed trials are dealt only once, so they take a stream apart from the one that the learner answers with. */
    pc_rng apart = pc_observer_rng(o, "fixed trials", run->rng.stream), *rng = fresh ? &run->rng : &apart;
    pc_items_balanced(measurement->items, measurement->test->settings.trials, rng, *trials);
    if (fresh)
        return PERCEPT_OK;
    run->memory->fixed = *trials;
    float *storage = pc_presenter_storage(o->presenter, measurement->trial_count, o->arena);
    return storage ? pc_present_ahead(o->presenter, *trials, measurement->trial_count, rng, storage, err)
                   : pc_no_memory(err);
}

percept_status pc_test_run_answer(pc_test_run *run, const pc_trial *trials, int count, int *answers,
                                  percept_error *err) {
    pc_observer *o = run->observer;
    /* Inputs that are ready need no room in the presenter, so a learner that takes rows can have more at once. */
    const int most = trials[0].ready && !o->learner->takes_lanes ? PC_MAX_BATCH : PC_LANES;
    for (int first = 0; first < count; first += most) {
        pc_batch batch;
        if (pc_present(o->presenter, trials + first, count - first < most ? count - first : most, &run->rng, &batch,
                       err) ||
            o->learner->answer(o->state, &batch, &run->rng, answers + first, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

percept_status pc_score_make(const pc_test_run *run, pc_score *score, percept_error *err) {
    const int levels = run->measurement->levels.count;
    *score = (pc_score){PC_NEW(run->work, int, levels), PC_NEW(run->work, int, levels)};
    return score->correct && score->total ? PERCEPT_OK : pc_no_memory(err);
}

void pc_score_add(const pc_test_run *run, pc_score score, const pc_trial *trial, int answer) {
    const int level = pc_level_index(run->measurement->levels, trial->item->level);
    score.correct[level] += answer == trial->item->label;
    score.total[level]++;
}

double pc_score_accuracy(const pc_test_run *run, pc_score score) {
    double correct = 0, total = 0;
    for (int level = 0; level < run->measurement->levels.count; level++) {
        correct += score.correct[level];
        total += score.total[level];
    }
    return correct / total;
}

/* One over the number of answers that the measurement's trials can have. */
static double chance_of(const pc_measurement *measurement) {
    uint32_t labels = 0;
    for (const pc_member_items *member = measurement->items.members;
         member < measurement->items.members + measurement->items.count; member++)
        for (int cell = 0; cell < member->cell_count; cell++)
            labels |= 1u << member->cells[cell].items[0]->label;
    return 1.0 / __builtin_popcount(labels);
}

/* A one-sided binomial test of the answers at `lowest` and above. */
static bool beats_chance(const pc_measurement *measurement, pc_score score, double lowest) {
    const double significance = 0.005;
    unsigned correct = 0, total = 0;
    for (int level = 0; level < measurement->levels.count; level++)
        if (measurement->levels.values[level] >= lowest) {
            correct += score.correct[level];
            total += score.total[level];
        }
    return correct > 0 && gsl_cdf_binomial_Q(correct - 1, chance_of(measurement), total) < significance;
}

percept_status pc_test_run_fit(const pc_test_run *run, pc_score score, percept_fit *fit, percept_error *err) {
    const pc_reals levels = run->measurement->levels;
    percept_block *blocks = PC_NEW(run->work, percept_block, levels.count);
    if (!blocks)
        return pc_no_memory(err);
    for (int i = 0; i < levels.count; i++)
        blocks[i] = (percept_block){levels.values[i], score.correct[i], score.total[i]};
    percept_fit_settings settings = percept_fit_defaults();
    settings.direction = PERCEPT_RISING;
    settings.guess = 1.0 / run->observer->plan->setup.classes;
    settings.criterion = run->measurement->test->settings.bounds.criterion;
    settings.method = PERCEPT_NO_LIMITS;
    return percept_fit_curve(&settings, (percept_trials){blocks, levels.count}, fit, err);
}

/* Bounds that are narrower than the tested levels can hold an estimate among them, away from the best curve. */
static bool is_set_by_bounds(const pc_test_run *run, pc_score score, double threshold) {
    const pc_measurement *measurement = run->measurement;
    const pc_threshold_bounds bounds = measurement->bounds;
    const double lowest = measurement->levels.values[0],
                 range = measurement->levels.values[measurement->levels.count - 1] - lowest;
    if (!pc_measurement_is_bounded(measurement) || (bounds.mu_min <= lowest && bounds.sigma_max >= range))
        return false;
    percept_fit best;
    percept_error failure;
    if (pc_test_run_fit(run, score, &best, &failure))
        return true;
    const bool outside = best.alpha < bounds.mu_min || 1 / best.beta > bounds.sigma_max;
    return outside && fabs(best.threshold.value - threshold) > 0.1 * fabs(threshold);
}

void pc_test_run_record_threshold(pc_test_run *run, pc_score score, double threshold, bool in_range) {
    pc_record *record = run->observer->record;
    const char *label = run->measurement->label;
    pc_measurement_memory *memory = &run->observer->memories[run->measurement->first_of_series];
    if (!memory->has_baseline)
        memory->baseline = threshold;
    memory->has_baseline = true;
    pc_record_value(record, label, "threshold", threshold);
    pc_record_value(record, label, "improvement",
                    memory->baseline > 0 ? 100 * (memory->baseline - threshold) / memory->baseline : NAN);
    /* A few lucky guesses can bring an estimate into the range. */
    const bool sees =
        beats_chance(run->measurement, score, -INFINITY) || beats_chance(run->measurement, score, threshold);
    pc_record_value(record, label, "in_range", in_range && sees && !is_set_by_bounds(run, score, threshold));
    pc_record_value(record, label, "accuracy", pc_score_accuracy(run, score));
    pc_record_counts(record, label, run->measurement->levels, score.correct, score.total);
}

percept_status pc_measurement_check_levels(const pc_measurement *measurement, percept_error *err) {
    if (measurement->levels.count >= 2 && measurement->levels.count <= PC_MAX_THRESHOLD_LEVELS)
        return PERCEPT_OK;
    return pc_refuse(err, "a threshold needs 2 to %d levels, and '%s' has %d; the method 'accuracy' needs only one",
                     PC_MAX_THRESHOLD_LEVELS, measurement->condition_name, measurement->levels.count);
}

/* Bounds that are not given stand to the levels as mu in 0..30 and sigma up to 13 do to the levels 0..9. */
percept_status pc_measurement_set_bounds(pc_measurement *measurement, percept_error *err) {
    if (pc_measurement_check_levels(measurement, err))
        return pc_failed(err);
    const double lowest = measurement->levels.values[0],
                 highest = measurement->levels.values[measurement->levels.count - 1];
    const double range = highest - lowest;
    pc_threshold_bounds *bounds = &measurement->bounds;
    *bounds = measurement->test->settings.bounds;
    if (bounds->sigma_max == 0)
        bounds->sigma_max = range * 13 / 9;
    const bool neither_given = bounds->mu_max == 0 && bounds->mu_min == 0;
    if (neither_given)
        bounds->mu_min = fmin(lowest, fmax(0, lowest - range));
    if (neither_given || (bounds->mu_max == 0 && highest >= 0))
        bounds->mu_max = lowest + range * 30 / 9;
    if (bounds->mu_max <= highest)
        return pc_refuse(err, "mu_max (%g) must be above the highest level (%g), or chance would pass for a threshold",
                         bounds->mu_max, highest);
    return PERCEPT_OK;
}
