/* The adaptive methods: interleaved staircases and QUEST+. */
#include <math.h>

#include "analysis/adaptive.h"
#include "core/memo.h"
#include "protocols/methods/method.h"

/* A staircase walks the list of levels, so its steps are equal on whatever scale the levels are. */
static percept_staircase_rule rule_for(const pc_measurement *measurement) {
    const pc_test_settings *s = &measurement->test->settings;
    const double top = measurement->levels.count - 1;
    return (percept_staircase_rule){.start = top,
                                    .min = 0,
                                    .max = top,
                                    .down = s->down,
                                    .up = s->up,
                                    .first_step = s->first_step,
                                    .step = s->step,
                                    .early_reversals = s->early_reversals,
                                    .reversals = s->reversals};
}

static percept_status prepare_staircase(const pc_plan *plan, pc_measurement *measurement, pc_memo *memo,
                                        pc_arena *arena, percept_error *err) {
    (void)plan, (void)memo, (void)arena;
    const percept_staircase_rule rule = rule_for(measurement);
    percept_staircase *checked;
    if (pc_measurement_check_levels(measurement, err) || percept_staircase_new(&rule, &checked, err))
        return pc_failed(err);
    percept_staircase_free(checked);
    return PERCEPT_OK;
}

static void free_staircase(void *staircase) {
    percept_staircase_free(staircase);
}

/* One trial of each unfinished track, answered as one batch. Gives how many there were. */
static percept_status step_tracks(pc_test_run *run, percept_staircase *const *tracks, pc_score score, int *count,
                                  percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    percept_staircase *running[PC_LANES];
    pc_trial trials[PC_LANES];
    int answers[PC_LANES];
    *count = 0;
    for (int i = 0; i < measurement->test->settings.tracks; i++)
        if (!percept_staircase_finished(tracks[i])) {
            running[*count] = tracks[i];
            const double level = measurement->levels.values[(int)percept_staircase_level(tracks[i])];
            trials[(*count)++] = pc_items_draw_at(measurement->items, level, &run->rng);
        }
    if (*count && pc_test_run_answer(run, trials, *count, answers, err))
        return pc_failed(err);
    for (int i = 0; i < *count; i++) {
        pc_score_add(run, score, &trials[i], answers[i]);
        percept_staircase_answer(running[i], answers[i] == trials[i].item->label);
    }
    return PERCEPT_OK;
}

static double level_between(pc_reals levels, double place) {
    const int below = (int)fmin(place, levels.count - 2);
    return levels.values[below] + (place - below) * (levels.values[below + 1] - levels.values[below]);
}

static percept_status run_staircase(pc_test_run *run, percept_error *err) {
    const pc_test_settings *s = &run->measurement->test->settings;
    const percept_staircase_rule rule = rule_for(run->measurement);
    percept_staircase *tracks[PC_LANES] = {0};
    for (int i = 0; i < s->tracks; i++) {
        if (percept_staircase_new(&rule, &tracks[i], err))
            return pc_failed(err);
        if (!pc_arena_defer(run->work, free_staircase, tracks[i]))
            return pc_no_memory(err);
    }
    pc_score score;
    if (pc_score_make(run, &score, err))
        return pc_failed(err);
    for (int trial = 0, running = 1; running && trial < s->most_trials; trial++)
        if (step_tracks(run, tracks, score, &running, err))
            return pc_failed(err);
    /* A track without counted reversals is stuck at a limit, which is then the most that can be said of it. */
    double place = 0;
    for (int i = 0; i < s->tracks; i++) {
        const double reversed_at = percept_staircase_threshold(tracks[i]);
        place += (isnan(reversed_at) ? percept_staircase_level(tracks[i]) : reversed_at) / s->tracks;
    }
    pc_test_run_record_threshold(run, score, level_between(run->measurement->levels, place),
                                 place > s->step && place < rule.max - s->step);
    return PERCEPT_OK;
}

