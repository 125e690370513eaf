#include "protocols/testing.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

const pc_test_method *const pc_test_methods[] = {
    &pc_constant_stimuli_method, &pc_staircase_method, &pc_quest_method,
    &pc_accuracy_method,         &pc_choices_method,   &pc_similarity_method,
    &pc_reconstruction_method,   &pc_weights_method,   NULL};

const char *const pc_threshold_measures[] = {"threshold", "improvement", "in_range", "accuracy", "correct"};

percept_status pc_sitting_deal(pc_sitting *sitting, pc_trial **trials, percept_error *err) {
    const pc_probe *probe = sitting->probe;
    pc_observer *o = sitting->observer;
    const bool fresh = probe->test->settings.fresh;
    if ((*trials = sitting->memory->fixed))
        return PERCEPT_OK;
    if (!(*trials = PC_NEW(fresh ? sitting->work : o->arena, pc_trial, probe->trial_count)))
        return pc_no_memory(err);
    /* Fixed trials are dealt only once, so they take a stream apart from the one that the learner answers with. */
    pc_rng apart = pc_observer_rng(o, "fixed trials", sitting->rng.stream), *rng = fresh ? &sitting->rng : &apart;
    pc_hand_deal(probe->hand, probe->test->settings.trials, rng, *trials);
    if (fresh)
        return PERCEPT_OK;
    sitting->memory->fixed = *trials;
    float *storage = pc_presenter_storage(o->presenter, probe->trial_count, o->arena);
    return storage ? pc_present_ahead(o->presenter, *trials, probe->trial_count, rng, storage, err) : pc_no_memory(err);
}

