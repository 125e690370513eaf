#include "protocols/methods/thresholds.h"

const pc_measure_info pc_threshold_measures[] = {
    {.name = "threshold", .label = "threshold", .meaning = "the level at which accuracy reaches the test's criterion"},
    {.name = "improvement",
     .label = "improvement (%)",
     .meaning = "100 (first threshold - threshold) / first threshold, for each observer; its negative where higher "
                "levels are harder",
     .showing = PC_SHOWN_IN_TABLES},
    {.name = "in_range",
     .label = "share in tested range",
     .meaning = "1 if the threshold lies among the tested levels and the answers beat chance, otherwise 0",
     .showing = PC_SHOWN_IN_TABLES,
     .ceiling = 1},
    PC_ACCURACY_MEASURE,
    {.name = "correct",
     .label = "proportion correct",
     .meaning = "profile: the proportion correct at each level, from counts.csv",
     .table = PC_COUNTS,
     .showing = PC_SHOWN_BY_LEVEL,
     .ceiling = 1},
    {NULL}};

percept_status pc_fit_score(const pc_test_run *run, percept_fit *fit, percept_error *err) {
    const pc_reals places = run->measurement->places;
    percept_block *blocks = PC_NEW(run->draws.arena, percept_block, places.count);
    if (!blocks)
        return pc_no_memory(err);
    for (int i = 0; i < places.count; i++)
        blocks[i] =
            (percept_block){.level = places.values[i], .yes = run->score.correct[i], .total = run->score.total[i]};
    percept_fit_settings settings = percept_fit_defaults();
    settings.direction = PERCEPT_RISING;
    settings.sigmoid = run->measurement->bounds.gumbel ? PERCEPT_GUMBEL : PERCEPT_NORMAL;
    settings.guess = 1.0 / run->observer->plan->setup.classes;
    settings.criterion = pc_settings_of(run)->bounds.criterion;
    settings.method = PERCEPT_NO_LIMITS;
    return percept_fit_curve(&settings, (percept_trials){blocks, places.count}, fit, err);
}

/* Bounds that are narrower than the tested levels can hold an estimate among them, away from the best curve. */
static bool is_set_by_bounds(const pc_test_run *run, double place) {
    const pc_measurement *measurement = run->measurement;
    const pc_threshold_bounds bounds = measurement->bounds;
    const double lowest = measurement->places.values[0];
    const double range = measurement->places.values[measurement->places.count - 1] - lowest;
    if (!pc_measurement_is_bounded(measurement) || (bounds.mu_min <= lowest && bounds.sigma_max >= range))
        return false;
    percept_fit best;
    percept_error failure;
    if (pc_fit_score(run, &best, &failure))
        return true;
    const bool outside = best.alpha < bounds.mu_min || 1 / best.beta > bounds.sigma_max;
    const double threshold = pc_level_at_place(measurement->axis, place);
    return outside &&
           fabs(pc_level_at_place(measurement->axis, best.threshold.value) - threshold) > 0.1 * fabs(threshold);
}

void pc_record_threshold(pc_test_run *run, double place, bool in_range) {
    const pc_measurement *measurement = run->measurement;
    const pc_test_design *test = measurement->test;
    const pc_score *score = &run->score;
    pc_record *record = run->observer->record;
    pc_measurement_memory *memory = &run->observer->memories[measurement->first_of_series];
    const double threshold = pc_level_at_place(measurement->axis, place);
    if (!memory->has_baseline)
        memory->baseline = threshold;
    memory->has_baseline = true;
    const double gain = measurement->axis.turned ? threshold - memory->baseline : memory->baseline - threshold;
    /* A few lucky guesses can bring an estimate into the range. */
    const bool sees = pc_score_beats_chance(score, -INFINITY) || pc_score_beats_chance(score, place);
    pc_record_value(record, measurement->label, "threshold", threshold);
    pc_record_value(record, measurement->label, "improvement",
                    memory->baseline > 0 ? 100 * gain / memory->baseline : NAN);
    pc_record_value(record, measurement->label, "in_range", in_range && sees && !is_set_by_bounds(run, place));
    pc_record_value(record, measurement->label, "accuracy", pc_score_accuracy(score));
    if (!test->method->omits || !test->method->omits(&test->settings, "correct"))
        pc_record_counts(record, measurement->label, measurement->levels, score->correct, score->total);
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
    const double lowest = measurement->places.values[0];
    const double highest = measurement->places.values[measurement->places.count - 1];
    const double range = highest - lowest;
    pc_threshold_bounds *bounds = &measurement->bounds;
    *bounds = measurement->test->settings.bounds;
    bounds->gumbel = measurement->axis.log;
    if (bounds->sigma_max == 0)
        bounds->sigma_max = range * 13 / 9;
    const bool neither_given = bounds->mu_max == 0 && bounds->mu_min == 0;
    if (!neither_given && (measurement->axis.log || measurement->axis.turned))
        return pc_refuse(err,
                         "mu_min and mu_max are for a linear axis on which higher levels are easier; leave them out");
    if (neither_given)
        bounds->mu_min = fmin(lowest, fmax(0, lowest - range));
    if (neither_given || (bounds->mu_max == 0 && highest >= 0))
        bounds->mu_max = lowest + range * 30 / 9;
    if (bounds->mu_max <= highest)
        return pc_refuse(err, "mu_max (%g) must be above the highest level (%g), or chance would pass for a threshold",
                         bounds->mu_max, highest);
    return PERCEPT_OK;
}