static const pc_param staircase_params[] = {
    {"tracks", PC_INT, PC_TEST_AT(tracks), "4", 1, PC_LANES, "",
     "interleaved staircases, whose thresholds are averaged"},
    {"down", PC_INT, PC_TEST_AT(down), "3", 1, 100, "", "right answers in a row that lower the level"},
    {"up", PC_INT, PC_TEST_AT(up), "1", 1, 100, "", "wrong answers in a row that raise it"},
    {"first_step", PC_INT, PC_TEST_AT(first_step), "2", 1, 1000, "",
     "places in the list of levels that early moves take"},
    {"step", PC_INT, PC_TEST_AT(step), "1", 1, 1000, "", "places that later moves take"},
    {"early_reversals", PC_INT, PC_TEST_AT(early_reversals), "4", 0, 1000, "", "reversals left out of the threshold"},
    {"reversals", PC_INT, PC_TEST_AT(reversals), "10", 1, 10000, "", "reversals in all, after which a track ends"},
    {"most_trials", PC_INT, PC_TEST_AT(most_trials), "200", 1, 1e6, "", "trials after which it ends in any case"},
    {NULL}};

static const char *const staircase_criterion[] = {"down", "up"};

const pc_test_method pc_staircase_method = {
    .name = "staircase",
    .help = "a threshold from interleaved up-down staircases that start at the easiest level",
    .params = staircase_params,
    .measures = PC_NAMES_OF(pc_threshold_measures),
    .criterion_keys = PC_NAMES_OF(staircase_criterion),
    .adaptive = true,
    .prepare = prepare_staircase,
    .run = run_staircase,
};

static percept_status new_quest(const pc_plan *plan, const pc_measurement *measurement, percept_quest **quest,
                                percept_error *err) {
    const percept_quest_design design = {.levels = measurement->levels.values,
                                         .level_count = measurement->levels.count,
                                         .mu_min = measurement->bounds.mu_min,
                                         .mu_max = measurement->bounds.mu_max,
                                         .sigma_max = measurement->bounds.sigma_max,
                                         .guess = 1.0 / plan->setup.classes,
                                         .lapse = measurement->test->settings.lapse,
                                         .criterion = measurement->bounds.criterion};
    return percept_quest_new(&design, quest, err);
}

static percept_status prepare_quest(const pc_plan *plan, pc_measurement *measurement, pc_memo *memo, pc_arena *arena,
                                    percept_error *err) {
    (void)memo, (void)arena;
    percept_quest *checked;
    if (pc_measurement_set_bounds(measurement, err) || new_quest(plan, measurement, &checked, err))
        return pc_failed(err);
    percept_quest_free(checked);
    return PERCEPT_OK;
}

static void free_quest(void *quest) {
    percept_quest_free(quest);
}

static percept_status run_quest(pc_test_run *run, percept_error *err) {
    const pc_measurement *measurement = run->measurement;
    percept_quest **quest = &run->memory->quest;
    if (!*quest) {
        if (new_quest(run->observer->plan, measurement, quest, err))
            return pc_failed(err);
        if (!pc_arena_defer(run->observer->arena, free_quest, *quest))
            return pc_no_memory(err);
    }
    percept_quest_restart(*quest);
    pc_score score;
    if (pc_score_make(run, &score, err))
        return pc_failed(err);
    for (int t = 0, answer; t < measurement->test->settings.most_trials; t++) {
        const int level = percept_quest_next(*quest);
        const pc_trial trial = pc_items_draw_at(measurement->items, measurement->levels.values[level], &run->rng);
        if (pc_test_run_answer(run, &trial, 1, &answer, err) ||
            percept_quest_answer(*quest, level, answer == trial.item->label, err))
            return pc_failed(err);
        pc_score_add(run, score, &trial, answer);
    }
    const percept_quest_estimate estimate = percept_quest_threshold(*quest);
    pc_test_run_record_threshold(run, score, estimate.threshold, !estimate.at_edge);
    return PERCEPT_OK;
}

static const pc_param quest_params[] = {
    {"trials", PC_INT, PC_TEST_AT(most_trials), "64", 1, 1e6, "", "trials in all"},
    {"lapse", PC_REAL, PC_TEST_AT(lapse), "0.01", 0, 0.4, "", "the lapse rate that it assumes"},
    PC_BOUNDS_PARAMS,
    {NULL}};

static const char *const quest_criterion[] = {"criterion"};

const pc_test_method pc_quest_method = {
    .name = "quest+",
    .help = "a threshold from QUEST+, which picks the most informative level",
    .params = quest_params,
    .measures = PC_NAMES_OF(pc_threshold_measures),
    .criterion_keys = PC_NAMES_OF(quest_criterion),
    .adaptive = true,
    .prepare = prepare_quest,
    .run = run_quest,
};