percept_status pc_sitting_answer(pc_sitting *sitting, const pc_trial *trials, int count, int *answers,
                                 percept_error *err) {
    pc_observer *o = sitting->observer;
    /* Inputs that are ready need no room in the presenter, so a learner that takes rows can have more at once. */
    const int most = trials[0].ready && !o->learner->takes_lanes ? PC_MAX_BATCH : PC_LANES;
    for (int first = 0; first < count; first += most) {
        pc_batch batch;
        if (pc_present(o->presenter, trials + first, count - first < most ? count - first : most, &sitting->rng, &batch,
                       err) ||
            o->learner->answer(o->state, &batch, &sitting->rng, answers + first, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

percept_status pc_score_make(const pc_sitting *sitting, pc_score *score, percept_error *err) {
    const int levels = sitting->probe->levels.count;
    *score = (pc_score){PC_NEW(sitting->work, int, levels), PC_NEW(sitting->work, int, levels)};
    return score->correct && score->total ? PERCEPT_OK : pc_no_memory(err);
}

void pc_score_add(const pc_sitting *sitting, pc_score score, const pc_trial *trial, int answer) {
    const int level = pc_level_index(sitting->probe->levels, trial->item->level);
    score.correct[level] += answer == trial->item->label;
    score.total[level]++;
}

double pc_score_accuracy(const pc_sitting *sitting, pc_score score) {
    double correct = 0, total = 0;
    for (int level = 0; level < sitting->probe->levels.count; level++) {
        correct += score.correct[level];
        total += score.total[level];
    }
    return correct / total;
}

/* One over the number of answers that the probe's trials can have. */
static double chance_of(const pc_probe *probe) {
    uint32_t labels = 0;
    for (const pc_deck *deck = probe->hand.decks; deck < probe->hand.decks + probe->hand.count; deck++)
        for (int stack = 0; stack < deck->stack_count; stack++)
            labels |= 1u << deck->stacks[stack].items[0]->label;
    return 1.0 / __builtin_popcount(labels);
}

/* A one-sided binomial test of the answers at `lowest` and above. */
static bool beats_chance(const pc_probe *probe, pc_score score, double lowest) {
    const double significance = 0.005;
    unsigned correct = 0, total = 0;
    for (int level = 0; level < probe->levels.count; level++)
        if (probe->levels.values[level] >= lowest) {
            correct += score.correct[level];
            total += score.total[level];
        }
    return correct > 0 && gsl_cdf_binomial_Q(correct - 1, chance_of(probe), total) < significance;
}

percept_status pc_sitting_fit(const pc_sitting *sitting, pc_score score, percept_fit *fit, percept_error *err) {
    const pc_reals levels = sitting->probe->levels;
    percept_block *blocks = PC_NEW(sitting->work, percept_block, levels.count);
    if (!blocks)
        return pc_no_memory(err);
    for (int i = 0; i < levels.count; i++)
        blocks[i] = (percept_block){levels.values[i], score.correct[i], score.total[i]};
    percept_fit_settings settings = percept_fit_defaults();
    settings.direction = PERCEPT_RISING;
    settings.guess = 1.0 / sitting->observer->plan->setup.classes;
    settings.criterion = sitting->probe->test->settings.bounds.criterion;
    settings.method = PERCEPT_NO_LIMITS;
    return percept_fit_curve(&settings, (percept_trials){blocks, levels.count}, fit, err);
}

/* Bounds that are narrower than the tested levels can hold an estimate among them, away from the best curve. */
static bool is_set_by_bounds(const pc_sitting *sitting, pc_score score, double threshold) {
    const pc_probe *probe = sitting->probe;
    const pc_threshold_bounds bounds = probe->bounds;
    const double lowest = probe->levels.values[0], range = probe->levels.values[probe->levels.count - 1] - lowest;
    if (!pc_probe_is_bounded(probe) || (bounds.mu_min <= lowest && bounds.sigma_max >= range))
        return false;
    percept_fit best;
    percept_error failure;
    if (pc_sitting_fit(sitting, score, &best, &failure))
        return true;
    const bool outside = best.alpha < bounds.mu_min || 1 / best.beta > bounds.sigma_max;
    return outside && fabs(best.threshold.value - threshold) > 0.1 * fabs(threshold);
}

void pc_sitting_record_threshold(pc_sitting *sitting, pc_score score, double threshold, bool in_range) {
    pc_record *record = sitting->observer->record;
    const char *label = sitting->probe->label;
    pc_probe_memory *memory = &sitting->observer->memories[sitting->probe->first_of_series];
    if (!memory->has_baseline)
        memory->baseline = threshold;
    memory->has_baseline = true;
    pc_record_value(record, label, "threshold", threshold);
    pc_record_value(record, label, "improvement",
                    memory->baseline > 0 ? 100 * (memory->baseline - threshold) / memory->baseline : NAN);
    /* A few lucky guesses can bring an estimate into the range. */
    const bool sees = beats_chance(sitting->probe, score, -INFINITY) || beats_chance(sitting->probe, score, threshold);
    pc_record_value(record, label, "in_range", in_range && sees && !is_set_by_bounds(sitting, score, threshold));
    pc_record_value(record, label, "accuracy", pc_score_accuracy(sitting, score));
    pc_record_counts(record, label, sitting->probe->levels, score.correct, score.total);
}

percept_status pc_probe_check_levels(const pc_probe *probe, percept_error *err) {
    if (probe->levels.count >= 2 && probe->levels.count <= PC_MAX_THRESHOLD_LEVELS)
        return PERCEPT_OK;
    return pc_refuse(err, "a threshold needs 2 to %d levels, and '%s' has %d; the method 'accuracy' needs only one",
                     PC_MAX_THRESHOLD_LEVELS, probe->condition_name, probe->levels.count);
}

/* Bounds that are not given stand to the levels as mu in 0..30 and sigma up to 13 do to the levels 0..9. */
percept_status pc_probe_set_bounds(pc_probe *probe, percept_error *err) {
    if (pc_probe_check_levels(probe, err))
        return pc_failed(err);
    const double lowest = probe->levels.values[0], highest = probe->levels.values[probe->levels.count - 1];
    const double range = highest - lowest;
    pc_threshold_bounds *bounds = &probe->bounds;
    *bounds = probe->test->settings.bounds;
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
